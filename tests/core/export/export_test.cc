#include "core/export/export.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <zlib.h>

#include <memory>
#include <nlohmann/json.hpp>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "core/export/csv_writer.h"
#include "core/export/features.h"
#include "core/export/markup.h"
#include "core/export/sheet.h"
#include "core/export/style.h"
#include "core/graph/network_builder.h"

namespace linecover {
namespace {

using Json = nlohmann::json;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

EdgeInput EdgeBetween(std::string name, VertexId source, VertexId target) {
  EdgeInput edge;
  edge.name = std::move(name);
  edge.source = source;
  edge.target = target;
  edge.length_m = 10;
  return edge;
}

// Vertices u, v and w at x = 0, 10 and 20, with `edges`.
Network NetworkWith(Frame frame, const std::vector<EdgeInput>& edges) {
  NetworkBuilder builder(frame);
  double x = 0;
  for (const char* name : {"u", "v", "w"}) {
    EXPECT_TRUE(builder.AddVertex(name, Point{std::exchange(x, x + 10), 0.5}).ok());
  }
  for (const EdgeInput& edge : edges) EXPECT_TRUE(builder.AddEdge(edge).ok());
  return std::move(builder).Build().value();
}

// The team drives from u to v along "a". Its second robot covers the bent "b" to w and flies back.
Plan SmallPlan(Frame frame) {
  EdgeInput bent = EdgeBetween("b", 2, 1);
  if (frame != Frame::kUnplaced) bent.shape = {{17, 1}, {13, 1}};
  Plan plan;
  plan.network = std::make_shared<Network>(NetworkWith(frame, {EdgeBetween("a", 0, 1), bent}));
  Region& region = plan.regions.emplace_back();
  region.depot = 1;
  region.edges = {1};
  region.team = 0;
  Tour& tour = region.tours.emplace_back();
  tour.robot = 1;
  tour.start_s = 1;
  tour.steps = {{1, 1, 2, true, Action::kCover, 10'000, 5},
                {kNone, 2, 1, false, Action::kTravel, 10'000, 2.5}};
  Itinerary& team = plan.teams.emplace_back();
  team.base = 0;
  team.robot_count = 2;
  team.regions = {0};
  team.drives = {{{{0, 0, 1, false, Action::kDrive, 10'000, 1}}, 0},
                 {{{0, 1, 0, true, Action::kDrive, 10'000, 1}}, 8.5}};
  plan.skipped = {{0, SkipReason::kBeyondRange}};
  return plan;
}

std::string Cell(const std::string& text) {
  CsvWriter csv;
  csv.Text(text);
  return std::move(csv).Finish();
}

std::vector<std::string> KindsOf(const Json& collection) {
  std::vector<std::string> kinds;
  for (const Json& feature : collection["features"]) kinds.push_back(feature["properties"]["kind"]);
  return kinds;
}

TEST(CsvWriter, KeepsFormulasAsText) {
  for (const std::string text : {"=1+1", "+a", "-1-1", "@x", "-", "-1.2.3", "'=x", "''-5"}) {
    EXPECT_EQ(Cell(text), "'" + text);
  }
  EXPECT_EQ(Cell("\tx"), "\"'\tx\"");
  EXPECT_EQ(Cell("\rx"), "\"'\rx\"");
}

TEST(CsvWriter, LeavesNumbersAndPlainTextAlone) {
  for (const std::string text : {"-12", "+1.5", "007", "a=b", "'tis", "'", ""}) {
    EXPECT_EQ(Cell(text), text);
  }
}

TEST(CsvWriter, QuotesSeparatorsAndOuterSpaces) {
  EXPECT_EQ(Cell("a,\"b\""), "\"a,\"\"b\"\"\"");
  for (const std::string text : {"a\nb", "a;=1", " a", "a ", "a\u00A0"}) {
    EXPECT_EQ(Cell(text), '"' + text + '"');
  }
}

TEST(EdgeList, HasOnlyTheColumnsThatTheNetworkNeeds) {
  EXPECT_EQ(WriteEdgeList(NetworkWith(Frame::kUnplaced, {EdgeBetween("a", 0, 1)})).value(),
            "id,source,target,length_m,required,oneway\na,u,v,10.000,1,0\n");
  EXPECT_THAT(WriteEdgeList(NetworkWith(Frame::kPlanar, {EdgeBetween("a", 0, 1)})).value(),
              HasSubstr("oneway,source_x,source_y,target_x,target_y\na,u,v,10.000,1,0,0,0.5,10,"));
}

TEST(EdgeList, HoldsEveryPropertyOfAnEdge) {
  EdgeInput rich = EdgeBetween("b", 1, 2);
  rich.length_m = 0.05;
  rich.required = false;
  rich.oneway = true;
  rich.transport = Access::kBackward;
  rich.demand = 2.5;
  rich.road_class = "path";
  rich.shape = {{15, -1e-7}};
  rich.effort[1].travel_energy = 1.1F;
  EXPECT_EQ(WriteEdgeList(NetworkWith(Frame::kGeographic, {EdgeBetween("a", 0, 1), rich})).value(),
            "id,source,target,length_m,required,oneway,source_lon,source_lat,target_lon,target_lat,"
            "road_class,demand,transport,WKT,travel_energy_backward\n"
            "a,u,v,10.000,1,0,0,0.5,10,0.5,,0,both,\"LINESTRING (0 0.5, 10 0.5)\",1\n"
            "b,v,w,0.050,0,1,10,0.5,20,0.5,path,2.5,backward,"
            "\"LINESTRING (10 0.5, 15 -0.0000001, 20 0.5)\",1.1\n");
}

TEST(StepsTable, ListsATeamsDayInOrder) {
  EXPECT_EQ(
      WriteStepsTable(SmallPlan(Frame::kUnplaced)).value(),
      "team,region,robot,tour,edge_id,from,to,action,length_m,start_s,duration_s,day,name,kerb\n"
      "1,1,,,a,u,v,drive,10.000,0.000,1.000,1,,\n"
      "1,1,2,1,b,v,w,cover,10.000,1.000,5.000,1,,\n"
      "1,1,2,1,,w,v,travel,10.000,6.000,2.500,1,,\n"
      "1,,,,a,v,u,drive,10.000,8.500,1.000,1,,\n");
}

TEST(StepsTable, NeedsToursButNotTeams) {
  Plan plan = SmallPlan(Frame::kUnplaced);
  plan.teams.clear();
  plan.stage = Stage::kToured;
  EXPECT_THAT(WriteStepsTable(plan).value(), HasSubstr("day,name,kerb\n,1,2,1,b,v,w,cover"));
  plan.stage = Stage::kPartitioned;
  EXPECT_TRUE(absl::IsFailedPrecondition(WriteStepsTable(plan).status()));
}

TEST(GeoJson, SetsCoverApartFromTravelAndFollowsTheDirectionOfTravel) {
  const Json json = Json::parse(WriteGeoJson(SmallPlan(Frame::kGeographic)).value());
  ASSERT_THAT(KindsOf(json), ElementsAre("region", "depot", "drive", "travel", "cover", "drive",
                                         "skipped", "base"));
  const Json& cover = json["features"][4];
  EXPECT_EQ(cover["geometry"]["coordinates"], Json::parse("[[[10,0.5],[13,1],[17,1],[20,0.5]]]"));
  EXPECT_EQ(cover["properties"]["robot"], 2);
  EXPECT_EQ(json["features"][3]["geometry"]["coordinates"], Json::parse("[[[20,0.5],[10,0.5]]]"));
  EXPECT_EQ(json["features"][6]["properties"]["reason"], Describe(SkipReason::kBeyondRange));
}

TEST(GeoJson, ShowsAPartitionAlone) {
  Plan plan = SmallPlan(Frame::kPlanar);
  plan.stage = Stage::kPartitioned;
  plan.teams.clear();
  plan.regions[0].tours.clear();
  plan.regions[0].team = kNone;
  const Json json = Json::parse(WriteGeoJson(plan).value());
  EXPECT_THAT(KindsOf(json), ElementsAre("region", "depot", "skipped"));
  EXPECT_FALSE(json["features"][0]["properties"].contains("team"));
  EXPECT_EQ(json["frame"], "planar");
}

TEST(GeoJson, KeepsIdsAsTextAndNeedsCoordinates) {
  const std::vector edges = {EdgeBetween("a,\"b\"\n\\", 0, 1)};
  const Json json = Json::parse(WriteGeoJson(NetworkWith(Frame::kGeographic, edges)).value());
  EXPECT_EQ(json["features"][0]["properties"]["id"], edges[0].name);
  EXPECT_TRUE(absl::IsFailedPrecondition(WriteGeoJson(SmallPlan(Frame::kUnplaced)).status()));
}

TEST(Waypoints, ShareAStepsTimeAmongItsPoints) {
  // The pieces of "b" are √9.25, 4 and √9.25 long, so the first is 0.30164 of its 5 s and 10 m.
  EXPECT_EQ(WriteWaypoints(SmallPlan(Frame::kPlanar), {.robot = 2}).value(),
            "team,region,robot,tour,time_s,x,y,action,distance_m,edge_id,vertex_id,day\n"
            "1,1,2,1,1.000,10,0.5,start,0.000,,v,1\n"
            "1,1,2,1,2.508,13,1,cover,3.016,b,,1\n"
            "1,1,2,1,4.492,17,1,cover,6.984,b,,1\n"
            "1,1,2,1,6.000,20,0.5,cover,10.000,b,w,1\n"
            "1,1,2,1,8.500,10,0.5,travel,20.000,,v,1\n");
}

TEST(Gpx, MarksWhereCoveringAndTravelStart) {
  EXPECT_THAT(WriteGpx(SmallPlan(Frame::kGeographic)).value(), HasSubstr(R"(<trkseg>
<trkpt lat="0.5" lon="10"><type>cover</type></trkpt>
<trkpt lat="1" lon="13"/>
<trkpt lat="1" lon="17"/>
<trkpt lat="0.5" lon="20"><type>travel</type></trkpt>
<trkpt lat="0.5" lon="10"/>
</trkseg>)"));
}

TEST(Part, HoldsOnlyItsOwnWork) {
  const Plan plan = SmallPlan(Frame::kGeographic);
  const auto kinds = [&](Part part) { return KindsOf(Json::parse(*WriteGeoJson(plan, part))); };
  EXPECT_THAT(kinds({.team = 1}),
              ElementsAre("region", "depot", "drive", "travel", "cover", "drive", "base"));
  EXPECT_THAT(kinds({.robot = 2}), ElementsAre("depot", "travel", "cover"));
  EXPECT_THAT(kinds({.robot = 1}), ElementsAre());
  EXPECT_EQ(FaultsOf(WriteGeoJson(plan, {.robot = 3}).status()).at(0).field, "robot");
}

// Only the third robot is left. It flies back from w, while the team drives up a little later.
Plan ResumedPlan() {
  Plan plan = SmallPlan(Frame::kGeographic);
  plan.skipped.clear();
  plan.regions[0].edges.clear();
  Tour& tour = plan.regions[0].tours[0];
  const Step last = tour.steps.front();
  tour.steps.erase(tour.steps.begin());
  tour.robot = 2;
  tour.resumed = true;
  tour.start_charge = 0.5;
  tour.end_charge = 0.25;
  Itinerary& team = plan.teams[0];
  team.robot_count = 1;
  team.drives[0].start_s = 0.5;
  team.start = TeamStart{
      .start_s = 0.5,
      .robots = {{.status = RobotStatus::kLost},
                 {.status = RobotStatus::kStranded, .vertex = 0},
                 {.status = RobotStatus::kOut, .vertex = 2, .start_s = 1, .last_step = last}}};
  return plan;
}

TEST(Replan, KeepsItsRobotsNumbersAndItsLateStarts) {
  const Plan plan = ResumedPlan();
  EXPECT_THAT(WriteStepsTable(plan).value(),
              HasSubstr("day,name,kerb\n1,1,,,a,u,v,drive,10.000,0.500,1.000,1,,\n"
                        "1,1,3,1,,w,v,travel,10.000,1.000,2.500,1,,\n"));
  EXPECT_THAT(KindsOf(Json::parse(WriteGeoJson(plan).value())),
              ElementsAre("depot", "drive", "travel", "drive", "base"));
  EXPECT_THAT(KindsOf(Json::parse(WriteGeoJson(plan, {1, 3}).value())),
              ElementsAre("depot", "travel"));
  EXPECT_THAT(KindsOf(Json::parse(WriteGeoJson(plan, {1, 1}).value())), ElementsAre());
  EXPECT_EQ(FaultsOf(WriteGeoJson(plan, {1, 4}).status()).at(0).field, "robot");
}

TEST(Replan, CanBeWrittenWithNoRegions) {
  Plan plan = ResumedPlan();
  plan.regions.clear();
  plan.teams[0].regions.clear();
  plan.teams[0].drives.assign(1, {});
  for (const Part part : {Part{}, Part{1, 3}}) {
    for (const absl::StatusOr<std::string>& file :
         {WriteStepsTable(plan, part), WriteWaypoints(plan, part), WriteGeoJson(plan, part),
          WriteGpx(plan, part), WriteKml(plan, part), WriteSvg(plan, part),
          WriteHtml(plan, part)}) {
      EXPECT_TRUE(file.ok()) << file.status();
    }
  }
}

TEST(Charges, StandWithATourButNotWithADrive) {
  const Plan plan = ResumedPlan();
  const Json features = Json::parse(WriteGeoJson(plan).value())["features"];
  EXPECT_FALSE(features[1]["properties"].contains("start_charge"));
  EXPECT_EQ(features[2]["properties"]["start_charge"], 0.5);
  EXPECT_EQ(features[2]["properties"]["end_charge"], 0.25);
  EXPECT_THAT(WriteKml(plan).value(), HasSubstr(R"(<SimpleData name="end_charge">0.25<)"));
  EXPECT_THAT(WriteGpx(plan).value(), HasSubstr("<linecover:start_charge>0.5<"));
}

TEST(Writers, GiveUpWhenCancelled) {
  const Plan plan = SmallPlan(Frame::kGeographic);
  std::stop_source source;
  source.request_stop();
  Context context;
  context.cancel = source.get_token();
  for (const absl::StatusOr<std::string>& file :
       {WriteStepsTable(plan, {}, context), WriteWaypoints(plan, {}, context),
        WriteGeoJson(plan, {}, context), WriteGpx(plan, {}, context), WriteKml(plan, {}, context),
        WriteSvg(plan, {}, context), WriteHtml(plan, {}, {}, context),
        WriteEdgeList(*plan.network, context), WriteGeoJson(*plan.network, context),
        Gzip("a", context)}) {
    EXPECT_TRUE(absl::IsCancelled(file.status()));
  }
}

TEST(Antimeridian, CutsALineWhereItCrosses) {
  EXPECT_THAT(CutAtAntimeridian(Frame::kGeographic, {{{179, 0}, {-177, 8}, {179, 12}}}),
              ElementsAre(Polyline{{179, 0}, {180, 2}}, Polyline{{-180, 2}, {-177, 8}, {-180, 11}},
                          Polyline{{180, 11}, {179, 12}}));
  EXPECT_EQ(CutAtAntimeridian(Frame::kPlanar, {{{179, 0}, {-177, 8}}}).size(), 1);
}

// A plan with no work, on one edge from `a` to `b`.
Plan IdlePlan(Frame frame, Point a, Point b, const Backdrop& backdrop = {}) {
  NetworkBuilder builder(frame);
  EXPECT_TRUE(builder.AddVertex("a", a).ok() && builder.AddVertex("b", b).ok());
  EXPECT_TRUE(builder.AddEdge(EdgeBetween("e", 0, 1)).ok());
  builder.SetBackdrop(backdrop);
  Plan plan;
  plan.network = std::make_shared<Network>(std::move(builder).Build().value());
  return plan;
}

TEST(Sheet, StaysInOnePieceAcrossTheAntimeridian) {
  const Plan plan = IdlePlan(Frame::kGeographic, {179.5, 60}, {-179.5, 60});
  const Sheet sheet(plan, {}, {});
  EXPECT_NEAR(sheet.size().x, 111'319.5, 0.1);  // A degree of the equator.
  EXPECT_EQ(sheet.Place({179.5, 60}).x, 0);
  EXPECT_NEAR(sheet.ground_scale(), 0.5, 1e-6);
}

TEST(Sheet, HasYUpUnlessThatMirrorsTheBackdrop) {
  const auto place = [](const Backdrop& backdrop) {
    return Sheet(IdlePlan(Frame::kPlanar, {0, 0}, {8, 4}, backdrop), {}, {}).Place({2, 1});
  };
  EXPECT_EQ(place({}), (Point{2, 3}));
  EXPECT_EQ(place({"png", {0, 4}, {8, 4}, {0, 0}}), (Point{2, 3}));
  EXPECT_EQ(place({"png", {8, 0}, {0, 0}, {8, 4}}), (Point{2, 3}));  // Turned by half.
  EXPECT_EQ(place({"png", {0, 0}, {8, 0}, {0, 4}}), (Point{2, 1}));
}

TEST(Style, CreditsOpenStreetMapOnlyForItsKindOfEdges) {
  const auto credit = [](const char* name, const char* road_class) {
    EdgeInput edge = EdgeBetween(name, 0, 1);
    edge.road_class = road_class;
    return CreditOf(NetworkWith(Frame::kGeographic, {edge}));
  };
  EXPECT_THAT(credit("4045243_0", "residential"), HasSubstr("OpenStreetMap"));
  EXPECT_EQ(credit("17", "residential"), "");
  EXPECT_EQ(credit("17_1", "110 kV"), "");
}

TEST(Markup, EscapesWhatXmlWouldChangeOrRefuse) {
  EXPECT_EQ(EscapeMarkup("<a>&\"é\r\x01\uFFFF"), "&lt;a&gt;&amp;&quot;é&#13;\uFFFD\uFFFD");
}

TEST(Tiles, NeedOneHostAndOnlyKnownFields) {
  const auto count_faults = [](const std::string& url) {
    std::vector<Fault> faults;
    CheckTiles({url, "credit"}, faults);
    return faults.size();
  };
  EXPECT_EQ(count_faults("https://tiles.example:8443/{z}/{x}/{y}.png?key=a&b"), 0);
  for (const std::string start :
       {"", "file:///", "https:///", "https://{s}.example/", "https://*/", "https://a@b/",
        "https://a;b/", "https://a:99999/", "https://a/ ", "https://a/{key}/", "https://a\"/"}) {
    EXPECT_EQ(count_faults(start + "{z}/{x}/{y}"), 1) << start;
  }
  EXPECT_EQ(count_faults("https://tiles.example/{z}/{x}"), 1);
}

TEST(Gzip, InflatesToTheSameBytes) {
  std::mt19937 random(1);
  std::string bytes(2'500'000, 0);  // Several pieces, which do not shrink.
  for (char& byte : bytes) byte = static_cast<char>(random());
  std::string packed = Gzip(bytes).value();
  EXPECT_THAT(packed, StartsWith("\x1f\x8b"));

  std::string unpacked(bytes.size(), 0);
  z_stream stream{};
  ASSERT_EQ(inflateInit2(&stream, MAX_WBITS + 16), Z_OK);
  stream.next_in = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_in = packed.size();
  stream.next_out = reinterpret_cast<Bytef*>(unpacked.data());
  stream.avail_out = unpacked.size();
  EXPECT_EQ(inflate(&stream, Z_FINISH), Z_STREAM_END);
  inflateEnd(&stream);
  EXPECT_TRUE(unpacked == bytes);
}

}  // namespace
}  // namespace linecover
