// What the end-to-end tests cannot reach cheaply: limits and odd bytes.

#include <gmock/gmock.h>
#include <google/protobuf/text_format.h>
#include <gtest/gtest.h>

#include <memory>
#include <set>
#include <string>
#include <vector>

#include "google/rpc/error_details.pb.h"
#include "google/rpc/status.pb.h"
#include "server/convert/clean_text.h"
#include "server/convert/graph_conversion.h"
#include "server/convert/plan_conversion.h"
#include "server/handlers/handlers.h"
#include "server/rpc/wire_status.h"
#include "server/store/ids.h"

namespace linecover {
namespace {

using testing::ElementsAre;
using testing::EndsWith;
using testing::FieldsAre;

constexpr size_t kDefaultClientLimit = 4 << 20;

template <typename Message>
Message Parse(const std::string& text) {
  Message message;
  EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(text, &message));
  return message;
}

// One edge, "a", which also has `properties`.
Network OneEdge(const std::string& properties = "") {
  const std::string vertices = R"(vertices { id: "u" position { x: 1 } }
                                  vertices { id: "v" position { x: 2 } })";
  const std::string edge = R"(edges { id: "a" source: "u" target: "v" )" + properties + "}";
  return NetworkOf(Parse<v1::LoadGraphRequest>(vertices + edge), {}).value();
}

// One region of `tours` tours, each of `steps` steps.
Plan PlanOf(Network network, int tours, int steps) {
  Plan plan;
  plan.network = std::make_shared<Network>(std::move(network));
  plan.stage = Stage::kToured;
  Tour tour;
  tour.steps.assign(steps, {0, 0, 1, false, Action::kCover, 1000, 1});
  tour.length = tour.cover_length = tour.energy = 1000;
  plan.regions.emplace_back().depot = 0;
  plan.regions[0].tours.assign(tours, tour);
  return plan;
}

TEST(GraphId, ChangesWithEveryPropertyAndWithNothingElse) {
  std::set<std::string> ids;
  const std::vector<std::string> variants = {"",
                                             "length_m: 5",
                                             "required: false",
                                             "oneway: true transport: ACCESS_BOTH",
                                             "transport: ACCESS_CLOSED",
                                             "demand: 1",
                                             "road_class: 'path'",
                                             "length_m: 5 shape { x: 1.5 }",
                                             "forward { cover_time: 2 }",
                                             "backward { cover_time: 2 }",
                                             "forward { cover_energy: 2 }",
                                             "forward { travel_time: 2 }",
                                             "forward { travel_energy: 2 }"};
  for (const std::string& variant : variants) ids.insert(GraphId(OneEdge(variant)));
  EXPECT_EQ(ids.size(), variants.size());
  EXPECT_EQ(GraphId(OneEdge()), GraphId(OneEdge("required: true forward { cover_time: 1 }")));
}

