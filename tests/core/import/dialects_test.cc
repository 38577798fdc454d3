// Tables and layers as other programs write them.

#include "absl/strings/str_split.h"
#include "core/graph/turn_text.h"
#include "tests/core/import/helpers.h"

namespace linecover {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

// For a row with each of `values` in the last of `columns`: ">", "<", "-", or "x" if it is not to
// be covered. Then the warnings.
std::string Arrows(const std::string& columns, absl::string_view values,
                   const ImportOptions& options = {}) {
  std::string table = "source,target,length_m," + columns + "\n";
  int row = 0;
  for (const absl::string_view value : absl::StrSplit(values, ' ')) {
    ++row;
    absl::StrAppend(&table, "s,", row, ",1", std::string(std::ranges::count(columns, ',') + 1, ','),
                    value, "\n");
  }
  const Imported imported = LoadText(table, options);
  std::string arrows;
  for (const Edge& edge : imported.network.edges())
    arrows += !edge.required ? 'x' : !edge.oneway ? '-' : edge.source == 0 ? '>' : '<';
  return arrows + Warnings(imported);
}

TEST(Directions, AreReadByTheirScheme) {
  EXPECT_EQ(Arrows("osm_id,fclass,oneway", "F T B"), "><-");
  EXPECT_EQ(Arrows("osm_id,fclass,oneway", "F T"), "><");
  EXPECT_EQ(Arrows("trafdir", "FT TF TW NV"), "><-x");
  EXPECT_EQ(Arrows("any_name", "FT TF B"), "><-");
  EXPECT_EQ(Arrows("directed", "1 0 TRUE"), ">->");
  EXPECT_EQ(Arrows("directed,dir_flag", "1 -1 0"), "><-");
}

TEST(Directions, ThatAreGuessedOrPassedOverAreNamedWithTheFlag) {
  EXPECT_THAT(Arrows("oneway", "F T"),
              AllOf(HasSubstr("->it is a guess"), HasSubstr("--direction-values")));
  EXPECT_THAT(Arrows("oneway", "F T B"), HasSubstr("><-it is a guess"));
  for (const char* column :
       {"ONEWAY_CD", "DIR_TRAVEL", "Einbahn", "rijrichtng", "sens_circ", "flow"}) {
    EXPECT_THAT(Arrows(column, "1 2 3"), AllOf(HasSubstr(absl::StrCat("---column \"", column)),
                                               HasSubstr("--direction-field")));
  }
  EXPECT_EQ(Arrows("pre_dir", "N S W"), "---");
  EXPECT_EQ(Arrows("unit", "ft m"), "--");
}

TEST(Directions, AreSoughtBeyondTheFirstColumnThatHasSome) {
  EXPECT_EQ(Arrows("dir_flag,directed", "1 0"), ">-");
  EXPECT_THAT(Arrows("oneway,ONEWAYDIR", "TF FT"), HasSubstr("column \"ONEWAYDIR\""));
  EXPECT_THAT(Arrows("traffic", "One-way Two-way"), HasSubstr("--direction-field"));
  const Imported both =
      LoadText("source,target,length_m,oneway,cost,reverse_cost\n1,2,9,1,9,9\n2,3,9,0,9,-1\n");
  EXPECT_TRUE(both.network.edge(0).oneway);
  EXPECT_FALSE(both.network.edge(1).oneway);
  EXPECT_THAT(Warnings(both), HasSubstr("reverse_cost"));
}

TEST(Dialects, AreNotMistakenForPlainTables) {
  const auto edges = [](const char* table) { return LoadText(table).network.edge_count(); };
  EXPECT_EQ(edges("u,v,key,length,oneway\n1,2,0,100,0\n1,2,1,100,0\n"), 2);
  EXPECT_EQ(edges("u,v,key,length,oneway\n1,2,0,9,0\n2,1,0,9,0\n1,2,1,9,0\n2,1,1,9,0\n"), 2);
  EXPECT_EQ(
      LoadText("source,target,length_m,highway,junction\n1,2,9,A5,J3\n").network.edge(0).transport,
      Access::kBoth);
  EXPECT_EQ(LoadText("source,target,cost,reverse_cost\n1,2,1000000,100\n").network.edge(0).length,
            100'000);
}

TEST(PriorityColumn, IsReadIfItHoldsWholeNumbersAndElseNamedInAWarning) {
  const std::string header = "source,target,length_m,priority\n";
  const Imported ranked = LoadText(header + "1,2,9,2\n2,3,9,\n3,4,9,1.0\n");
  EXPECT_THAT(ranked.network.edges(), testing::ElementsAre(testing::Field(&Edge::priority, 2),
                                                           testing::Field(&Edge::priority, 0),
                                                           testing::Field(&Edge::priority, 1)));
  for (const char* cell : {"high", "1.5", "-1", "1.000"}) {
    const Imported imported = LoadText(header + "1,2,9,1\n2,3,9," + cell + "\n");
    EXPECT_EQ(imported.network.edge(0).priority, 0);
    EXPECT_THAT(Warnings(imported),
                AllOf(HasSubstr("line 3"), HasSubstr("not read as priorities")));
  }
  EXPECT_THAT(Warnings(LoadText(header + "1,2,9,0\n")), HasSubstr("read as no priority"));
}

TEST(Directions, CanBeMappedFromAnyValues) {
  ImportOptions options;
  options.fields.direction = "code";
  options.direction_values = {"1=both", "With=forward", "3=backward", "4=closed"};
  EXPECT_EQ(Arrows("code", "1 with 3 4 0", options), "-><x-");
  EXPECT_THAT(Refusal("source,target,length_m,code\n1,2,5,9\n", options),
              AllOf(HasSubstr("line 2"), HasSubstr("--direction-values")));
  options.direction_values = {"1=north"};
  EXPECT_THAT(Refusal("x", options), HasSubstr("options.direction_values"));
}

TEST(RoutingTables, GiveDirectionsByTheirCosts) {
  EXPECT_EQ(Describe(LoadText(
                "id,source,target,cost,reverse_cost\na,1,2,100,-1\nb,2,3,-1,50\nc,3,1,7,7\n")),
            "a:1>2=100 b:3>2=50 c:3-1=7");
  EXPECT_EQ(
      Describe(LoadText("gid,length,length_m,source,target,cost,reverse_cost,one_way,oneway\n"
                        "8,0.001,111,1,2,0.001,-0.001,1,YES\n9,0.001,112,2,3,0.001,0.001,2,NO\n")),
      "8:1>2=111 9:2-3=112");
  // osm2po, with a line from (0, 0) to (3, 4).
  ImportOptions options;
  options.crs = "planar";
  const Imported osm2po = LoadText(
      "id,osm_name,source,target,km,cost,reverse_cost,geom_way\n1,Mill Lane,1,2,0.005,0.01,1000000,"
      "0102000020E6100000020000000000000000000000000000000000000000000000000008400000000000001040"
      "\n",
      options);
  EXPECT_EQ(Describe(osm2po), "1:1>2=5");
  EXPECT_EQ(osm2po.network.position(1), (Point{3, 4}));
  EXPECT_EQ(osm2po.network.street_name(0), "Mill Lane");
}

TEST(DoubledRows, AreOneStreetFromOsmnxAndOtherwiseNamed) {
  const Imported osmnx = LoadText(
      "u,v,key,osmid,highway,oneway,length_m,name\n1,2,0,7,\"['primary', "
      "'trunk']\",False,5,\"['A', 'B']\"\n"
      "2,1,0,7,primary,False,5.001,A\n1,2,1,8,primary,True,9,\n2,1,1,9,primary,True,8,\n");
  EXPECT_EQ(Describe(osmnx) + Warnings(osmnx), "0:1-2=5 2:1>2=9 3:2>1=8");
  EXPECT_EQ(osmnx.network.road_class(0) + osmnx.network.street_name(0), "primaryA");

  const std::string table = "id,source,target,length_m,oneway\na,1,2,5,1\nb,2,1,5,1\nc,1,2,6,0\n";
  EXPECT_THAT(Warnings(LoadText(table)),
              AllOf(HasSubstr("\"b\" and \"a\""), HasSubstr("--doubled-rows")));
  ImportOptions options;
  options.doubled_rows = DoubledRows::kMerge;
  const Imported merged = LoadText(table, options);
  EXPECT_EQ(Describe(merged), "a:1-2=5 c:1-2=6");
  EXPECT_EQ(merged.network.edge(0).transport, Access::kBoth);
  options.doubled_rows = DoubledRows::kKeep;
  EXPECT_EQ(Warnings(LoadText(table, options)), "");
}

TEST(LengthUnits, AreHeldAgainstTheCoordinates) {
  const Imported feet = LoadText("from,to,length,x1,y1,x2,y2\n1,2,364.8,10,0,10.001,0\n");
  EXPECT_EQ(feet.network.frame(), Frame::kGeographic);
  EXPECT_NEAR(LengthM(feet), 111.19, 0.01);
  EXPECT_THAT(Warnings(feet), AllOf(HasSubstr("read as ft"), HasSubstr("--length-unit")));
  EXPECT_NEAR(LengthM(LoadText("from,to,length,x1,y1,x2,y2\n1,2,0.1,5000,0,5160.9,0\n")), 160.934,
              0.001);

  const Imported named =
      LoadText("from,to,length_m,lon1,lat1,lon2,lat2\n1,2,0.111,10,0,10.001,0\n");
  EXPECT_EQ(LengthM(named), 0.111);
  EXPECT_THAT(Warnings(named), AllOf(HasSubstr("contradicts the coordinates"), HasSubstr("in km")));
}

TEST(TurnColumns, NameTheTablesOwnVerticesAndEdges) {
  const std::string head = "id,source,target,length_m,oneway,target_barrier,no_turns_transport\n";
  const Network network =
      LoadText(head + "a,2,1,5,-1,coverage,2 > b%3Bc > d ; 2>a\nb;c,2,3,5,0,,\nd,3,4,5,0,,\n")
          .network;
  EXPECT_EQ(TurnsText(network, 0, Robots::kTransport), "2>a;2>b%3Bc>d");
  EXPECT_EQ(network.barrier(network.FindVertex("1").value_or(0)), Robots::kCoverage);
  EXPECT_THAT(Refusal(head + "a,1,2,5,0,,2>z\n"),
              HasSubstr("line 2, column \"no_turns_transport\": no edge has the id \"z\""));
  EXPECT_THAT(Refusal(head + "a,1,2,5,0,,1>b\nb,2,3,5,0,,\n"),
              HasSubstr("do not follow one another"));
  EXPECT_THAT(Refusal(head + "a,1,2,5,0,gate,\n"), HasSubstr("is not all, coverage or transport"));
}

TEST(Tables, ThatAreTooWideAreToldTheLimit) {
  std::string header = "source,target";
  for (int i = 2; i < 2049; ++i) absl::StrAppend(&header, ",c", i);
  EXPECT_THAT(Refusal(header + "\n1,2\n"), HasSubstr("limit of 2048 columns"));
}

TEST(GraphMl, AnUndirectedOneWayStreetRunsFromAndTo) {
  const auto edge = [](int from, int to) {
    return absl::StrCat("<edge source='1' target='2'><data key='o'>True</data><data key='l'>", from,
                        "</data><data key='f'>", from, "</data><data key='t'>", to,
                        "</data></edge>");
  };
  EXPECT_EQ(Describe(LoadText("<graphml><key id='o' attr.name='oneway'/><key id='l' "
                              "attr.name='length'/><key id='f' attr.name='from'/>"
                              "<key id='t' attr.name='to'/><graph edgedefault='undirected'>" +
                              edge(1, 2) + edge(2, 1) + "</graph></graphml>")),
            "1_2_0:1>2=1 1_2_1:2>1=2");
}

TEST(Nav2, IsInMetresAndGoesByItsIds) {
  const std::string nodes =
      R"({"type": "FeatureCollection", "crs": {"properties": {"name": "EPSG:3857"}}, "features": [
      {"properties": {"id": 0}, "geometry": {"type": "Point", "coordinates": [0, 0]}},
      {"properties": {"id": 1}, "geometry": {"type": "Point", "coordinates": [3, 4]}},
      {"properties": {"id": 2}, "geometry": {"type": "Point", "coordinates": [3, 0]}},)";
  const Imported graph = LoadText(nodes + R"(
      {"properties": {"id": 10, "startid": 0, "endid": 1}, "geometry": {"type": "LineString", "coordinates": [[9, 9], [8, 8]]}},
      {"properties": {"id": 11, "startid": 1, "endid": 0}, "geometry": {"type": "MultiLineString"}},
      {"properties": {"id": 12, "startid": 2, "endid": 1}}]})");
  EXPECT_EQ(Describe(graph) + Warnings(graph), "10:0-1=5 12:2>1=4");
  EXPECT_EQ(graph.network.frame(), Frame::kPlanar);
  EXPECT_THAT(Refusal(nodes + R"({"properties": {"id": 10, "startid": 0, "endid": 7}}]})"),
              HasSubstr("feature 3: there is no node \"7\""));
}

