// The route graphs of indoor fleets: LIF and Open-RMF.

#include <fstream>
#include <sstream>

#include "absl/strings/str_replace.h"
#include "tests/core/import/helpers.h"

namespace linecover {
namespace {

using ::testing::HasSubstr;

std::string Seed(const char* name) {
  std::ostringstream text;
  text << std::ifstream(absl::StrCat(LINECOVER_FUZZ_CORPUS, "/", name)).rdbuf();
  return text.str();
}

TEST(Lif, FollowsTheCurvesOfOneTypeOfVehicle) {
  const Imported imported = LoadText(Seed("lif/bend"));
  const Network& network = imported.network;
  ASSERT_EQ(network.edge_count(), 2);
  // A quarter of a circle of 10 m, in both directions.
  EXPECT_NEAR(ToMetres(network.edge(0).length), 15.708, 0.01);
  EXPECT_FALSE(network.edge(0).oneway);
  EXPECT_EQ(network.edge_name(0) + network.backward_name(0), "ABBA");
  EXPECT_EQ(network.map_id(network.edge(1).target), "up");
  EXPECT_THAT(Warnings(imported), HasSubstr("those of \"cart\" were read"));
  EXPECT_THAT(Warnings(imported), HasSubstr("1 edge with \"maxHeight\""));
  ImportOptions options;
  options.vehicle_type = "tug";
  EXPECT_EQ(Describe(LoadText(Seed("lif/bend"), options)), "AB:A>B=14.142");
  options.vehicle_type = "bus";
  EXPECT_THAT(Refusal(Seed("lif/bend"), options), HasSubstr("\"cart\", \"tug\""));
}

TEST(Lif, ChoosesATypeThatCanMoveAndWarnsOfACurveThatMissesItsNodes) {
  const Imported imported = LoadText(R"({"layouts": [{"nodes": [
      {"nodeId": "A", "nodePosition": {"x": 5, "y": 0}},
      {"nodeId": "B", "nodePosition": {"x": 15, "y": 0}, "vehicleTypeNodeProperties": [{"vehicleTypeId": "tug"}]}],
    "edges": [{"edgeId": "AB", "startNodeId": "A", "endNodeId": "B", "vehicleTypeEdgeProperties": [
      {"vehicleTypeId": "cart"},
      {"vehicleTypeId": "tug", "trajectory": {"degree": 1, "knotVector": [0, 0, 0.5, 1, 1],
        "controlPoints": [{"x": 0, "y": 0}, {"x": 1, "y": 1}, {"x": 3, "y": 0}]}}]}]}]})");
  EXPECT_EQ(Describe(imported), "AB:A>B=10");
  EXPECT_THAT(Warnings(imported), HasSubstr("1 edge with a trajectory that misses its nodes"));
}

TEST(Lif, NamesThePlaceOfAFault) {
  const auto with = [](const char* old, const char* other) {
    return Refusal(absl::StrReplaceAll(Seed("lif/bend"), {{old, other}}));
  };
  EXPECT_THAT(with("[0, 0, 0, 1", "[0, 0, 1"),
              HasSubstr("layouts[0].edges[0]: the trajectory needs 6 knots"));
  EXPECT_THAT(with(R"("nodeId": "C")", R"("nodeId": "D")"),
              HasSubstr("edges[2]: there is no node \"C\""));
  EXPECT_THAT(with(R"("y": 14)", R"("z": 14)"), HasSubstr("layouts[1].nodes[0]"));
  EXPECT_THAT(with("14", std::string(99, '[').c_str()), HasSubstr("nested"));
}

TEST(Rmf, LiftsJoinItsLevels) {
  const Imported imported = LoadText(Seed("rmf/lift"));
  EXPECT_EQ(Describe(imported), "0:dock-L1:1=5 2:L2:0>end=5 3:L1:1-L2:0=0");
  EXPECT_FALSE(imported.network.edge(2).required);
  EXPECT_EQ(imported.network.map_id(2), "L2");
  EXPECT_THAT(Warnings(imported), HasSubstr("1 lane with \"door_name\", 1 ride with a lift"));
  EXPECT_EQ(
      Describe(LoadText(
          R"({"levels": {"L": {"vertices": [[0, 0, {}], [0, 2, {}]], "lanes": [[1, 0, {}]]}}})")),
      "0:L:1>L:0=2");
}

TEST(Rmf, RefusesWhatItCannotRead) {
  const auto with = [](const char* old, const std::string& other) {
    return Refusal(absl::StrReplaceAll(Seed("rmf/lift"), {{old, other}}));
  };
  EXPECT_THAT(with("[0, 1, {door", "[0, 2, {door"),
              HasSubstr("line 7: level \"L1\" has no vertex 2"));
  EXPECT_THAT(with("{name: dock}", "0, dock"), HasSubstr("traffic editor"));
  EXPECT_THAT(with("[0, 0,", "[0, x,"), HasSubstr("line 4"));
  EXPECT_THAT(with("{name: dock}", std::string(5000, '[')), HasSubstr("line"));
  std::string many = "levels:\n  L: &a\n    vertices: [&v [0, 0]";
  for (int i = 0; i < 100; ++i) many += ", *v";
  many += "]\n    lanes: []\n";
  for (int i = 0; i < 100; ++i) absl::StrAppend(&many, "  L", i, ": *a\n");
  EXPECT_THAT(Refusal(many), HasSubstr("aliases"));
}

}  // namespace
}  // namespace linecover
