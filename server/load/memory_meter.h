#pragma once

// Holds running calls to the server's memory for calls. Admission goes by estimates; this goes by
// what they take. The program's operator new and delete must tell it of each block.

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <stop_token>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "server/either_stop.h"
#include "server/guarded.h"

namespace linecover {

// Safe to share between threads.
struct MemoryBudget {
  const int64_t bytes;
  // Each running call counts with its estimate or, if that is more, with what it has.
  std::atomic<int64_t> estimated = 0;
  std::atomic<int64_t> overrun = 0;
};

// One running call's memory. It may outgrow its estimate for as long as the budget has room. Beyond
// that it is stopped, and its large allocations throw.
class MemoryMeter final : public Executor {
 public:
  // `executor` may be null.
  MemoryMeter(MemoryBudget& budget, size_t estimate, Executor* executor);
  ~MemoryMeter() override;

  // Does `work`, whose `context` is changed meanwhile, so that its jobs count too and it can be
  // stopped.
  template <typename Work>
  auto Run(Context& context, const Work& work) -> decltype(work()) {
    const Context before = context;
    const EitherStop stop(before.cancel, outgrown_.get_token());
    context.cancel = stop.token();
    context.executor = this;
    auto result = Guarded([&] {
      const Scope scope(this);
      return work();
    });
    context = before;
    if (!result.ok() && outgrown_.stop_requested()) return Refusal();
    return result;
  }

  int concurrency() const override { return executor_ != nullptr ? executor_->concurrency() : 1; }
  void ParallelFor(int count, absl::FunctionRef<void(int)> job) override;

  // Counts a block for the call that this thread works for, if any. False if it must not be had.
  static bool Take(size_t bytes);
  static void Give(size_t bytes);
  // That call's meter, or null.
  static MemoryMeter* Current();

  // Counts more bytes, or fewer. Returns whether the call is within its limits.
  bool Add(int64_t bytes);
  int64_t used() const { return used_; }
  int64_t estimate() const { return estimate_; }
  int64_t budget() const { return budget_.bytes; }

 private:
  class Scope {
   public:
    explicit Scope(MemoryMeter* meter);
    ~Scope();

   private:
    MemoryMeter* outer_;
  };

  absl::Status Refusal() const;

  MemoryBudget& budget_;
  const int64_t estimate_;
  Executor* const executor_;
  std::atomic<int64_t> used_ = 0;
  std::stop_source outgrown_;
};

}  // namespace linecover