TEST(VectorLayer, EsriJsonIsReadAndSaysIfItIsCutShort) {
  const Imported esri = LoadText(
      R"({"geometryType": "esriGeometryPolyline", "spatialReference": {"wkid": 4326}, "exceededTransferLimit": true,
      "fields": [{"name": "ST_NAME", "type": "esriFieldTypeString"}],
      "features": [{"attributes": {"ST_NAME": "Mill Lane"}, "geometry": {"paths": [[[10, 0], [10.001, 0]]]}}]})");
  EXPECT_EQ(LengthM(esri), 111.195);
  EXPECT_EQ(esri.network.street_name(0), "Mill Lane");
  EXPECT_THAT(Warnings(esri), HasSubstr("incomplete"));
}

TEST(VectorLayer, AGarminRouteHasItsShapeInExtensions) {
  EXPECT_NEAR(
      LengthM(LoadText(
          R"(<gpx version="1.1" xmlns:gpxx="urn:x"><rte><rtept lat="0" lon="10"><extensions><gpxx:RoutePointExtension>
      <gpxx:rpt lat="0" lon="10.001"/><gpxx:rpt lat="0.001" lon="10.001"/></gpxx:RoutePointExtension></extensions></rtept>
      <rtept lat="0.001" lon="10"/></rte></gpx>)")),
      333.585, 0.01);
}

TEST(Grid, UnknownGreyThatCountsAsFreeIsNamed) {
  const auto warnings = [](const char* free) {
    return Warnings(LoadFiles(
        {{"m.yaml",
          absl::StrCat("image: m.pgm\nresolution: 1\norigin: [0, 0]\nfree_thresh: ", free)},
         {"m.pgm", "P5 30 9 255\n" + std::string(180, '\xfe') + std::string(90, '\xcd')}}));
  };
  EXPECT_THAT(warnings("0.25"), HasSubstr("90 cells of the grey"));
  EXPECT_THAT(warnings("0.196"), Not(HasSubstr("grey")));
}

}  // namespace
}  // namespace linecover
