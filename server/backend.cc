#include "server/backend.h"

#include <malloc.h>

#include <algorithm>
#include <ctime>
#include <utility>

#include "server/load/process_resources.h"
#include "server/observe/log.h"
#include "server/observe/trace_context.h"

namespace linecover {
namespace {

// Lookups mostly wait for the store, so their number does not depend on the cores.
constexpr Admission::LaneLimits kLookups = {.workers = 6, .queue = 2048};

const std::time_t kStartTime = std::time(nullptr);

Storage::Observer ObserverFor(Telemetry& telemetry) {
  return {[&](const char* operation, double seconds, bool ok) {
            telemetry.StoreUsed(operation, seconds, ok);
          },
          [&](Kind kind, bool hit) { telemetry.CacheUsed(NameOf(kind), hit); }};
}

void Record(const Lease& lease, const Attempt::Result& result, Telemetry& telemetry) {
  const v1::PlanStatus& status = lease.entry().status();
  if (status.attempt_count() == 1)
    telemetry.JobTaken(static_cast<double>(UsOf(status.start_time()) - UsOf(status.create_time())) /
                       kUsPerS);
  telemetry.AttemptEnded(result.outcome);
  if (result.plan) telemetry.PlanMade(result.plan->plan);
  Log(result.cause.ok() ? Level::kInfo : Level::kWarning, "job",
      {{"traceparent", ChildTraceparent(lease.entry().traceparent())},
       {"outcome", result.outcome},
       {"attempt", static_cast<double>(status.attempt_count())},
       {"duration_s", lease.elapsed_s()},
       {"tenant", lease.store().tenant()},
       {"graph_id", status.graph_id()},
       {"plan_id", status.id()},
       {"error", std::string(result.cause.message())}});
}

Admission::Limits LimitsFor(const ServerOptions& options) {
  const Admission::LaneLimits work = {options.threads, options.max_queue};
  return {{kLookups, work, work}, options.call_bytes};
}

}  // namespace

Backend::Backend(const ServerOptions& options, std::unique_ptr<Archive> archive)
    : max_upload_bytes(options.max_upload_bytes),
      memory_bytes(options.cache_bytes + options.call_bytes),
      tuning(options.tuning),
      tokens(options.token_file),
      storage(std::move(archive), {options.cache_bytes, options.plan_lifetime},
              ObserverFor(telemetry)),
      leases(options.job_lease),
      admission(LimitsFor(options)),
      jobs({storage, leases, admission, pool(Lane::kLong)},
           [this](const Lease& lease, const Attempt::Result& result) {
             has_freed_memory = true;
             Record(lease, result, telemetry);
           }),
      pools{ThreadPool(kLookups.workers), ThreadPool(options.threads),
            ThreadPool(options.threads)} {}

void Backend::ReleaseFreeMemory() {
  if (!has_freed_memory.exchange(false)) return;
  // Memory that is given back has to be faulted in again, so it is worth keeping some.
  const size_t slack = std::min<size_t>(memory_bytes / 8, size_t{256} << 20);
  if (ResidentBytes() > storage.cache().usage().bytes + slack) malloc_trim(0);
}

std::vector<Sample> SamplesOf(Backend& backend) {
  std::vector<Sample> samples;
  const auto add = [&](const char* name, const char* help, auto value, const char* label = "",
                       const char* label_value = "") {
    samples.push_back({name, help, static_cast<double>(value), label, label_value});
  };
  for (const Lane lane : kLanes) {
    const ThreadPool& pool = backend.pool(lane);
    add("linecover_workers", "Calls that can run at once.", pool.concurrency(), "lane",
        NameOf(lane));
    add("linecover_workers_busy", "Workers at work.", pool.busy(), "lane", NameOf(lane));
    add("linecover_calls_queued", "Calls that wait for a worker.", pool.queued(), "lane",
        NameOf(lane));
  }
  const Admission::Usage calls = backend.admission.usage();
  for (const auto& [reason, count] :
       {std::pair("queue", calls.refused_for_queue), std::pair("memory", calls.refused_for_memory),
        std::pair("size", calls.refused_for_size)}) {
    add("linecover_calls_refused_total", "Calls that were not admitted.", count, "reason", reason);
  }
  add("linecover_memory_reserved_bytes", "Estimated memory of admitted calls.",
      calls.reserved_bytes);
  add("linecover_memory_budget_bytes", "Memory for calls.", calls.budget_bytes);
  const JobRunner::Usage jobs = backend.jobs.usage();
  add("linecover_queue_jobs", "Jobs of all replicas that are not done.", jobs.waiting, "state",
      "waiting");
  add("linecover_queue_jobs", "Jobs of all replicas that are not done.", jobs.leased, "state",
      "running");
  add("linecover_queue_oldest_seconds", "Age of the oldest job that waits.", jobs.oldest_s);
  add("linecover_jobs_running", "Jobs that this replica runs.", jobs.running);
  const Cache::Usage cache = backend.storage.cache().usage();
  add("linecover_cache_bytes", "Estimated memory of cached graphs and plans.", cache.bytes);
  add("linecover_cache_budget_bytes", "Memory for the cache.", cache.budget_bytes);
  add("linecover_cache_evictions_total", "Graphs and plans dropped for room.", cache.evictions);
  add("linecover_store_up", "Whether the store answered its last check.",
      backend.storage.outage().ok());
  add("linecover_ready", "Whether the server reports that it is ready.", backend.ready.load());
  add("linecover_build_info", "Always 1.", 1, "version", LINECOVER_VERSION);
  add("process_resident_memory_bytes", "Resident memory.", ResidentBytes());
  add("process_cpu_seconds_total", "User and system CPU time.", CpuSeconds());
  add("process_start_time_seconds", "When the process started, since 1970.", kStartTime);
  return samples;
}

}  // namespace linecover
