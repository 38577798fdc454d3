// OpenStreetMap and GraphML.

#include <map>

#include "absl/strings/str_split.h"
#include "tests/core/import/helpers.h"

namespace linecover {
namespace {

using ::testing::HasSubstr;

// A thousandth of a degree apart, which is 111.195 m.
constexpr char kNodes[] = R"(<node id="2" lat="0" lon="0.001"/><node id="1" lat="0" lon="0"/>
                             <node id="3" lat="0" lon="0.002"/>)";

// `tags` is such as "highway=primary oneway=yes".
std::string Way(int id, const std::vector<int>& nodes, const std::string& tags) {
  std::string xml = absl::StrCat("<way id='", id, "'>");
  for (const int node : nodes) absl::StrAppend(&xml, "<nd ref='", node, "'/>");
  const std::map<std::string, std::string> pairs = absl::StrSplit(tags, absl::ByAnyChar(" ="));
  for (const auto& [key, value] : pairs)
    absl::StrAppend(&xml, "<tag k='", key, "' v='", value, "'/>");
  return xml + "</way>";
}

std::string Osm(const std::string& ways) {
  return "<osm version='0.6'>" + ways + kNodes + "</osm>";
}

TEST(Osm, AClippedUnsortedExtractGivesAnEdgeForEachPairOfNodes) {
  const Imported imported = LoadText(
      Osm(Way(7, {1, 2, 2, 3, 99}, "highway=residential") + Way(8, {1, 3}, "building=yes")));
  EXPECT_EQ(Describe(imported), "7_0:1-2=111.195 7_2:2-3=111.195");
  EXPECT_EQ(imported.network.road_class(0), "residential");
  EXPECT_EQ(imported.report.dropped_count, 1);
  EXPECT_THAT(imported.report.notes, Contains(HasSubstr("clipped")));
}

TEST(Osm, TagsDecideDirectionAndAccess) {
  using enum OsmProfile;
  using enum Access;
  struct Case {
    OsmProfile profile;
    std::string tags;
    std::string ends;
    Access transport;  // Relative to `ends`.
    bool required = true;
  };
  for (const Case& test : std::vector<Case>{
           {kDrive, "highway=primary", "1-2", kBoth},
           {kDrive, "highway=primary oneway=yes", "1>2", kForward},
           {kDrive, "highway=primary oneway=-1", "2>1", kForward},
           {kDrive, "highway=primary oneway=reversible", "1-2", kClosed},
           {kDrive, "highway=primary junction=roundabout", "1>2", kForward},
           {kDrive, "highway=motorway", "1>2", kForward},
           {kDrive, "highway=motorway oneway=no", "1-2", kBoth},
           {kDrive, "highway=residential access=private", "1-2", kClosed, false},
           {kDrive, "highway=residential access=no motor_vehicle=yes", "1-2", kBoth},
           {kDrive, "highway=residential access=destination", "1-2", kBoth},
           {kCycle, "highway=residential oneway=yes", "1>2", kForward},
           {kCycle, "highway=residential oneway=yes oneway:bicycle=no", "1-2", kForward},
           {kCycle, "highway=residential oneway=yes oneway:bicycle=-1", "2>1", kBackward},
           {kCycle, "highway=residential oneway=yes cycleway=opposite_lane", "1-2", kForward},
           {kCycle, "highway=residential motor_vehicle=no", "1-2", kClosed},
           {kCycle, "highway=footway bicycle=yes", "1-2", kClosed},
           {kWalk, "highway=primary oneway=-1", "1-2", kBackward},
           {kWalk, "highway=steps", "1-2", kClosed}}) {
    SCOPED_TRACE(test.tags);
    ImportOptions options;
    options.profile = test.profile;
    const Imported imported = LoadText(Osm(Way(7, {1, 2}, test.tags)), options);
    EXPECT_EQ(Describe(imported), "7_0:" + test.ends + "=111.195");
    EXPECT_EQ(imported.network.edge(0).transport, test.transport);
    EXPECT_EQ(imported.network.edge(0).required, test.required);
  }
  for (const auto& [profile, tags] : {std::pair(kDrive, "highway=service"),
                                      {kDrive, "highway=residential area=yes"},
                                      {kCycle, "highway=footway"},
                                      {kWalk, "highway=motorway"},
                                      {kWalk, "highway=primary foot=no"}}) {
    ImportOptions options;
    options.profile = profile;
    EXPECT_THAT(Refusal(Osm(Way(7, {1, 2}, tags)), options), HasSubstr("none is wanted")) << tags;
  }
}

TEST(Osm, OptionsChooseClassesAndRestrictedWays) {
  const std::string text =
      Osm(Way(7, {1, 2}, "highway=service") + Way(8, {2, 3}, "highway=service access=private"));
  ImportOptions options;
  options.highway_classes = {"service", "servise"};
  EXPECT_THAT(Warnings(LoadText(text, options)),
              AllOf(HasSubstr("\"servise\""), HasSubstr("restrict 1 way (0.11 km)")));
  options.restricted_ways = RestrictedWays::kLeaveOut;
  EXPECT_EQ(Describe(LoadText(text, options)), "7_0:1-2=111.195");
  options.restricted_ways = RestrictedWays::kCover;
  EXPECT_EQ(Summarise(LoadText(text, options).network).required_length, 222390);
}

TEST(Osm, RefusesDamageAndEntities) {
  EXPECT_THAT(Refusal("<osm version='0.6'>\n<way"), HasSubstr("line 2"));
  EXPECT_THAT(Refusal("<!DOCTYPE osm [<!ENTITY a 'b'>]>" + Osm("")), HasSubstr("entities"));
  EXPECT_THAT(Refusal(std::string("\0\0\0\x0D\x0A\x09OSMHeader\x18\x7F", 17)),
              HasSubstr("damaged"));
}

std::string GraphMl(const std::string& crs, const std::string& edges) {
  return R"(<graphml><key id="x" for="node" attr.name="x"/><key id="y" for="node" attr.name="y"/>
    <key id="c" for="graph" attr.name="crs"/><key id="l" for="edge" attr.name="length"/>
    <key id="o" for="edge" attr.name="oneway"/><key id="g" for="edge" attr.name="geometry"/>
    <graph edgedefault="directed"><data key="c">)" +
         crs + R"(</data>
    <node id="a"><data key="x">500000</data><data key="y">0</data></node>
    <node id="b"><data key="x">500100</data><data key="y">0</data></node>)" +
         edges + "</graph></graphml>";
}

