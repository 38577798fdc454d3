#include "server/load/memory_meter.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"

namespace linecover {
namespace {

// A thread reports in steps of this. Only a block as large is ever refused: those are the planner's
// arrays and the writers' texts, and no lock's or library's own.
constexpr int64_t kStepBytes = 256 << 10;

thread_local MemoryMeter* current_meter = nullptr;
thread_local int64_t unreported_bytes = 0;

}  // namespace

MemoryMeter::MemoryMeter(MemoryBudget& budget, size_t estimate, Executor* executor)
    : budget_(budget), estimate_(static_cast<int64_t>(estimate)), executor_(executor) {
  budget_.estimated += estimate_;
}

MemoryMeter::~MemoryMeter() {
  Add(-used_);
  budget_.estimated -= estimate_;
}

void MemoryMeter::ParallelFor(int count, absl::FunctionRef<void(int)> job) {
  Context{.executor = executor_, .cancel = {}, .wrap_up = {}, .deadline = {}, .on_progress = {}}
      .ParallelFor(count, [&](int i) {
        const Scope scope(this);
        job(i);
      });
}

bool MemoryMeter::Take(size_t bytes) {
  if (current_meter == nullptr) return true;
  const auto size = static_cast<int64_t>(std::min<size_t>(bytes, INT64_MAX / 4));
  if ((unreported_bytes += size) < kStepBytes) return true;
  if (current_meter->Add(std::exchange(unreported_bytes, 0)) || size < kStepBytes) return true;
  current_meter->Add(-size);
  return false;
}

void MemoryMeter::Give(size_t bytes) {
  if (current_meter != nullptr && (unreported_bytes -= static_cast<int64_t>(bytes)) < -kStepBytes)
    current_meter->Add(std::exchange(unreported_bytes, 0));
}

MemoryMeter* MemoryMeter::Current() { return current_meter; }

bool MemoryMeter::Add(int64_t bytes) {
  const int64_t over = (used_ += bytes) - estimate_;
  const int64_t overrun = budget_.overrun +=
      std::max<int64_t>(0, over) - std::max<int64_t>(0, over - bytes);
  if (bytes <= 0 || over <= 0 || budget_.estimated + overrun <= budget_.bytes) return true;
  outgrown_.request_stop();
  return false;
}

absl::Status MemoryMeter::Refusal() const {
  return absl::ResourceExhaustedError(
      absl::StrCat("this call outgrew its estimate of ", (estimate_ >> 20) + 1,
                   " MiB, and what other calls leave of the server's ", budget_.bytes >> 20,
                   " MiB; see its --memory-mib"));
}

MemoryMeter::Scope::Scope(MemoryMeter* meter) : outer_(std::exchange(current_meter, meter)) {}

MemoryMeter::Scope::~Scope() {
  MemoryMeter* const meter = std::exchange(current_meter, outer_);
  meter->Add(std::exchange(unreported_bytes, 0));
}

}  // namespace linecover
