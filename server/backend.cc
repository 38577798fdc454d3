#include "server/backend.h"

#include <malloc.h>

#include <algorithm>
#include <utility>

#include "server/load/process_resources.h"
#include "server/observe/log.h"
#include "server/observe/trace_context.h"

namespace linecover {
namespace {

// Lookups mostly wait for the store, so their number does not depend on the cores.
constexpr Admission::LaneLimits kLookups = {.workers = 6, .queue = 2048};

SharedStore::Observer ObserverFor(Telemetry& telemetry) {
  return {[&](const char* operation, double seconds, bool ok) {
            telemetry.StoreUsed(operation, seconds, ok);
          },
          [&](Kind kind, bool hit) { telemetry.CacheUsed(NameOf(kind), hit); },
          [&](Resource resource) { telemetry.QuotaReached(NameOf(resource)); }};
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
  return {{kLookups,
           {options.threads, options.max_queue, /*guests=*/true},
           {options.threads, options.max_queue},
           {options.threads}},
          options.call_bytes};
}

}  // namespace

Backend::Backend(const ServerOptions& options, std::unique_ptr<Archive> archive)
    : max_upload_bytes(options.max_upload_bytes),
      memory_bytes(options.cache_bytes + options.call_bytes),
      tuning(options.tuning),
      tokens(options.token_file),
      shared_store(std::move(archive), {options.cache_bytes, options.plan_lifetime, options.quotas},
                   ObserverFor(telemetry)),
      leases(options.job_lease),
      admission(LimitsFor(options)),
      searches(options.search_processes, shared_store.cache(), pool(Lane::kBrief)),
      jobs({shared_store, leases, admission, searches, pool(Lane::kJob)},
           [this](const Lease& lease, const Attempt::Result& result) {
             has_freed_memory = true;
             Record(lease, result, telemetry);
           }),
      pools{ThreadPool(kLookups.workers), ThreadPool(options.threads, /*guests=*/true),
            ThreadPool(options.threads), ThreadPool(options.threads)} {}

absl::Status Backend::MeasureTenants() {
  // It reads every record's size, so in a large store it is done more rarely.
  constexpr int kPausesPerMeasuring = 100;
  const auto is_set = [](const Quota& quota) { return quota.usual || !quota.by_tenant.empty(); };
  const Clock::time_point start = Clock::now();
  if (std::ranges::none_of(shared_store.quotas(), is_set) || start < next_measuring)
    return absl::OkStatus();
  ASSIGN_OR_RETURN(auto measured, shared_store.MeasureTenants());
  tenants = std::make_shared<const std::map<std::string, Amounts>>(std::move(measured));
  next_measuring = start + kPausesPerMeasuring * (Clock::now() - start);
  return absl::OkStatus();
}

void Backend::ReleaseFreeMemory() {
  if (!has_freed_memory.exchange(false)) return;
  // Memory that is given back has to be faulted in again, so it is worth keeping some.
  const size_t slack = std::min<size_t>(memory_bytes / 8, size_t{256} << 20);
  if (ResidentBytes() > shared_store.cache().usage().bytes + slack) malloc_trim(0);
}

}  // namespace linecover
