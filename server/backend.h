#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <memory>
#include <stop_token>
#include <vector>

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

  const size_t max_upload_bytes;
  const size_t memory_bytes;
  const std::shared_ptr<const Tuning> tuning;
  Telemetry telemetry;
  Tokens tokens;
  Storage storage;
  Leases leases;
  Admission admission;
  JobRunner jobs;
  Stalls stalls;
  std::stop_source stopping;
  std::atomic<bool> ready = false;
  std::atomic<int> open_calls = 0;
  std::atomic<bool> has_freed_memory = false;  // Set by each call that may have.
  Timers timers;
  std::array<ThreadPool, kLanes.size()> pools;  // Last, so that their tasks end first.
};

// The state of `backend`, as metrics.
std::vector<Sample> SamplesOf(Backend& backend);

}  // namespace linecover
