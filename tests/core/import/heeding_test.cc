// What a file says is obeyed, or named in a warning.

#include <algorithm>
#include <array>

#include "absl/strings/str_split.h"
#include "tests/core/import/helpers.h"

namespace linecover {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

ImportOptions OnAPlane() {
  ImportOptions options;
  options.crs = "planar";
  return options;
}

int ComponentsOf(const std::string& table, const ImportOptions& options = OnAPlane()) {
  return Summarise(LoadText(table, options).network).component_count;
}

// A cross of four lines that end in its middle. `upper` is the cells of those from west to east.
std::string Cross(const std::string& columns, const std::array<std::string, 2>& upper,
                  const std::string& lower) {
  return absl::StrCat("WKT;", columns, "\nLINESTRING (0 1, 1 1);", upper[0],
                      "\nLINESTRING (1 1, 2 1);", upper[1], "\nLINESTRING (1 0, 1 1);", lower,
                      "\nLINESTRING (1 1, 1 2);", lower, "\n");
}

TEST(Levels, OfTheEndsKeepABridgeFromTheStreetBelow) {
  ImportOptions options;
  EXPECT_EQ(ComponentsOf(Cross("F_ZLEV;T_ZLEV", {"0;1", "1;0"}, "0;0"), options), 2);
  EXPECT_EQ(ComponentsOf(Cross("NodeLevelF;NodeLevelT", {"M;Q", "Q;M"}, "M;M"), options), 2);
  EXPECT_EQ(ComponentsOf(Cross("F_ZLEV;T_ZLEV", {"1;0", "0;1"}, "0;0"), options), 1);
  options.fields.level = "a,b";
  EXPECT_EQ(ComponentsOf(Cross("a;b", {"0;1", "1;0"}, "0;0"), options), 2);
  options = {};
  options.ignore_levels = true;
  EXPECT_EQ(ComponentsOf(Cross("F_ZLEV;T_ZLEV", {"0;1", "1;0"}, "0;0"), options), 1);
}

TEST(Levels, OfWholeLinesPartThoseThatCrossButLetABridgeComeDown) {
  const ImportOptions globe;
  EXPECT_EQ(ComponentsOf(Cross("layer", {"1", "1"}, ""), globe), 2);
  EXPECT_EQ(ComponentsOf(Cross("tunnel", {"yes", "yes"}, "no"), globe), 2);
  EXPECT_EQ(ComponentsOf(Cross("bridge", {"T", "F"}, "F"), globe), 1);
  // Two carriageways of a bridge end at a fork.
  EXPECT_EQ(ComponentsOf("WKT;layer\nLINESTRING (0 0, 1 1);1\nLINESTRING (0 2, 1 1);1\n"
                         "LINESTRING (1 1, 2 0);0\nLINESTRING (1 1, 2 2);0\n",
                         globe),
            1);
  // OpenStreetMap's ways share a point only at a junction.
  EXPECT_EQ(ComponentsOf(Cross("layer;osm_id", {"1;5", "1;6"}, "0;7"), globe), 1);
}

TEST(Levels, ThatAreClassesOfRoadAreOnlyNamed) {
  const Imported imported = LoadText(Cross("level", {"1", "1"}, "3"));
  EXPECT_EQ(Summarise(imported.network).component_count, 1);
  EXPECT_THAT(Warnings(imported),
              AllOf(HasSubstr("\"level\" may give levels"), HasSubstr("--level-field")));
}

TEST(Levels, ComeFromZ) {
  const std::string ground = "WKT\n\"LINESTRING Z (0 0 0, 5 0 0, 9 0 0)\"\n";
  const auto with = [&](const char* line) {
    return ComponentsOf(absl::StrCat(ground, "\"", line, "\"\n"));
  };
  EXPECT_EQ(with("LINESTRING Z (5 9 4, 5 0 4)"), 2);
  EXPECT_EQ(with("LINESTRING Z (3 9 4, 3 0.1 4)"), 2);  // A near miss.
  EXPECT_EQ(with("LINESTRING Z (0 0 4, 9 0 4)"), 2);    // One over the other.
  EXPECT_EQ(with("LINESTRING Z (5 9 4, 5 0 0.3)"), 1);
  EXPECT_EQ(with("LINESTRING Z (5 9 4, 5 0 4, 5 0 0)"), 1);  // A lift.
  EXPECT_EQ(with("LINESTRING Z (9 0 4, 15 0 4)"), 1);        // It goes on from there.
  EXPECT_EQ(with("LINESTRING Z (5 9 350, 5 0 351)"), 1);     // The zeros are no heights.
  EXPECT_EQ(with("LINESTRING M (5 9 4, 5 0 4)"), 1);
  ImportOptions options = OnAPlane();
  options.join_crossings = true;
  EXPECT_EQ(ComponentsOf(ground + "\"LINESTRING Z (3 9 4, 3 -9 4)\"\n", options), 2);
  EXPECT_EQ(ComponentsOf(ground + "\"LINESTRING Z (3 9 4, 3 -9 -4)\"\n", options), 1);
}

TEST(Unheeded, ColumnsThatSpeakOfLimitsAreNamedIfTheySayAnything) {
  EXPECT_THAT(
      Warnings(LoadText("source,target,length_m,MAX_HEIGHT,Closed,surface\n1,2,5,3.5,no,paved\n")),
      AllOf(HasSubstr("\"MAX_HEIGHT\" may give limits"), Not(HasSubstr("Closed")),
            Not(HasSubstr("surface"))));
}

TEST(Merging, KeepsAllWorkWhicheverRowComesFirst) {
  std::vector<std::string> rows = {"1,2,10,0,Mon,2,0\n", "2,1,10,1,Tue,3,2\n",
                                   "1,2,10,0,Wed,3,1\n"};
  std::ranges::sort(rows);
  ImportOptions merging;
  merging.doubled_rows = DoubledRows::kMerge;
  do {
    const Network network = LoadText("source,target,length_m,required,class,demand,priority\n" +
                                         absl::StrJoin(rows, ""),
                                     merging)
                                .network;
    ASSERT_EQ(network.edge_count(), 1);
    EXPECT_TRUE(network.edge(0).required);
    EXPECT_EQ(network.road_class(0), "Mon;Tue;Wed");
    EXPECT_EQ(ToDemand(network.edge(0).demand), 5);
    EXPECT_EQ(network.edge(0).priority, 1);
  } while (std::ranges::next_permutation(rows).found);
}

TEST(Margins, ALastRowOfSumsIsNoEdge) {
  const std::string table = "id,source,target,length_m\na,x,y,10\nb,y,z,20\n";
  for (const char* last : {"Total,p,q,30", "Grand total,,,31", ",,,30"}) {
    const Imported imported = LoadText(table + last);
    EXPECT_EQ(Describe(imported), "a:x-y=10 b:y-z=20");
    EXPECT_THAT(Warnings(imported), HasSubstr("line 4"));
  }
  EXPECT_EQ(LengthM(LoadText(table + "c,z,x,30")), 60);
  EXPECT_EQ(LengthM(LoadText(table + "Total,z,x,25")), 55);
}

TEST(Margins, UnitsStandUnderTheHeaderOrAfterEachNumber) {
  for (const char* rows :
       {",,[km]\n1,2,1.5\n2,3,0.25", "1,2,1500.0 m\n2,3,0.25km", "-,-,m\n1,2,1.5 km\n2,3,250"}) {
    const Imported imported = LoadText(std::string("from,to,length\n") + rows);
    EXPECT_EQ(Describe(imported), "0:1-2=1500 1:2-3=250");
    EXPECT_EQ(Warnings(imported), "");
  }
  EXPECT_THAT(Refusal("from,to,length_m\n,,km\n1,2,3"), HasSubstr("another unit"));
  EXPECT_THAT(Refusal("from,to,length_m\n1,2,3 min"), HasSubstr("is not a number"));
}

TEST(LineColumns, MayHaveAnyNameAndAnyNotation) {
  for (const char* line :
       {"LINESTRING (1000 0, 1003 4)",
        R"({""type"": ""LineString"", ""coordinates"": [[1000, 0], [1003, 4]]})"})
    EXPECT_EQ(LengthM(LoadText(absl::StrCat("Sweeping\nblock,course\n7,\"", line, "\"\n"))), 5);
  // "From" and "To" are streets, which no vertex can be.
  const Imported imported = LoadText(
      "From;To;Shape\nA;B;LINESTRING (0 0, 3 4)\nA;C;LINESTRING (30 40, 3 4)\n", OnAPlane());
  EXPECT_EQ(Describe(imported), "0:0-1=5 1:2-1=45");
  EXPECT_THAT(Warnings(imported), HasSubstr("the columns of the ends could not be read"));
}

TEST(JsonTables, AreReadAsPortalsGiveThem) {
  const std::string line = R"({"type": "LineString", "coordinates": [[0, 0], [3, 4]]})";
  const std::string text = R"json("LINESTRING (0 0, 3 4)")json";
  for (
      const std::string& file :
      {absl::StrCat(R"([{"name": "Ash", "oneway": true, "line": )", line, "}]"),
       absl::StrCat(
           R"({"total_count": 1, "results": [{"name": "Ash", "oneway": 1, "geo_shape": {"type": "Feature", "geometry": )",
           line, "}}]}"),
       absl::StrCat(R"([{"fields": {"name": "Ash", "oneway": 1, "shape": )", line,
                    R"(}, "geometry": {"type": "Point"}}])"),
       absl::StrCat(
           R"({"meta": {"view": {"columns": [{"fieldName": "name"}, {"fieldName": "oneway"}, {"fieldName": "x"}]}}, "data": [["Ash", 1, )",
           text, "]]}"),
       absl::StrCat(
           R"({"result": {"fields": [{"id": "name"}, {"id": "oneway"}, {"id": "x"}], "records": [["Ash", 1, )",
           text, "]]}}")}) {
    const Imported imported = LoadText(file, OnAPlane());
    EXPECT_EQ(Describe(imported), "0:0>1=5") << file;
    EXPECT_EQ(imported.network.street_name(0), "Ash");
  }
  EXPECT_THAT(
      Warnings(LoadText(R"({"total_count": 9, "results": [{"u": 1, "v": 2, "length_m": 3}]})")),
      HasSubstr("1 of 9"));
  EXPECT_THAT(Refusal(R"([{"a": 1}])"), HasSubstr("neither lines nor"));
}

TEST(Names, TheFullOneComesBeforeTheShortOne) {
  const Network network =
      LoadText("u,v,length_m,NAME,ST_LABEL\n1,2,3,Alder,ALDER ST\n2,3,3,Alder,ALDER CT\n").network;
  EXPECT_EQ(network.street_name(1), "ALDER CT");
  EXPECT_EQ(LoadText("u,v,length_m,name,label\n1,2,3,Alder,a long remark\n").network.street_name(0),
            "Alder");
}

TEST(Encodings, OfOtherScriptsAreRecognised) {
  // Sejong-daero and Teheran-ro, in CP949.
  const std::string table =
      "u,v,length_m,name\n1,2,3,\xBC\xBC\xC1\xBE\xB4\xEB\xB7\xCE\n2,3,3,"
      "\xC5\xD7\xC7\xEC\xB6\xF5\xB7\xCE\n";
  const Imported imported = LoadText(table);
  EXPECT_EQ(imported.network.street_name(0), "\uC138\uC885\uB300\uB85C");
  EXPECT_THAT(Warnings(imported), HasSubstr("CP949"));
  ImportOptions options;
  options.encoding = "windows-949";
  EXPECT_EQ(Warnings(LoadText(table, options)), "");
}

TEST(Towers, FollowTheirParentsWhereALineBranches) {
  constexpr char kPoles[] =
      "pole_id,x,y,parent_pole_id\nP1,0,500,\nP2,10,500,P1\nP3,30,500,P2\nP4,10,505,P2\n";
  EXPECT_EQ(Describe(LoadText(kPoles)), "line_1:P1-P2=10 line_2:P2-P3=20 line_3:P2-P4=5");
  EXPECT_THAT(Refusal(absl::StrCat(kPoles, "P5,0,0,P9\n")), HasSubstr("names no tower"));
}

TEST(Towers, AreLinkedInTheirOrderLineByLine) {
  const Imported imported = LoadText(
      "circuit,pole,x,y\nA,P10,30,0\nA,P1,0,0\nB,Q1,10,0\nA,P2,10,0\nB,Q2,10,15\nC,R1,7,7\n",
      OnAPlane());
  EXPECT_EQ(Describe(imported), "A_1:P1-P2=10 A_2:P2-P10=20 B_1:P2-Q2=15");
  EXPECT_THAT(Warnings(imported), AllOf(HasSubstr("\"circuit\""), HasSubstr("\"pole\""),
                                        HasSubstr("1 line of only one tower")));
  EXPECT_EQ(Describe(LoadText("line,tower,x,y\nA,1,0,0\nA,2,5,0\nB,1,0,9\nB,2,5,9\n", OnAPlane())),
            "A_1:A/1-A/2=5 B_1:B/1-B/2=5");
  EXPECT_THAT(Warnings(LoadText("tower,x,y\n1,0,0\n2,5,0\n3,10,0\n4,900,0\n", OnAPlane())),
              HasSubstr("line 5 is 890 m"));
  EXPECT_THAT(Refusal("id,x,y\n1,0,0\n2,5,0\n"), HasSubstr("--order-field"));
}

std::string OvertureSegment(const std::string& rules, const char* road_class = "residential") {
  return absl::StrCat(
      R"([{"class": ")", road_class,
      R"(", "names": {"primary": "Ash St"}, "access_restrictions": [)", rules,
      R"(], "geometry": {"type": "LineString", "coordinates": [[0, 0], [3, 4]]}}])");
}

