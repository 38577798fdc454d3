#include "server/observe/samples.h"

#include <algorithm>
#include <ctime>
#include <utility>

#include "server/load/process_resources.h"

namespace linecover {
namespace {

const std::time_t kStartTime = std::time(nullptr);

void AddQuotas(const Backend& backend, std::vector<Sample>& samples) {
  const auto tenants = backend.tenants.load();
  if (tenants == nullptr) return;
  for (const auto& [tenant, used] : *tenants) {
    for (const Resource resource : kResources) {
      const Sample::Labels labels = {{"resource", NameOf(resource)}, {"tenant", tenant}};
      samples.push_back({"linecover_quota_used", "What a tenant has, on all replicas.",
                         static_cast<double>(used[resource]), labels});
      if (const auto limit = backend.shared_store.quotas()[resource].For(tenant)) {
        samples.push_back({"linecover_quota_limit", "The most that it may have.",
                           static_cast<double>(*limit), labels});
      }
    }
  }
}

}  // namespace

std::vector<Sample> SamplesOf(Backend& backend) {
  std::vector<Sample> samples;
  const auto add = [&](const char* name, const char* help, auto value, const char* label = nullptr,
                       const char* label_value = "") {
    samples.push_back({name, help, static_cast<double>(value)});
    if (label != nullptr) samples.back().labels[label] = label_value;
  };
  for (const Lane lane : {Lane::kLookup, Lane::kBrief, Lane::kLong}) {
    const ThreadPool& pool = backend.pool(lane);
    const int jobs = lane == Lane::kLong ? backend.pool(Lane::kJob).busy() : 0;
    add("linecover_workers", "Calls that can run at once.", pool.concurrency(), "lane",
        NameOf(lane));
    add("linecover_workers_busy", "Workers at work.",
        std::min(pool.busy() + jobs, pool.concurrency()), "lane", NameOf(lane));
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
  const Cache::Usage cache = backend.shared_store.cache().usage();
  add("linecover_cache_bytes", "Estimated memory of cached graphs and plans.", cache.bytes);
  add("linecover_cache_budget_bytes", "Memory for the cache.", cache.budget_bytes);
  add("linecover_cache_evictions_total", "Graphs and plans dropped for room.", cache.evictions);
  add("linecover_store_up", "Whether the store answered its last check.",
      backend.shared_store.outage().ok());
  add("linecover_clock_skew_seconds", "How far this machine's clock is ahead of the store's.",
      static_cast<double>(SystemUs() - NowUs()) / kUsPerS);
  AddQuotas(backend, samples);
  const Searches::Usage searches = backend.searches.usage();
  add("linecover_search_processes", "Search processes, at work or idle.", searches.processes);
  add("linecover_search_crashes_total", "Searches whose process died.", searches.crashes);
  add("linecover_ready", "Whether the server reports that it is ready.", backend.ready.load());
  add("linecover_build_info", "Always 1.", 1, "version", LINECOVER_VERSION);
  add("process_resident_memory_bytes", "Resident memory, with that of the search processes.",
      ResidentBytes() + searches.resident_bytes);
  add("process_cpu_seconds_total", "User and system CPU time, with that of the search processes.",
      CpuSeconds() + searches.cpu_s);
  add("process_start_time_seconds", "When the process started, since 1970.", kStartTime);
  return samples;
}

}  // namespace linecover
