// Topology, and vector layers. tests/e2e/test_formats.py has the binary formats.

#include <random>

#include "tests/core/import/helpers.h"

namespace linecover {
namespace {

using ::testing::HasSubstr;

// Lines in metres, each such as "0 0, 10 0".
Imported Join(const std::vector<std::string>& lines, ImportOptions options = {}) {
  options.crs = "planar";
  return LoadText("WKT\n\"LINESTRING (" + absl::StrJoin(lines, ")\"\n\"LINESTRING (") + ")\"",
                  options);
}

ImportOptions WithCrossings() {
  ImportOptions options;
  options.join_crossings = true;
  return options;
}

TEST(Topology, JoinsAtSharedPointsAndKeepsOthersAsShape) {
  EXPECT_EQ(Describe(Join({"0 0, 5 0, 10 0, 20 0", "10 -4, 10 0, 10 3"})),
            "0_1:0-1=10 0_2:1-2=10 1_1:3-1=4 1_2:1-4=3");
  EXPECT_EQ(Describe(Join({"0 0, 3 0, 3 4, 0 0"})), "0:0-0=12");
}

TEST(Topology, AnEndMovesOntoTheLineThatItMissesOrOvershoots) {
  for (const char* side : {"4 0.3, 4 9", "4 -0.3, 4 9", "4 0, 4 9"}) {
    const Imported imported = Join({"0 0, 10 0", side});
    EXPECT_EQ(Describe(imported), "0_1:0-1=4 0_2:1-2=6 1:1-3=9");
    EXPECT_EQ(imported.report.joined_count, 1);
    EXPECT_EQ(Warnings(imported), "");
  }
}

TEST(Topology, SeveralNearEndsMakeOneJunction) {
  const Network four = Join({"0.1 0, 9 0", "-0.1 0, -9 0", "0 0.3, 0 9", "0 -0.3, 0 -9"}).network;
  EXPECT_EQ(four.edge_count(), 4);
  EXPECT_EQ(four.vertex_count(), 5);
  const Network across = Join({"0 0, 10 0", "4 0.1, 4 9", "4.1 -0.1, 4.1 -9"}).network;
  EXPECT_EQ(across.edge_count(), 4);
  EXPECT_EQ(across.vertex_count(), 5);
}

TEST(Topology, ShortLinesAndDensePointsAreNoNearMisses) {
  const Imported imported = Join({"0 0, 0.1 0, 0.2 0, 9 0", "9 0, 9.2 0", "9.2 0, 20 0"});
  EXPECT_EQ(Describe(imported), "0:0-1=9 1:1-2=0.2 2:2-3=10.8");
  EXPECT_EQ(imported.report.joined_count, 0);
}

TEST(Topology, TheReportNamesTheOptionThatWouldMendAGap) {
  const std::vector<std::string> lines = {"0 0, 100 0", "40 2, 40 90", "7 7, 7 7"};
  const Imported apart = Join(lines);
  EXPECT_THAT(Warnings(apart), AllOf(HasSubstr("nearest at 2 m"), HasSubstr("--snap-tolerance"),
                                     HasSubstr("left out 1 line")));
  EXPECT_EQ(apart.report.dropped_count, 1);
  ImportOptions options;
  options.snap_tolerance_m = 2;
  EXPECT_EQ(Summarise(Join(lines, options).network).component_count, 1);
}

TEST(Topology, CrossingsJoinOnlyOnRequest) {
  const std::vector<std::string> lines = {"-3 0, 3 0", "0 -4, 0 0, 0 4", "-3 -4, 3 4"};
  const Imported bridges = Join(lines);
  EXPECT_EQ(Summarise(bridges.network).component_count, 3);
  EXPECT_THAT(Warnings(bridges), HasSubstr("--join-crossings"));
  EXPECT_EQ(Describe(Join(lines, WithCrossings())),
            "0_1:0-1=3 0_2:1-2=3 1_1:3-1=4 1_2:1-4=4 2_1:5-1=5 2_2:1-6=5");
}

TEST(Topology, RandomStreetsCrossAsOftenAsCountingSays) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> offset(0, 8);
  for (int count = 1; count <= 30; ++count) {
    std::vector<std::string> lines;
    for (int i = 0; i < count; ++i) {
      lines.push_back(
          absl::StrCat("-9 ", 10 * i + offset(random), ", 400 ", 10 * i + offset(random)));
      lines.push_back(
          absl::StrCat(10 * i + offset(random), " -9, ", 10 * i + offset(random), " 400"));
    }
    const Imported joined = Join(lines, WithCrossings());
    EXPECT_EQ(joined.network.edge_count(), 2 * count * (count + 1));
    EXPECT_EQ(joined.network.vertex_count(), count * count + 4 * count);
    EXPECT_NEAR(LengthM(joined), LengthM(Join(lines)), 0.001 * joined.network.edge_count());
  }
}

std::string Feature(const std::string& type, const std::string& coordinates,
                    const std::string& properties = "") {
  return R"({"type": "Feature", "properties": {)" + properties + R"(}, "geometry": {"type": ")" +
         type + R"(", "coordinates": )" + coordinates + "}}";
}

