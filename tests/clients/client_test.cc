// What the command line does not use of the C++ client. tests/e2e has the rest.

#include "clients/cpp/client.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <thread>

#include "clients/cli/connection/private_server.h"

namespace linecover {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr char kNobody[] = "unix:/dev/null/nobody";

// A street of 900 m, and three short ones that no road leads to.
v1::LoadGraphRequest Islands() {
  v1::LoadGraphRequest request;
  for (const std::string id : {"main", "x", "y", "z"}) {
    v1::Edge& edge = *request.add_edges();
    edge.set_id(id);
    edge.set_source(id + "1");
    edge.set_target(id + "2");
    edge.set_length_m(id == "main" ? 900 : 5);
  }
  return request;
}

class ClientTest : public testing::Test {
 protected:
  ClientTest() { mission_.set_graph_id(client_.LoadGraph(Islands()).value().graph().id()); }

  std::unique_ptr<cli::PrivateServer> server_ = cli::PrivateServer::Start(/*threads=*/1).value();
  Client client_ = Client::Create({.address = server_->address()}).value();
  v1::PlanMissionRequest mission_;
};

TEST_F(ClientTest, PagesUntilTheVisitorRefuses) {
  v1::ListSkippedEdgesRequest request;
  request.set_plan_id(client_.PlanMission(mission_).value().id());
  request.set_page_size(1);
  std::vector<std::string> seen;
  const absl::Status status = client_.ListSkippedEdges(request, [&](const v1::SkippedEdge& edge) {
    seen.push_back(edge.edge_id());
    return seen.size() < 2 ? absl::OkStatus() : absl::AbortedError("enough");
  });
  EXPECT_EQ(status, absl::AbortedError("enough"));
  EXPECT_THAT(seen, ElementsAre("x", "y"));
}

TEST_F(ClientTest, ListsCues) {
  mission_.mutable_fleet()->set_team_count(1);
  mission_.mutable_fleet()->set_robot_count(1);
  v1::ListCuesRequest request;
  request.set_plan_id(client_.PlanMission(mission_).value().id());
  request.set_robot(1);
  request.set_page_size(1);
  std::vector<double> lengths_m;
  const absl::Status status = client_.ListCues(request, [&](const v1::Cue& cue) {
    lengths_m.push_back(cue.length_m());
    return absl::OkStatus();
  });
  EXPECT_TRUE(status.ok()) << status;
  EXPECT_THAT(lengths_m, ElementsAre(1800, 0));
}

TEST_F(ClientTest, StartsAJobAndWaitsForIt) {
  v1::StartMissionRequest start;
  start.set_graph_id(mission_.graph_id());
  v1::WaitPlanRequest wait;
  wait.set_plan_id(client_.StartMission(start).value().id());
  EXPECT_NE(client_.StartMission(start).value().id(), wait.plan_id());
  EXPECT_EQ(client_.WaitPlan(wait).value().best().total_distance_m(), 1800);
  v1::GetPlanStatusRequest status;
  status.set_plan_id(wait.plan_id());
  EXPECT_EQ(client_.GetPlanStatus(status).value().state(), v1::PLAN_STATE_SUCCEEDED);
}

TEST_F(ClientTest, ReplansWithALostRobot) {
  mission_.mutable_fleet()->set_charge_time_s(60);
  v1::ReplanMissionRequest request;
  request.set_plan_id(client_.PlanMission(mission_).value().id());
  v1::RobotState& robot = *request.mutable_situation()->add_robots();
  robot.set_team(1);
  robot.set_robot(2);
  robot.set_lost(true);
  EXPECT_THAT(client_.ReplanMission(request).value().itineraries(0).start().lost_robots(),
              ElementsAre(2));
}

TEST_F(ClientTest, KeepsFieldFaults) {
  mission_.mutable_fleet()->add_teams()->set_range_m(-1);
  const absl::Status error = client_.PlanMission(mission_).status();
  const std::vector<v1::Fault> faults = FieldFaults(error);
  ASSERT_EQ(faults.size(), 1);
  EXPECT_EQ(faults[0].field(), "fleet.teams[0].range_m");
  EXPECT_EQ(faults[0].description(),
            client_.ReviewMission(mission_).value().faults(0).description());
  EXPECT_FALSE(RequestId(error).empty());
  EXPECT_FALSE(IsTransient(error));
}

TEST_F(ClientTest, ObeysTheLimitsOfOneCall) {
  EXPECT_TRUE(absl::IsDeadlineExceeded(
      client_.PlanMission(mission_, {.timeout = absl::ZeroDuration()}).status()));
  std::stop_source cancel;
  cancel.request_stop();
  EXPECT_TRUE(
      absl::IsCancelled(client_.PlanMission(mission_, {.cancel = cancel.get_token()}).status()));
}

TEST_F(ClientTest, IsSharedByThreads) {
  std::vector<double> lengths(4);
  std::vector<std::jthread> threads;
  threads.reserve(lengths.size());
  for (double& length : lengths) {
    threads.emplace_back(
        [&] { length = client_.PlanMission(mission_).value().metrics().cover_distance_m(); });
  }
  threads.clear();
  EXPECT_THAT(lengths, testing::Each(900));
}

TEST(Client, IsCancelledWhileItWaitsToRetry) {
  std::stop_source cancel;
  ClientOptions options{.address = kNobody, .connect_timeout = absl::Hours(9)};
  options.retry = {.initial_backoff = absl::Hours(1), .max_backoff = absl::Hours(1)};
  options.on_retry = [&](const absl::Status& cause, absl::Duration wait) {
    EXPECT_TRUE(IsTransient(cause));
    EXPECT_GE(wait, absl::Hours(1));
    cancel.request_stop();
  };
  const Client client = Client::Create(options).value();
  EXPECT_TRUE(absl::IsCancelled(client.DeletePlan({}, {.cancel = cancel.get_token()})));
}

TEST(Client, SoonGivesUpOnAnAddressThatHasNeverAnswered) {
  const ClientOptions options{.address = kNobody,
                              .connect_timeout = absl::Milliseconds(200),
                              .retry = {.max_attempts = 1'000'000}};
  EXPECT_TRUE(absl::IsUnavailable(Client::Create(options).value().DeletePlan({})));
}

TEST(Client, RefusesBadOptions) {
  const auto refusal = [](ClientOptions options) {
    if (options.address == ClientOptions().address) options.address = kNobody;
    return Client::Create(std::move(options)).status().ToString();
  };
  EXPECT_THAT(refusal({.address = "unix:nobody,"}), HasSubstr("empty address"));
  EXPECT_THAT(refusal({.token = "a\nb"}), HasSubstr("printable"));
  EXPECT_THAT(refusal({.timeout = absl::ZeroDuration()}), HasSubstr("timeout"));
  EXPECT_THAT(refusal({.retry = {.max_attempts = 0}}), HasSubstr("max_attempts"));
  EXPECT_THAT(refusal({.tls = {{.cert_file = "x"}}}), HasSubstr("need each other"));
  EXPECT_THAT(refusal({.tls = {{.ca_file = "/dev/null"}}}), HasSubstr("not a PEM file"));
}

}  // namespace
}  // namespace linecover
