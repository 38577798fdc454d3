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

TEST(ThreadPool, ACallerThatWaitsHelpsWithItsHelpersJobs) {
  ThreadPool pool(2);
  std::latch outer(2);
  std::latch inner(2);
  std::latch done(1);
  pool.Submit([&] {
    const std::thread::id caller = std::this_thread::get_id();
    pool.ParallelFor(2, [&](int) {
      outer.arrive_and_wait();
      // Only the caller is free to take the second of these.
      if (std::this_thread::get_id() != caller)
        pool.ParallelFor(2, [&](int) { inner.arrive_and_wait(); });
    });
    done.count_down();
  });
  done.wait();
  EXPECT_TRUE(inner.try_wait());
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

TEST(ThreadPool, StartsATaskWhileAnotherHasBorrowedItsPlace) {
  std::latch borrowed(2);
  std::latch second_task_ran(1);
  ThreadPool pool(2);
  pool.Submit([&] {
    pool.ParallelFor(2, [&](int) {
      borrowed.count_down();
      second_task_ran.wait();
    });
  });
  borrowed.wait();
  EXPECT_EQ(pool.busy(), 2);
  pool.Submit([&] { second_task_ran.count_down(); });
  second_task_ran.wait();
}

TEST(ThreadPool, FlushesAStoppedTaskPastTheQueue) {
  std::latch started(1);
  std::latch release(1);
  std::atomic<int> runs = 0;
  ThreadPool pool(1);
  pool.Submit([&] {
    started.count_down();
    release.wait();
  });
  started.wait();
  std::stop_source stop;
  pool.Submit([&] { runs += 10; });
  pool.Submit([&] { ++runs; }, stop.get_token());
  stop.request_stop();
  pool.FlushStopped();
  pool.Submit([&] { ++runs; }, stop.get_token());
  EXPECT_EQ(runs, 2);
  EXPECT_EQ(pool.queued(), 1);
  release.count_down();
}

TEST(ThreadPool, StartsAGuestAtOnceButNotAnOwnersSecondTask) {
  std::latch started(2);
  std::latch release(1);
  ThreadPool pool(1, /*guests=*/true);
  const auto hold = [&] {
    started.count_down();
    release.wait();
  };
  pool.Submit(hold, {}, "north");
  pool.Submit([] {}, {}, "north");
  pool.Submit(hold, {}, "south");
  started.wait();
  pool.Submit([] {}, {}, "west");  // Both places are taken.
  EXPECT_EQ(pool.queued(), 2);
  release.count_down();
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