std::string Arc(const std::string& ends, int length, const std::string& oneway,
                const std::string& geometry = "") {
  return absl::StrCat("<edge id='0' source='", ends.substr(0, 1), "' target='", ends.substr(1),
                      "'><data key='l'>", length, "</data><data key='o'>", oneway,
                      "</data><data key='g'>", geometry, "</data></edge>");
}

TEST(GraphMl, TheTwoArcsOfAStreetAreOneEdge) {
  const Imported imported = LoadText(GraphMl(
      "{'proj': 'utm', 'zone': 31, 'ellps': 'WGS84', 'no_defs': True}",
      Arc("ab", 100, "False") + Arc("ba", 100, "False") +    // One street.
          Arc("ab", 100, "True") + Arc("ba", 100, "True") +  // Two carriageways.
          Arc("ab", 141, "False", "LINESTRING (500000 0, 500050 50, 500100 0)") +
          Arc("ba", 141, "False", "LINESTRING (500100 0, 500050 -50, 500000 0)") +  // Another.
          Arc("ba", 141, "False", "LINESTRING (500100 0, 500050 50, 500000 0)") +
          Arc("aa", 9, "False") + Arc("aa", 9, "False") + Arc("ab", 120, "")));
  EXPECT_EQ(Describe(imported),
            "a_b_0:a-b=100 a_b_1:a>b=100 b_a_0:b>a=100 a_b_2:a-b=141 b_a_1:b-a=141 a_a_0:a-a=9 "
            "a_b_3:a>b=120");
  // Zone 31's central meridian is 3° E.
  EXPECT_NEAR(imported.network.position(0).x, 3, 1e-9);
  EXPECT_EQ(imported.network.frame(), Frame::kGeographic);
}

TEST(GraphMl, RefusesWhatItCannotRead) {
  EXPECT_THAT(Refusal(GraphMl("planar", Arc("az", 1, ""))), HasSubstr("node \"z\" has no x and y"));
  EXPECT_THAT(Refusal(GraphMl("nonsense", Arc("ab", 1, ""))), HasSubstr("--crs"));
  EXPECT_THAT(Refusal("<!DOCTYPE g [<!ENTITY a 'b'>]><graphml/>"), HasSubstr("entities"));
  std::string deep = "<graphml>";
  for (int i = 0; i < 100; ++i) deep += "<a>";
  EXPECT_THAT(Refusal(deep), HasSubstr("nested over 64"));
}

}  // namespace
}  // namespace linecover
