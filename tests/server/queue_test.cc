// The queue among threads, which is what the thread sanitizer is run on.

#include <gtest/gtest.h>

#include <filesystem>
#include <set>
#include <thread>
#include <vector>

#include "absl/strings/str_cat.h"
#include "server/convert/graph_conversion.h"
#include "server/handlers/handlers.h"
#include "server/handlers/request_ids.h"
#include "server/jobs/job_runner.h"

namespace linecover {
namespace {

using std::chrono::milliseconds;

// What a server has for jobs, on a store that others may share.
struct Replica {
  explicit Replica(const std::string& folder)
      : shared_store(OpenDirectoryArchive(folder).value(), {}) {
    const auto repeat = [&](auto chore) {
      chores.emplace_back([chore](const std::stop_token& stop) {
        for (; !stop.stop_requested(); std::this_thread::sleep_for(milliseconds(2)))
          EXPECT_EQ(chore(), absl::OkStatus());
      });
    };
    repeat([this] { return jobs.Dispatch(); });
    repeat([this] { return jobs.SaveAll(); });
    repeat([this] { return leases.RenewAll(); });
  }
  ~Replica() {
    jobs.Drain();
    chores.clear();
    jobs.Await(Clock::now() + std::chrono::minutes(1));
  }

  SharedStore shared_store;
  Leases leases{std::chrono::minutes(1)};
  Admission admission{{{{{1, 1}, {1, 1}, {2, 2}, {2, 0}}}, size_t{1} << 30}};
  Searches searches{/*in_processes=*/false, shared_store.cache(), pool};
  JobRunner jobs{{shared_store, leases, admission, searches, pool},
                 [](const Lease&, const Attempt::Result&) {}};
  ThreadPool pool{2};
  std::vector<std::jthread> chores;
};

class QueueTest : public testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove_all(folder_); }
  const std::string& folder() const { return folder_; }

 private:
  const std::string folder_ = testing::TempDir() + "linecover-" + RandomHex();
};

Network Lattice(int side) {
  v1::LoadGraphRequest request;
  for (int from = 0; from < side * side; ++from) {
    for (const int to : {from % side + 1 < side ? from + 1 : from, from + side}) {
      if (to == from || to >= side * side) continue;
      v1::Edge& edge = *request.add_edges();
      edge.set_id(absl::StrCat(from, "-", to));
      edge.set_source(absl::StrCat(from));
      edge.set_target(absl::StrCat(to));
      edge.set_length_m(100 + from * to % 37);
    }
  }
  return NetworkOf(request, {}).value();
}

std::string StartJob(Replica& replica, const std::string& graph_id, int number) {
  v1::StartMissionRequest request;
  request.set_graph_id(graph_id);
  request.mutable_options()->set_time_limit_s(0.1);
  request.set_request_id(absl::StrCat(number));
  Call call = {Store(replica.shared_store), replica.leases};
  EXPECT_TRUE(Identify(request, request.request_id(), request.labels(), call).ok());
  return Handle(request, call).value().status().id();
}

TEST_F(QueueTest, EachJobEndsOnceThoughReplicasComeAndGoAndSomeAreCancelled) {
  constexpr int kJobs = 16;
  Replica steady(folder());
  const Store store(steady.shared_store);
  const std::string graph_id = store.PutGraph(Lattice(12)).value().id();
  std::set<std::string> ids;
  {
    Replica other(folder());
    const std::jthread twin([&] {
      for (int job = 0; job < kJobs; ++job) StartJob(other, graph_id, job);
    });
    for (int job = 0; job < kJobs; ++job) ids.insert(StartJob(steady, graph_id, job));
  }
  v1::CancelPlanRequest cancel;
  cancel.set_plan_id(*ids.begin());
  ASSERT_TRUE(Handle(cancel, {store, steady.leases}).ok());
  while (store.CountJobs().value() > 0) {
    const Replica passing(folder());
    std::this_thread::sleep_for(milliseconds(60));
  }
  const std::vector<PlanEntry> entries = store.ListEntries({.count = 100}).value();
  ASSERT_EQ(entries.size(), kJobs);
  for (const PlanEntry& entry : entries) {
    const v1::PlanStatus& status = entry.status();
    if (status.id() == cancel.plan_id()) continue;
    EXPECT_EQ(status.state(), v1::PLAN_STATE_SUCCEEDED) << status.error().message();
    EXPECT_EQ(store.GetPlan(status.id()).value()->plan.metrics.mission_time_s,
              status.best().mission_time_s());
  }
}

TEST_F(QueueTest, ACatalogFileThatAnotherHasRewrittenOrTornIsFollowed) {
  SharedStore one(OpenDirectoryArchive(folder()).value(), {});
  SharedStore two(OpenDirectoryArchive(folder()).value(), {});
  const std::string id = NewPlanId();
  const auto count = [&](SharedStore& shared_store) {
    return Store(shared_store, "t")
        .ChangeEntry(id,
                     [](PlanEntry& entry) {
                       entry.set_job_id("job");
                       entry.set_losses(entry.losses() + 1);
                       return Verdict::kWrite;
                     })
        .value()
        .losses();
  };
  for (int i = 1; i <= 1100; ++i) ASSERT_EQ(count(i % 2 == 0 ? one : two), i);
  const std::string path = folder() + "/catalog/journal";
  ASSERT_TRUE(one.Sweep().ok());
  EXPECT_LT(std::filesystem::file_size(path), 1000);
  EXPECT_EQ(count(two), 1101);
  std::filesystem::resize_file(path, std::filesystem::file_size(path) - 5);
  EXPECT_EQ(count(one), 1101);
  EXPECT_EQ(count(one), 1102);
}

TEST(MemoryMeter, LetsACallOutgrowItsEstimateOnlyIntoRoomThatIsFree) {
  constexpr size_t kMib = 1 << 20;
  MemoryBudget budget{10 * kMib};
  Context context;
  const auto take = [&](size_t estimate, size_t bytes) {
    return MemoryMeter(budget, estimate, nullptr).Run(context, [&] {
      const bool granted = MemoryMeter::Take(bytes);
      EXPECT_EQ(granted, !context.stopped());
      return context.Check();
    });
  };
  EXPECT_TRUE(take(kMib, 9 * kMib).ok());
  const MemoryMeter other(budget, 8 * kMib, nullptr);
  EXPECT_TRUE(absl::IsResourceExhausted(take(kMib, 3 * kMib)));
  EXPECT_TRUE(take(3 * kMib, 3 * kMib).ok());
  EXPECT_EQ(budget.overrun, 0);
}

}  // namespace
}  // namespace linecover