TEST(Overture, TheLastRuleThatAppliesHolds) {
  const std::string against =
      R"({"access_type": "denied", "when": {"heading": "forward", "mode": null}})";
  const std::string bicycles =
      against + R"(, {"access_type": "allowed", "when": {"mode": ["bicycle"]}})";
  ImportOptions options = OnAPlane();
  const Imported imported = LoadText(OvertureSegment(bicycles), options);
  EXPECT_EQ(Describe(imported), "0:1>0=5");
  EXPECT_EQ(imported.network.street_name(0), "Ash St");
  EXPECT_EQ(Warnings(imported), "");
  const auto required = [&](const std::string& file) {
    return LoadText(file, options).network.edge(0).required;
  };
  EXPECT_FALSE(required(OvertureSegment(R"({"access_type": "denied"})")));
  EXPECT_FALSE(required(
      OvertureSegment(R"({"access_type": "allowed", "when": {"recognized": ["as_private"]}})")));
  EXPECT_FALSE(required(OvertureSegment("", "footway")));
  EXPECT_TRUE(required(OvertureSegment(
      R"({"access_type": "denied"}, {"access_type": "allowed", "when": {"using": ["at_destination"]}})")));
  EXPECT_THAT(
      Warnings(LoadText(
          OvertureSegment(R"({"access_type": "denied", "when": {"during": "Mo-Fr"}})"), options)),
      HasSubstr("1 segment with a rule that holds only at times"));
  options.profile = OsmProfile::kCycle;
  const Edge edge = LoadText(OvertureSegment(bicycles), options).network.edge(0);
  EXPECT_FALSE(edge.oneway);
  EXPECT_EQ(edge.transport, Access::kBackward);
}

