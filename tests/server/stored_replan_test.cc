// A re-plan's start, charges and base warning, in the store and in replies.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/graph/network_builder.h"
#include "linecover/storage/v1/storage.pb.h"
#include "server/convert/plan_conversion.h"
#include "server/store/codec.h"

namespace linecover {
namespace {

using testing::ElementsAre;

std::shared_ptr<const Network> Street(const std::string& far_end = "v", Presets presets = {}) {
  NetworkBuilder builder(Frame::kUnplaced);
  EXPECT_TRUE(builder.AddVertex("u", {}).ok() && builder.AddVertex(far_end, {}).ok());
  EdgeInput edge;
  edge.name = "a";
  edge.source = 0;
  edge.target = 1;
  edge.length_m = 5000;
  EXPECT_TRUE(builder.AddEdge(edge).ok());
  builder.SetPresets(presets);
  return std::make_shared<Network>(std::move(builder).Build().value());
}

// Robot 1 is lost, 2 is stranded, 3 is on board, and 4 comes back from v.
StoredPlan Resumed() {
  Plan plan;
  plan.network = Street();
  Region& region = plan.regions.emplace_back();
  region.depot = 0;
  region.team = 0;
  region.tours = {{.robot = 3,
                   .steps = {{0, 1, 0, true, Action::kTravel, 5'000'000, 2500}},
                   .start_s = 7,
                   .energy = 5'000'000,
                   .start_charge = 0.7,
                   .end_charge = 0,
                   .charging_start_s = 1,
                   .charging_s = 2,
                   .resumed = true}};
  Itinerary& team = plan.teams.emplace_back();
  team.base = 0;
  team.robot_count = 2;
  team.regions = {0};
  team.drives.resize(2);
  team.start =
      TeamStart{.start_s = 3,
                .set_up_s = 0,
                .robots = {{.status = RobotStatus::kLost},
                           {.status = RobotStatus::kStranded, .vertex = 1, .charge = 0},
                           {.ready_s = 60, .charge = 1.0 / 3},
                           {.status = RobotStatus::kOut,
                            .vertex = 1,
                            .start_s = 7,
                            .charge = 0.7,
                            .load = 1500,
                            .last_step = Step{0, 0, 1, false, Action::kCover, 5'000'000, 2500},
                            .orders_changed = true}},
                .cut_off = true,
                .orders_changed = true};
  plan.base_warning = BaseWarning{0, 1, "Start from v, not from u."};
  return {"", "g", std::move(plan)};
}

using Edit = std::function<void(storage::v1::Plan&)>;

std::optional<StoredPlan> Reopened(const StoredPlan& stored, const Edit& edit) {
  storage::v1::Plan message;
  EXPECT_TRUE(message.ParseFromString(EncodePlan(stored)));
  edit(message);
  return DecodePlan(message.SerializeAsString(), stored.plan.network);
}

TEST(ReplanReply, TellsTheStartWithNumbersFromOne) {
  const v1::Plan plan = ToProto(Resumed(), v1::PLAN_VIEW_FULL);
  EXPECT_EQ(
      plan.itineraries(0).start().ShortDebugString(),
      "start_s: 3 set_up_s: 0 robots { robot: 1 status: ROBOT_STATUS_LOST charge: 1 } "
      R"(robots { robot: 2 status: ROBOT_STATUS_STRANDED vertex_id: "v" } )"
      "robots { robot: 3 status: ROBOT_STATUS_ABOARD ready_s: 60 charge: 0.33333333333333331 } "
      R"(robots { robot: 4 status: ROBOT_STATUS_OUT vertex_id: "v" start_s: 7 charge: 0.7 )"
      R"(load: 1.5 last_step { edge_id: "a" from_vertex_id: "u" to_vertex_id: "v" )"
      "action: ACTION_COVER length_m: 5000 start_s: -2493 duration_s: 2500 } "
      "orders_changed: true } cut_off: true orders_changed: true changed_robots: 4 "
      "lost_robots: 1 stranded_robots: 2");
  EXPECT_EQ(ToProto(Resumed(), v1::PLAN_VIEW_SUMMARY).regions(0).tours(0).ShortDebugString(),
            "number: 1 robot: 4 start_s: 7 energy_m: 5000 step_count: 1 start_charge: 0.7 "
            "charging_start_s: 1 charging_s: 2 resumed: true");
  EXPECT_EQ(plan.base_warning().better_base_vertex_id(), "v");
  EXPECT_EQ(ToProto(Review{{}, Resumed().plan}, v1::PLAN_VIEW_SUMMARY).base_warning().DebugString(),
            plan.base_warning().DebugString());
}

TEST(ReplanReply, OfTheLargestFleetFitsADefaultClientAndTellsWhoseOrdersChanged) {
  StoredPlan stored = Resumed();
  stored.plan.network = Street(std::string(40, 'v'));
  TeamStart start = stored.plan.teams[0].start.value_or(TeamStart());
  start.robots = std::vector(256, start.robots.back());
  stored.plan.teams[0].start = start;
  stored.plan.teams = std::vector(256, stored.plan.teams[0]);
  const v1::Plan summary = ToProto(stored, v1::PLAN_VIEW_SUMMARY);
  EXPECT_LT(summary.ByteSizeLong(), 4 << 20);
  EXPECT_THAT(summary.truncated_fields(), ElementsAre("itineraries.start.robots"));
  EXPECT_EQ(summary.itineraries(255).start().changed_robots_size(), 256);
  EXPECT_EQ(ToProto(stored, v1::PLAN_VIEW_FULL).itineraries(255).start().robots_size(), 256);
}

TEST(PlanCodec, KeepsAReplanExactly) {
  const StoredPlan stored = Resumed();
  const StoredPlan back = Reopened(stored, [](storage::v1::Plan&) {}).value_or(StoredPlan());
  ASSERT_EQ(back.graph_id, "g");
  EXPECT_EQ(ToProto(back, v1::PLAN_VIEW_FULL).DebugString(),
            ToProto(stored, v1::PLAN_VIEW_FULL).DebugString());
}

TEST(PlanCodec, RefusesNumbersThatLeadNowhere) {
  using Stored = storage::v1::Plan;
  const auto out = [](Stored& plan) {
    return plan.mutable_teams(0)->mutable_start()->mutable_robots(3);
  };
  const std::vector<Edit> edits = {
      [&](Stored& plan) { out(plan)->set_vertex(2); },
      [&](Stored& plan) { out(plan)->set_vertex(kNone); },
      [&](Stored& plan) { out(plan)->clear_status(); },
      [&](Stored& plan) { out(plan)->mutable_last_step()->set_edges(0, 1); },
      [&](Stored& plan) { out(plan)->mutable_last_step()->clear_backward(); },
      [](Stored& plan) { plan.mutable_regions(0)->mutable_tours(0)->set_robot(4); },
      [](Stored& plan) { plan.mutable_regions(0)->set_team(1); },
      [](Stored& plan) { plan.mutable_teams(0)->set_robot_count(5); },
      [](Stored& plan) { plan.mutable_teams(0)->clear_start(); },
      [](Stored& plan) { plan.mutable_base_warning()->set_base(-1); },
      [](Stored& plan) { plan.mutable_base_warning()->set_better_base(2); }};
  for (size_t i = 0; i < edits.size(); ++i) EXPECT_FALSE(Reopened(Resumed(), edits[i])) << i;
}

TEST(PlanCodec, WorksOutTheChargesOfAPlanThatWasStoredWithoutThem) {
  StoredPlan stored = Resumed();
  const auto charges = [&] {
    const std::optional<StoredPlan> back = Reopened(stored, [](storage::v1::Plan& plan) {
      plan.mutable_regions(0)->mutable_tours(0)->clear_start_charge();
    });
    const Tour tour = back ? back->plan.regions[0].tours[0] : Tour{.steps = {}, .start_charge = -1};
    return std::pair(tour.start_charge, tour.end_charge);
  };
  EXPECT_EQ(charges(), std::pair(1.0, 0.8));
  stored.plan.network = Street("v", {.depot = {}, .payload = {}, .unlimited_range = true});
  EXPECT_EQ(charges(), std::pair(1.0, 1.0));
  Fleet& fleet = stored.plan.request.fleet;
  fleet.range_m = 10'000;
  EXPECT_EQ(charges(), std::pair(1.0, 0.5));
  fleet.teams.emplace_back().range_m = 20'000;
  EXPECT_EQ(charges(), std::pair(1.0, 0.75));
  fleet.teams[0].range_m = std::numeric_limits<double>::infinity();
  EXPECT_EQ(charges(), std::pair(1.0, 1.0));
}

}  // namespace
}  // namespace linecover
