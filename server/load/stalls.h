#pragma once

#include <map>
#include <mutex>

#include "core/base/context.h"

struct grpc_call;

namespace linecover {

// The calls that wait for their callers to send or to read. They hold memory meanwhile, so those
// that wait too long are ended. Safe to share between threads.
class Stalls {
 public:
  // Starts or restarts the wait of `call`, which must be forgotten before it is done.
  void Watch(grpc_call* call);
  void Forget(grpc_call* call);

  void CancelOlderThan(Clock::duration limit);

 private:
  std::mutex mutex_;
  std::map<grpc_call*, Clock::time_point> since_;
};

}  // namespace linecover