// Two ways in a row, of 111 m each, with these tags. So has the node between them.
std::string TwoWays(const std::string& first, const std::string& second,
                    const std::string& middle = "") {
  const auto tags = [](const std::string& text) {
    std::string xml;
    for (const absl::string_view tag : absl::StrSplit(text, ' ', absl::SkipEmpty())) {
      const std::pair<std::string, std::string> parts = absl::StrSplit(tag, '=');
      absl::StrAppend(&xml, "<tag k='", parts.first, "' v='", parts.second, "'/>");
    }
    return xml;
  };
  return absl::StrCat(
      "<osm><node id='1' lon='0' lat='0'/><node id='2' lon='0.001' lat='0'>", tags(middle),
      "</node><node id='3' lon='0.002' lat='0'/><way id='7'><nd ref='1'/><nd ref='2'/>",
      tags(first), "</way><way id='8'><nd ref='2'/><nd ref='3'/>", tags(second), "</way></osm>");
}

TEST(OsmLimits, ABuriedPowerLineIsNotCovered) {
  ImportOptions options;
  options.profile = OsmProfile::kPower;
  const Imported imported =
      LoadText(TwoWays("power=line", "power=line location=underground"), options);
  EXPECT_TRUE(imported.network.edge(0).required);
  EXPECT_FALSE(imported.network.edge(1).required);
  EXPECT_THAT(Warnings(imported), HasSubstr("underground or under water on 1 way (0.11 km)"));
}