std::string GeoJson(const std::vector<std::string>& features, const std::string& members = "") {
  return R"({"type": "FeatureCollection", )" + members + R"("features": [)" +
         absl::StrJoin(features, ",") + "]}";
}

TEST(VectorLayer, MapsFieldsAndSharesDemandAmongPieces) {
  ImportOptions options;
  options.fields = {"name", "", "", "", "flow", "sweep", "salt", ""};
  const Imported imported = LoadText(
      GeoJson(
          {Feature("MultiLineString", "[[[0, 0, 5], [0.001, 0, 900]], [[1, 0, 0], [1.003, 0, 0]]]",
                   R"("name": "a", "flow": "TF", "sweep": false, "salt": 8, "length": 1)"),
           Feature("Point", "[0, 0]")}),
      options);
  EXPECT_EQ(Describe(imported), "a_1:1>0=111.195 a_2:3>2=333.585");
  EXPECT_EQ(imported.network.edge(0).demand, 2000);
  EXPECT_EQ(imported.network.edge(1).demand, 6000);
  EXPECT_FALSE(imported.network.edge(0).required);
  EXPECT_THAT(Warnings(imported), HasSubstr("left out 1 point"));
}

TEST(VectorLayer, PassesOverFieldsThatOnlyHaveAFittingName) {
  const std::string properties = R"("ID": 5, "Direction": "N")";
  const Imported imported =
      LoadText(GeoJson({Feature("LineString", "[[0, 0], [0.001, 0]]", properties),
                        Feature("LineString", "[[0.001, 0], [0.002, 0]]", properties)}));
  EXPECT_EQ(Describe(imported), "0:0-1=111.195 1:1-2=111.195");
  EXPECT_THAT(Warnings(imported), AllOf(HasSubstr("--id-field"), HasSubstr("--direction-field")));
}

TEST(VectorLayer, LengthsAreOnTheGround) {
  // At 60° N, which is y = 8,399,738, Web Mercator doubles lengths: 1000 / 2 × 6371009 / 6378137.
  const std::vector<std::string> line = {Feature("LineString", "[[0, 8399738], [1000, 8399738]]")};
  const std::string crs = R"("crs": {"type": "name", "properties": {"name": "EPSG:3857"}}, )";
  EXPECT_NEAR(LengthM(LoadText(GeoJson(line, crs))), 499.44, 0.01);
  EXPECT_THAT(Refusal(GeoJson(line)), HasSubstr("--crs"));
  ImportOptions options;
  options.crs = "EPSG:3857";
  EXPECT_NEAR(LengthM(LoadText(GeoJson(line), options)), 499.44, 0.01);
  EXPECT_NEAR(LengthM(LoadText(GeoJson({Feature("LineString", "[[179.999, 0], [-179.999, 0]]")}))),
              222.39, 0.01);
}

TEST(VectorLayer, KmlFoldersAndGpxRoutesAndTracksAreOneMap) {
  const auto folder = [](const char* points) {
    return absl::StrCat("<Folder><Placemark><LineString><coordinates>", points,
                        "</coordinates></LineString></Placemark></Folder>");
  };
  const std::string expected = "0:0-1=111.195 1:1-2=222.39";
  EXPECT_EQ(
      Describe(LoadText("<kml xmlns='http://www.opengis.net/kml/2.2'><Document>" +
                        folder("0,0 0.001,0") + folder("0.001,0 0.003,0") + "</Document></kml>")),
      expected);
  EXPECT_EQ(Describe(LoadText(R"(<gpx version="1.1"><rte><rtept lat="0" lon="0"/>
      <rtept lat="0" lon="0.001"/></rte><trk><trkseg><trkpt lat="0" lon="0.001"/>
      <trkpt lat="0" lon="0.003"/></trkseg></trk></gpx>)")),
            expected);
}

TEST(VectorLayer, RefusesWhatHasNoSoundLines) {
  const std::string point = Feature("Point", "[0, 0]");
  const std::string line = Feature("LineString", "[[0, 0], [1, 1]]");
  EXPECT_THAT(Refusal(GeoJson({point, point})), HasSubstr("holds 2 points and no lines"));
  EXPECT_THAT(Refusal(GeoJson({line, line}).substr(0, 200)), HasSubstr("cannot be read"));
  EXPECT_THAT(Refusal("{\"a\": " + std::string(100, '[')), HasSubstr("nested over 64"));
  EXPECT_THAT(Refusal("<!DOCTYPE kml [<!ENTITY a 'b'>]><kml/>"), HasSubstr("entities"));
}

}  // namespace
}  // namespace linecover
