#include "server/load/stalls.h"

#include <grpc/grpc.h>

#include <vector>

namespace linecover {

void Stalls::Watch(grpc_call* call) {
  const std::lock_guard lock(mutex_);
  since_[call] = Clock::now();
}

void Stalls::Forget(grpc_call* call) {
  const std::lock_guard lock(mutex_);
  since_.erase(call);
}

void Stalls::CancelOlderThan(Clock::duration limit) {
  std::vector<grpc_call*> stalled;
  std::unique_lock lock(mutex_);
  for (const auto& [call, since] : since_) {
    if (Clock::now() - since < limit) continue;
    grpc_call_ref(call);
    stalled.push_back(call);
  }
  // Cancelling a call may end it on this very thread.
  lock.unlock();
  for (grpc_call* call : stalled) {
    grpc_call_cancel_with_status(call, GRPC_STATUS_DEADLINE_EXCEEDED,
                                 "the caller neither sent nor read within --stall-timeout",
                                 nullptr);
    grpc_call_unref(call);
  }
}

}  // namespace linecover
