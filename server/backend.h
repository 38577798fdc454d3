#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <map>
#include <memory>
#include <stop_token>
#include <string>

#include "server/access/tokens.h"
#include "server/jobs/job_runner.h"
#include "server/load/admission.h"
#include "server/load/stalls.h"
#include "server/observe/telemetry.h"
#include "server/options.h"
#include "server/store/store.h"
#include "server/thread_pool.h"
#include "server/timers.h"

namespace linecover {

// What all calls share. It must outlive them.
struct Backend {
  Backend(const ServerOptions& options, std::unique_ptr<Archive> archive);

  ThreadPool& pool(Lane lane) { return pools[static_cast<size_t>(lane)]; }

  // Gives the allocator's free memory back to the system, if it has piled up. Each thread keeps
  // what it frees, so otherwise the peaks of different workers would add up.
  void ReleaseFreeMemory();

  // Measures what tenants have, for the metrics, if there are quotas and it is time. For one
  // thread.
  absl::Status MeasureTenants();

  const size_t max_upload_bytes;
  const size_t memory_bytes;
  const std::shared_ptr<const Tuning> tuning;
  Telemetry telemetry;
  Tokens tokens;
  SharedStore shared_store;
  Leases leases;
  Admission admission;
  Searches searches;
  JobRunner jobs;
  Stalls stalls;
  std::stop_source stopping;
  std::atomic<bool> ready = false;
  std::atomic<int> open_calls = 0;
  std::atomic<bool> has_freed_memory = false;  // Set by each call that may have.
  std::atomic<std::shared_ptr<const std::map<std::string, Amounts>>> tenants;
  Clock::time_point next_measuring;
  Timers timers;
  std::array<ThreadPool, kLanes.size()> pools;  // Last, so that their tasks end first.
};

}  // namespace linecover