TEST(Summary, FitsADefaultClientAndSaysWhatItCut) {
  StoredPlan stored{"p", "g", PlanOf(OneEdge(), 120'000, 1)};
  stored.plan.skipped.assign(101, {0, SkipReason::kClosed});
  const v1::Plan summary = ToProto(stored, v1::PLAN_VIEW_UNSPECIFIED);
  EXPECT_LT(summary.ByteSizeLong(), kDefaultClientLimit);
  EXPECT_THAT(summary.truncated_fields(), ElementsAre("regions.tours", "skipped_edges"));
  EXPECT_EQ(summary.metrics().skipped_edge_count(), 101);

  const v1::Plan full = ToProto(stored, v1::PLAN_VIEW_FULL);
  EXPECT_EQ(full.regions(0).tours_size(), 120'000);
  EXPECT_TRUE(full.truncated_fields().empty());
}

TEST(ListSteps, ShortensPagesOfHeavyGeometryAndLosesNoStep) {
  std::string shape;
  for (int i = 0; i < 2000; ++i) shape += "shape { x: 1.5 y: 0.5 }";
  SharedStore shared_store(MakeMemoryArchive(), {});
  const Store store(shared_store);
  Leases leases(std::chrono::seconds(1));
  v1::ListStepsRequest request;
  request.set_plan_id(store.PutPlan({NewPlanId(), "g", PlanOf(OneEdge(shape), 3, 50)}).value()->id);
  request.set_include_geometry(true);
  int steps = 0;
  int pages = 0;
  do {
    const v1::ListStepsResponse page = Handle(request, {store, leases}).value();
    EXPECT_LT(page.ByteSizeLong(), kDefaultClientLimit);
    for (const v1::Step& step : page.steps()) EXPECT_EQ(step.start_s(), steps++ % 50);
    request.set_page_token(page.next_page_token());
    ++pages;
  } while (!request.page_token().empty());
  EXPECT_EQ(steps, 150);
  EXPECT_EQ(pages, 2);  // 150 steps × 2,002 points × 20 bytes = 6 MB.
}

TEST(RequestConversion, KeepsEveryFieldThereAndBack) {
  const auto asked = Parse<v1::Plan>(R"(
    fleet {
      team_count: 1 robot_count: 2 range_m: 3 speed_mps: 4 travel_speed_mps: 5
      transport_speed_mps: 6 cover_energy_ratio: 7 payload: 8 reserve_fraction: 9 recharge_s: 10
      setup_s: 11 u_turn_s: 12 base { vertex_id: "b" } returns: false ignore_oneway: true
      travel: TRAVEL_STRAIGHT transport_travel: TRAVEL_ON_NETWORK charge_time_s: 26
      teams {}
      teams {
        robot_count: 0 range_m: 13 speed_mps: 14 transport_speed_mps: 15 returns: true
        base { point { x: 1 y: 2 } } finish { vertex_id: "f" } charge_time_s: 0
      }
    }
    scope {
      cover {}
      closed { edge_ids: "e" road_classes: "c" polygons { rings { points { x: 3 y: 4 } } } }
      both_directions: true
    }
    depots { fixed { vertex_id: "d" } candidates { point {} } }
    options {
      method: METHOD_BGP_MEM objective: OBJECTIVE_TOTAL_DISTANCE time_limit_s: 0 work_budget: 16
      seed: 17 region_count: 18 max_skipped_fraction: 0
      paper { alpha: 19 beta: 20 epsilon: 21 eta1: 22 eta2: 23 tau1: 24 tau2: 25 }
    })");
  std::vector<Fault> faults;
  v1::Plan echoed;
  SetRequest(RequestOf(asked, faults), echoed);
  EXPECT_TRUE(faults.empty());
  EXPECT_EQ(echoed.DebugString(), asked.DebugString());
}

TEST(RequestConversion, ReadsEachRobotsState) {
  std::vector<Fault> faults;
  const Situation situation = FromProto(Parse<v1::Situation>(R"(
    robots { team: 1 robot: 2 lost: true lost_s: 0 }
    robots { team: 3 robot: 4 position { vertex_id: "v" } charge: 0 }
    robots { aboard: true position {} })"),
                                        faults);
  const std::vector<RobotState>& robots = situation.robots;
  ASSERT_EQ(robots.size(), 3);
  EXPECT_THAT(robots[0], FieldsAre(1, 2, true, 0.0, std::nullopt, false, std::nullopt));
  EXPECT_THAT(robots[1], FieldsAre(3, 4, false, std::nullopt, Place("v"), false, 0.0));
  EXPECT_TRUE(robots[2].aboard);
  ASSERT_EQ(faults.size(), 1);
  EXPECT_EQ(faults[0].field, "situation.robots[2].position");
}

TEST(WireStatus, HoldsTheFirstFaultsAndCountsTheRest) {
  const WireStatus wire = ToWire(ToStatus(std::vector<Fault>(500, {"edges[0]", "is \xFF bad"})));
  google::rpc::Status status;
  google::rpc::BadRequest request;
  ASSERT_TRUE(status.ParseFromString(wire.details) && status.details(0).UnpackTo(&request));
  EXPECT_EQ(status.message(), wire.message);
  EXPECT_EQ(request.field_violations(0).description(), "is ? bad");
  const int left_out = 500 - request.field_violations_size();
  EXPECT_THAT(wire.message, EndsWith("\nand " + std::to_string(left_out) + " more faults"));
}

TEST(Text, IsCutBetweenCharacters) {
  EXPECT_EQ(CleanText("ééééé", 10), "ééééé");
  EXPECT_EQ(CleanText("ééééé", 8), "éé...");
}

}  // namespace
}  // namespace linecover
