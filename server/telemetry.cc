#include "server/telemetry.h"

#include <prometheus/counter.h>
#include <prometheus/exposer.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>

#include <array>
#include <exception>
#include <optional>
#include <vector>

#include "absl/strings/str_cat.h"

namespace linecover {
namespace {

using Buckets = prometheus::Histogram::BucketBoundaries;

Buckets SecondsBuckets() {
  return {0.001, 0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 20, 40, 80, 160, 320};
}

// As the usual gRPC dashboards spell them.
const char* NameOf(absl::StatusCode code) {
  static constexpr std::array kNames = {
      "OK",       "Canceled",       "Unknown",          "InvalidArgument",   "DeadlineExceeded",
      "NotFound", "AlreadyExists",  "PermissionDenied", "ResourceExhausted", "FailedPrecondition",
      "Aborted",  "OutOfRange",     "Unimplemented",    "Internal",          "Unavailable",
      "DataLoss", "Unauthenticated"};
  const auto index = static_cast<size_t>(code);
  return index < kNames.size() ? kNames[index] : "Unknown";
}

prometheus::Labels LabelsOf(const std::string& method) {
  return {{"grpc_service", "linecover.v1.PlannerService"}, {"grpc_method", method}};
}

// Gauges that are read when they are scraped.
class Gauges final : public prometheus::Collectable {
 public:
  Gauges(const ThreadPool& pool, const Store& store) : pool_(pool), store_(store) {}

  std::vector<prometheus::MetricFamily> Collect() const override {
    const Store::Usage usage = store_.usage();
    return {Gauge("linecover_workers", "Threads in the pool.", pool_.concurrency()),
            Gauge("linecover_workers_busy", "Threads at work.", pool_.busy()),
            Gauge("linecover_calls_queued", "Calls that wait for a thread.", pool_.queued()),
            Gauge("linecover_graphs", "Stored graphs.", usage.graph_count),
            Gauge("linecover_plans", "Stored plans.", usage.plan_count),
            Gauge("linecover_plan_bytes", "Estimated memory of stored plans.", usage.plan_bytes)};
  }

 private:
  static prometheus::MetricFamily Gauge(const char* name, const char* help, size_t value) {
    prometheus::ClientMetric metric;
    metric.gauge.value = static_cast<double>(value);
    return {name, help, prometheus::MetricType::Gauge, {metric}};
  }

  const ThreadPool& pool_;
  const Store& store_;
};

}  // namespace

struct Telemetry::State {
  using Counters = prometheus::Family<prometheus::Counter>;
  using Histograms = prometheus::Family<prometheus::Histogram>;

  Counters& AddCounters(const char* name, const char* help) const {
    return prometheus::BuildCounter().Name(name).Help(help).Register(*registry);
  }
  Histograms& AddHistograms(const char* name, const char* help) const {
    return prometheus::BuildHistogram().Name(name).Help(help).Register(*registry);
  }

  std::shared_ptr<prometheus::Registry> registry = std::make_shared<prometheus::Registry>();
  Counters& started = AddCounters("grpc_server_started_total", "Calls started.");
  Counters& handled = AddCounters("grpc_server_handled_total", "Calls ended, by status code.");
  Histograms& handling = AddHistograms("grpc_server_handling_seconds", "Duration of calls.");
  Histograms& stages = AddHistograms("linecover_stage_seconds", "Duration of planning stages.");
  prometheus::Histogram& gap =
      AddHistograms("linecover_plan_gap_ratio", "Mission time over its lower bound, less one.")
          .Add({}, Buckets{0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2});
  std::shared_ptr<Gauges> gauges;
  std::optional<prometheus::Exposer> exposer;  // Last, so that scrapes end first.
};

Telemetry::Telemetry(const ThreadPool& pool, const Store& store)
    : state_(std::make_unique<State>()) {
  state_->gauges = std::make_shared<Gauges>(pool, store);
}

Telemetry::~Telemetry() = default;

absl::StatusOr<int> Telemetry::Serve(const std::string& address) {
  try {
    prometheus::Exposer& exposer = state_->exposer.emplace(address);
    exposer.RegisterCollectable(state_->registry);
    exposer.RegisterCollectable(state_->gauges);
    return exposer.GetListeningPorts().at(0);
  } catch (const std::exception&) {
    return absl::UnavailableError(absl::StrCat("cannot serve metrics on ", address,
                                               ": the port is taken, or not on this machine"));
  }
}

void Telemetry::CallStarted(const std::string& method) {
  state_->started.Add(LabelsOf(method)).Increment();
}

void Telemetry::CallEnded(const std::string& method, absl::StatusCode code, double seconds) {
  prometheus::Labels labels = LabelsOf(method);
  state_->handling.Add(labels, SecondsBuckets()).Observe(seconds);
  labels["grpc_code"] = NameOf(code);
  state_->handled.Add(labels).Increment();
}

void Telemetry::PlanMade(const Plan& plan) {
  for (const Timing& timing : plan.timings) {
    state_->stages.Add({{"stage", timing.name}}, SecondsBuckets()).Observe(timing.seconds);
  }
  if (plan.stage == Stage::kComplete && plan.metrics.lower_bound_s > 0) {
    state_->gap.Observe(plan.metrics.mission_time_s / plan.metrics.lower_bound_s - 1);
  }
}

}  // namespace linecover
