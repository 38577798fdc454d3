// Admission, the cache, and the limits that a cgroup sets.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>
#include <filesystem>
#include <fstream>
#include <latch>
#include <stdexcept>
#include <thread>
#include <vector>

#include "server/load/admission.h"
#include "server/load/process_resources.h"
#include "server/rpc/wire_status.h"
#include "server/store/cache.h"
#include "server/store/ids.h"

namespace linecover {
namespace {

using Ticket = Admission::Ticket;

bool IsBusy(const absl::Status& status) {
  return absl::IsResourceExhausted(status) && RetryDelayOf(status).has_value();
}

// In each lane one call runs and two wait, within 100 bytes.
Admission SmallAdmission() { return Admission({{{{1, 2}, {1, 2, true}, {1, 2}, {1, 0}}}, 100}); }

TEST(Admission, RefusesPastTheQueueOfOneLaneOnly) {
  Admission admission = SmallAdmission();
  Ticket a(admission), b(admission), c(admission), d(admission);
  for (Ticket* ticket : {&a, &b, &c}) ASSERT_TRUE(ticket->Enter({Lane::kLong, 1}).ok());
  EXPECT_TRUE(IsBusy(d.Enter({Lane::kLong, 1})));
  EXPECT_TRUE(d.Enter({Lane::kBrief, 1}).ok());
  b.Leave();
  EXPECT_TRUE(d.Enter({Lane::kLong, 1}).ok());
  EXPECT_EQ(admission.usage().refused_for_queue, 1);
}

TEST(Admission, ReservesForTheLargestCallsThatCanRunAtOnce) {
  Admission admission = SmallAdmission();
  {
    Ticket a(admission), b(admission), c(admission);
    ASSERT_TRUE(a.Enter({Lane::kLong, 50}).ok());
    ASSERT_TRUE(b.Enter({Lane::kLong, 60}).ok());  // Never beside the first.
    EXPECT_EQ(admission.usage().reserved_bytes, 60);
    EXPECT_TRUE(IsBusy(c.Enter({Lane::kBrief, 41})));
    ASSERT_TRUE(c.Enter({Lane::kBrief, 30}).ok());
    ASSERT_TRUE(a.Hold(10).ok());  // 60 + 30 + 10.
    EXPECT_TRUE(IsBusy(a.Hold(11)));
    EXPECT_EQ(admission.usage().reserved_bytes, 100);
  }
  EXPECT_EQ(admission.usage().reserved_bytes, 0);
}

TEST(Admission, ReservesForAGuestToo) {
  Admission admission = SmallAdmission();
  Ticket a(admission, "north"), b(admission, "north"), c(admission, "south");
  ASSERT_TRUE(a.Enter({Lane::kBrief, 50}).ok());
  ASSERT_TRUE(b.Enter({Lane::kBrief, 10}).ok());
  EXPECT_EQ(admission.usage().reserved_bytes, 50);
  ASSERT_TRUE(c.Enter({Lane::kBrief, 30}).ok());
  EXPECT_EQ(admission.usage().reserved_bytes, 80);
}

TEST(Admission, GivesNoRetryHintToWhatCanNeverFit) {
  Admission admission = SmallAdmission();
  const absl::Status status = Ticket(admission).Enter({Lane::kLong, 101});
  EXPECT_TRUE(absl::IsResourceExhausted(status));
  EXPECT_FALSE(IsBusy(status));
}

Cache::Item Item(size_t bytes) { return {std::make_shared<int>(), bytes}; }

TEST(Cache, DropsWhatWasUsedLongestAgo) {
  Cache cache(10);
  cache.Put("a", Item(4));
  cache.Put("b", Item(4));
  cache.Find("a");
  cache.Put("c", Item(4));
  EXPECT_EQ(cache.Find("b"), nullptr);
  cache.Put("too large", Item(11));
  EXPECT_TRUE(cache.Counts("a") && cache.Counts("c"));
  EXPECT_EQ(cache.usage().bytes, 8);
  cache.Erase("a");
  EXPECT_EQ(cache.usage().bytes, 4);
}

TEST(Cache, KeepsSpareValuesOnlyInRoomThatNoOtherNeeds) {
  Cache cache(10);
  cache.Put("a", Item(4));
  cache.PutSpare("too large", Item(7));
  cache.PutSpare("x", Item(3));
  cache.PutSpare("y", Item(3));
  EXPECT_EQ(cache.usage().bytes, 10);
  cache.Find("x");
  cache.Put("b", Item(2));
  EXPECT_TRUE(cache.Counts("a") && cache.Counts("x") && !cache.Counts("y"));
  cache.Put("c", Item(4));
  EXPECT_TRUE(cache.Counts("a") && !cache.Counts("x"));
  EXPECT_EQ(cache.usage().evictions, 0);
}

TEST(Cache, FindsWhatItCannotKeepWhileSomeoneHoldsIt) {
  Cache cache(10);
  Cache::Value held = cache.Put("a", Item(11));
  EXPECT_EQ(cache.Put("a", Item(11)), held);
  EXPECT_EQ(cache.usage().bytes, 0);
  held.reset();
  EXPECT_EQ(cache.Find("a"), nullptr);
}

TEST(Cache, LoadsOnceHoweverManyAsk) {
  constexpr int kCallers = 16;
  Cache cache(10);
  std::latch asking(kCallers);
  std::atomic<int> loads = 0;
  std::vector<Cache::Value> values(kCallers);
  {
    std::vector<std::jthread> callers;
    callers.reserve(kCallers);
    for (Cache::Value& value : values) {
      callers.emplace_back([&, result = &value] {
        asking.count_down();
        *result = *cache.Get("a", [&] {
          ++loads;
          asking.wait();
          return Item(1);
        });
      });
    }
  }
  EXPECT_EQ(loads, 1);
  EXPECT_THAT(values, testing::Each(cache.Find("a")));
}

TEST(Cache, StaysWithinItsBudgetAmongThreads) {
  Cache cache(20);
  std::vector<std::jthread> callers;
  callers.reserve(4);
  for (int seed = 1; seed <= 4; ++seed) {
    callers.emplace_back([&, seed] {
      for (int i = 0; i < 2000; ++i) {
        const int number = i * seed % 13;
        const auto value = cache.Get(std::to_string(number), [&] {
          return Cache::Item{std::make_shared<int>(number), 3};
        });
        ASSERT_EQ(*std::static_pointer_cast<const int>(*value), number);
        ASSERT_LE(cache.usage().bytes, 20);
        if (i % 7 == 0) cache.Erase(std::to_string(number));
      }
    });
  }
}

TEST(Cache, KeepsNoFailure) {
  Cache cache(10);
  EXPECT_TRUE(absl::IsInternal(
      cache.Get("a", []() -> Cache::Item { throw std::runtime_error("load"); }).status()));
  EXPECT_TRUE(cache.Get("a", [] { return Item(1); }).ok());
}

TEST(Cgroup, TakesTheTightestLimitsOnTheWayUpInEitherVersion) {
  const std::filesystem::path root = testing::TempDir() + RandomHex();
  const auto write = [&](const std::string& path, const char* text) {
    std::filesystem::create_directories((root / path).parent_path());
    std::ofstream(root / path) << text;
  };
  write("pod/cpu.max", "150000 100000\n");
  write("pod/memory.max", "max\n");
  write("pod/app/cpu.max", "max 100000\n");
  write("pod/app/memory.max", "1048576\n");
  write("cpu,cpuacct/cpu.cfs_quota_us", "50000\n");
  write("cpu,cpuacct/cpu.cfs_period_us", "100000\n");
  write("cpu/cpu.cfs_quota_us", "-1\n");
  write("cpu/cpu.cfs_period_us", "100000\n");
  write("memory/memory.limit_in_bytes", "4096\n");

  const CgroupLimits two = ReadCgroupLimits("0::/pod/app\n", root);
  EXPECT_EQ(two.cores, 1.5);
  EXPECT_EQ(two.memory_bytes, 1048576);
  const CgroupLimits one = ReadCgroupLimits("4:memory:/unseen/x\n1:cpu,cpuacct:/unseen/x\n", root);
  EXPECT_EQ(one.cores, 0.5);
  EXPECT_EQ(one.memory_bytes, 4096);
  EXPECT_EQ(ReadCgroupLimits("1:cpu:/\n0::/\n", root).cores, std::nullopt);
  std::filesystem::remove_all(root);
}

}  // namespace
}  // namespace linecover
