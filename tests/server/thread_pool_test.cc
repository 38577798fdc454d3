#include "server/thread_pool.h"

#include <gtest/gtest.h>

#include <atomic>
#include <latch>
#include <stdexcept>
#include <vector>

namespace linecover {
namespace {

TEST(ThreadPool, RunsEveryQueuedTaskBeforeItCloses) {
  std::atomic<int> runs = 0;
  {
    ThreadPool pool(2);
    for (int i = 0; i < 100; ++i) pool.Submit([&] { ++runs; });
  }
  EXPECT_EQ(runs, 100);
}

TEST(ThreadPool, RunsJobsAtTheSameTime) {
  ThreadPool pool(2);
  std::latch both(2);  // Neither job can end until the other has begun.
  pool.ParallelFor(2, [&](int) { both.arrive_and_wait(); });
  EXPECT_TRUE(both.try_wait());
}

TEST(ThreadPool, RunsNestedJobsOnceEachOnASingleWorker) {
  std::vector<std::atomic<int>> runs(25);
  {
    ThreadPool pool(1);
    pool.Submit([&] {
      pool.ParallelFor(5, [&](int i) { pool.ParallelFor(5, [&](int j) { ++runs[5 * i + j]; }); });
    });
  }
  for (const std::atomic<int>& count : runs) EXPECT_EQ(count, 1);
}

TEST(ThreadPool, PassesAJobsExceptionToItsCaller) {
  ThreadPool pool(2);
  const auto job = [](int i) {
    if (i == 3) throw std::runtime_error("job");
  };
  EXPECT_THROW(pool.ParallelFor(8, job), std::runtime_error);
}

}  // namespace
}  // namespace linecover
