// What OpenStreetMap's tags and relations mean, in each of its encodings.

#include "absl/strings/str_split.h"
#include "core/graph/turn_text.h"
#include "tests/core/import/helpers.h"

namespace linecover {
namespace {

using ::testing::HasSubstr;

// From "key=value key=value".
std::string TagsXml(absl::string_view tags) {
  std::string xml;
  for (const absl::string_view tag : absl::StrSplit(tags, ' ', absl::SkipEmpty())) {
    const std::pair<std::string, std::string> parts = absl::StrSplit(tag, '=');
    absl::StrAppend(&xml, "<tag k='", parts.first, "' v='", parts.second, "'/>");
  }
  return xml;
}

std::string WayXml(int id, const std::vector<int>& nodes,
                   absl::string_view tags = "highway=residential") {
  std::string xml = absl::StrCat("<way id='", id, "'>");
  for (const int node : nodes) absl::StrAppend(&xml, "<nd ref='", node, "'/>");
  return xml + TagsXml(tags) + "</way>";
}

// With the nodes 1 to 6 along the equator. Node 2 has these tags.
std::string OsmXml(const std::string& objects, absl::string_view node_tags = "") {
  std::string xml = "<osm version='0.6'>";
  for (int id = 1; id <= 6; ++id) {
    absl::StrAppend(&xml, "<node id='", id, "' lat='0' lon='", id / 1000.0, "'>",
                    id == 2 ? TagsXml(node_tags) : "", "</node>");
  }
  return xml + objects + "</osm>";
}

ImportOptions ForProfile(OsmProfile profile) {
  ImportOptions options;
  options.profile = profile;
  return options;
}

// Way 1 leads to node 2, where 2 and 3 go on. Way 2 leads by node 3 to 4, where 4 and 5 go on.
Imported WithRelation(absl::string_view members, absl::string_view tags,
                      OsmProfile profile = OsmProfile::kDrive) {
  std::string relation = "<relation id='9'>";
  for (const absl::string_view member : absl::StrSplit(members, ' ')) {
    const std::vector<std::string> parts = absl::StrSplit(member, ':');
    absl::StrAppend(&relation, "<member role='", parts[0], "' type='",
                    parts[1][0] == 'n' ? "node" : "way", "' ref='", parts[1].substr(1), "'/>");
  }
  return LoadText(OsmXml(WayXml(1, {1, 2}) + WayXml(2, {4, 3, 2}) + WayXml(3, {2, 5}) +
                         WayXml(4, {4, 6}) + WayXml(5, {4, 5}) + relation + TagsXml(tags) +
                         "<tag k='type' v='restriction'/></relation>"),
                  ForProfile(profile));
}

std::string Bans(const Imported& imported) {
  std::vector<std::string> bans;
  for (const TurnRestriction& restriction : imported.network.restrictions()) {
    std::string& text = bans.emplace_back(BarrierText(restriction.robots));
    for (const Pass pass : restriction.passes) text += " " + imported.network.edge_name(pass.edge);
  }
  return absl::StrJoin(bans, ", ");
}

TEST(OsmRestrictions, BecomeForbiddenSequences) {
  EXPECT_EQ(Bans(WithRelation("from:w1 via:n2 to:w3", "restriction=no_left_turn")), "all 1_0 3_0");
  EXPECT_EQ(Bans(WithRelation("from:w1 via:n2 to:w3", "restriction=only_left_turn")),
            "all 1_0 1_0, all 1_0 2_1");
  EXPECT_EQ(Bans(WithRelation("from:w2 via:n3 to:w2", "restriction=no_u_turn")),
            "all 2_0 2_0, all 2_1 2_1");
  EXPECT_EQ(Bans(WithRelation("from:w1 via:w2 to:w4", "restriction=no_u_turn")),
            "all 1_0 2_1 2_0 4_0");
  EXPECT_EQ(Bans(WithRelation("from:w1 via:w3 to:w5", "restriction=only_straight_on")),
            "all 1_0 1_0, all 1_0 2_1, all 1_0 3_0 3_0");
  EXPECT_EQ(Bans(WithRelation("from:w1 from:w2 via:n2 to:w3", "restriction=no_entry")),
            "all 1_0 3_0, all 2_1 3_0");
}

TEST(OsmRestrictions, HoldForTheirOwnKindOfVehicle) {
  const auto bans = [](const char* tags, OsmProfile profile) {
    return Bans(WithRelation("from:w1 via:n2 to:w3", tags, profile));
  };
  EXPECT_EQ(bans("restriction=no_left_turn except=bus;motorcar", OsmProfile::kDrive), "");
  EXPECT_EQ(bans("restriction:hgv=no_left_turn", OsmProfile::kDrive), "");
  EXPECT_EQ(bans("restriction=no_left_turn", OsmProfile::kWalk), "transport 1_0 3_0");
  EXPECT_EQ(bans("restriction=no_left_turn except=bicycle", OsmProfile::kCycle),
            "transport 1_0 3_0");
  EXPECT_EQ(bans("restriction:bicycle=no_left_turn", OsmProfile::kCycle), "coverage 1_0 3_0");
  EXPECT_EQ(bans("restriction:motorcar=no_left_turn", OsmProfile::kDrive), "all 1_0 3_0");
}

TEST(OsmRestrictions, ThatAreNotObeyedAreCounted) {
  for (const char* tags :
       {"restriction:conditional=no_left_turn@(Mo)", "restriction=no_left_turn hour_on=7",
        "restriction=no_right_turn_on_red"}) {
    const Imported imported = WithRelation("from:w1 via:n2 to:w3", tags);
    EXPECT_EQ(Bans(imported) + Warnings(imported),
              "plans will not obey 1 conditional turn restriction");
  }
  for (const char* members : {"from:w1 via:n2", "from:w1 via:n2 to:w4", "from:w1 via:w4 to:w5"}) {
    EXPECT_THAT(Warnings(WithRelation(members, "restriction=no_left_turn")),
                HasSubstr("1 broken turn restriction"))
        << members;
  }
  EXPECT_EQ(Warnings(WithRelation("from:w1 via:n2 to:w77", "restriction=only_left_turn")), "");
}

TEST(OsmBarriers, StopEachProfileByKindAndAccess) {
  const auto stopped = [](const char* tags, OsmProfile profile) -> std::string {
    return BarrierText(
        LoadText(OsmXml(WayXml(1, {1, 2, 3}), tags), ForProfile(profile)).network.barrier(1));
  };
  EXPECT_EQ(stopped("barrier=bollard", OsmProfile::kDrive), "all");
  EXPECT_EQ(stopped("barrier=bollard", OsmProfile::kWalk), "transport");
  EXPECT_EQ(stopped("barrier=bollard motor_vehicle=destination", OsmProfile::kDrive), "");
  EXPECT_EQ(stopped("barrier=stile", OsmProfile::kCycle), "all");
  EXPECT_EQ(stopped("barrier=gate", OsmProfile::kDrive), "");
  EXPECT_EQ(stopped("barrier=gate access=private foot=yes", OsmProfile::kWalk), "transport");
  EXPECT_EQ(stopped("barrier=gate foot=no", OsmProfile::kWalk), "coverage");
}

TEST(OsmTags, MeanTheSameInEveryFormat) {
  const std::vector<std::pair<std::string, std::string>> meanings = {
      {"motor_vehicle=agricultural;forestry", "restricted"},
      {"motor_vehicle=agricultural;delivery", ""},
      {"access=permit", "restricted"},
      {"access=restricted", "restricted"},
      {"access=taxi", "restricted"},
      {"service=emergency_access", "restricted"},
      {"impassable=yes", "restricted"},
      {"access=private", "restricted"},
      {"motor_vehicle:backward=no", "east"},
      {"vehicle:forward=no", "west"},
      {"oneway:vehicle=yes", "east"},
      {"junction=roundabout", "east"},
      {"oneway=-1", "west"},
      {"oneway=alternating", ""},
      {"oneway=reversible", ""}};
  for (const auto& [tag, meaning] : meanings) {
    const std::pair<std::string, std::string> parts = absl::StrSplit(tag, '=');
    const std::string json =
        absl::StrCat(R"("highway":"primary",")", parts.first, R"(":")", parts.second, "\"");
    std::vector<std::string> files = {
        OsmXml(WayXml(1, {1, 2}, "highway=primary " + tag)),
        R"({"elements":[{"type":"way","id":1,"geometry":[{"lat":0,"lon":0},{"lat":0,"lon":0.001}],"tags":{)" +
            json + "}}]}",
        absl::StrCat("osmid,highway,", parts.first, ",lon1,lat1,lon2,lat2\n1,primary,",
                     parts.second, ",0,0,0.001,0\n"),
        absl::StrCat("highway,other_tags,lon1,lat1,lon2,lat2\nprimary,\"\"\"", parts.first,
                     "\"\"=>\"\"", parts.second, "\"\"\",0,0,0.001,0\n")};
    if (tag == "access=private" || tag == "junction=roundabout" || tag == "oneway=reversible") {
      files.push_back(R"({"type":"Feature","properties":{"@id":"way/1",)" + json +
                      R"(},"geometry":{"type":"LineString","coordinates":[[0,0],[0.001,0]]}})");
    }
    for (const std::string& file : files) {
      const Network network = LoadText(file).network;
      const Edge& edge = network.edge(0);
      const char* heading =
          network.position(edge.source).x < network.position(edge.target).x ? "east" : "west";
      EXPECT_EQ(absl::StrCat(edge.required ? "" : "restricted", edge.oneway ? heading : ""),
                meaning)
          << file;
      EXPECT_EQ(edge.transport == Access::kClosed,
                meaning == "restricted" || tag == "oneway=reversible")
          << file;
      EXPECT_THAT(network.credit(), HasSubstr("OpenStreetMap"));
    }
  }
}

TEST(OsmEncodings, EditorsAndOverpassAreUnderstood) {
  const Imported edited = LoadText(OsmXml(
      WayXml(1, {1, 2}, "highway=primary name=Mill") +
      "<way id='2' action='delete'><nd ref='2'/><nd ref='3'/><tag k='highway' v='primary'/></way>"
      "<relation id='3'><member type='way' ref='1' role=''><nd lat='0' "
      "lon='0'/></member></relation>"
      "<remark>runtime error: Query timed out</remark>"));
  EXPECT_EQ(Describe(edited), "1_0:1-2=111.195");
  EXPECT_EQ(edited.network.street_name(0), "Mill");
  EXPECT_THAT(Warnings(edited), HasSubstr("the file says that it is incomplete: runtime error"));

  const Imported json = LoadText(R"({"osm3s": {"a": [1]}, "elements": [
      {"type": "way", "id": 7, "nodes": [1, 2], "tags": {"highway": "primary"}},
      {"type": "node", "id": 1, "lat": 0, "lon": 0}, {"type": "node", "id": 2, "lat": 0.001, "lon": 0}],
      "remark": "runtime error: out of memory"})");
  EXPECT_EQ(Describe(json), "7_0:1-2=111.195");
  EXPECT_THAT(Warnings(json), HasSubstr("incomplete"));
  EXPECT_THAT(
      Refusal(
          R"({"elements": [{"type": "area"}, {"type": "node", "id": 1, "lat": "0", "lon": 0}]})"),
      HasSubstr("elements[1]: type must be number"));
  EXPECT_THAT(Refusal(R"({"elements": [{"type": "node", "id": 1)"), HasSubstr("line 1"));
}

TEST(OsmProfiles, ReadOtherLinesAndAreNamedWhereOnlyTheyFindAny) {
  for (const auto& [tags, profile, name] :
       {std::tuple("power=line", OsmProfile::kPower, "to power"),
        {"man_made=pipeline", OsmProfile::kPipeline, "to pipeline"},
        {"railway=rail", OsmProfile::kRailway, "to railway"}}) {
    const std::string xml =
        OsmXml(WayXml(1, {1, 2, 3}, tags) + WayXml(2, {3, 4}, "railway=abandoned"));
    EXPECT_NEAR(LengthM(LoadText(xml, ForProfile(profile))), 222.39, 0.01);
    EXPECT_THAT(Refusal(xml), HasSubstr(name));
  }
}

}  // namespace
}  // namespace linecover