TEST(OsmLimits, ThatNoPlanObeysAreCounted) {
  const Imported imported =
      LoadText(TwoWays("highway=primary maxheight=default maxweight=7 access:conditional=no@Su",
                       "highway=primary maxaxleload=2", "barrier=gate locked=yes"));
  EXPECT_THAT(Warnings(imported), HasSubstr("1 way with conditional access"));
  EXPECT_THAT(Warnings(imported), HasSubstr("1 way with a limit for an axle"));
  EXPECT_EQ(imported.network.barrier(1), Robots::kAll);
}

TEST(Antimeridian, ARoadThatIsSplitThereIsOne) {
  EXPECT_EQ(ComponentsOf("WKT\n\"MULTILINESTRING ((179.9 5, 180 5), (-180 5, -179.9 5))\"\n", {}),
            1);
  EXPECT_EQ(ComponentsOf(
                "<osm><node id='1' lon='179.9' lat='5'/><node id='2' lon='180' lat='5'/>"
                "<node id='3' lon='-180' lat='5'/><node id='4' lon='-179.9' lat='5'/>"
                "<way id='1'><nd ref='1'/><nd ref='2'/><tag k='highway' v='primary'/></way>"
                "<way id='2'><nd ref='3'/><nd ref='4'/><tag k='highway' v='primary'/></way></osm>",
                {}),
            1);
}

}  // namespace
}  // namespace linecover
