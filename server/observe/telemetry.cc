#include "server/observe/telemetry.h"

#include <google/protobuf/descriptor.h>
#include <prometheus/counter.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>
#include <prometheus/summary.h>
#include <prometheus/text_serializer.h>

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "core/base/context.h"
#include "core/base/status_macros.h"
#include "server/observe/metrics_endpoint.h"
#include "server/store/quotas.h"

namespace linecover {
namespace {

using Buckets = prometheus::Histogram::BucketBoundaries;
using Counters = prometheus::Family<prometheus::Counter>;
using Histograms = prometheus::Family<prometheus::Histogram>;

constexpr const char* kService = "linecover.v1.PlannerService";

// By their numbers, as the usual gRPC dashboards spell them.
constexpr std::array kCodes = {
    "OK",       "Canceled",       "Unknown",          "InvalidArgument",   "DeadlineExceeded",
    "NotFound", "AlreadyExists",  "PermissionDenied", "ResourceExhausted", "FailedPrecondition",
    "Aborted",  "OutOfRange",     "Unimplemented",    "Internal",          "Unavailable",
    "DataLoss", "Unauthenticated"};

Buckets SolveBuckets() {
  return {0.001, 0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 20, 40, 80, 160, 320, 900, 3600};
}

Buckets StoreBuckets() { return {0.0005, 0.001, 0.0025, 0.01, 0.025, 0.1, 0.25, 1, 2.5, 10}; }

void AddSamples(const std::vector<Sample>& samples,
                std::vector<prometheus::MetricFamily>& families) {
  for (const Sample& sample : samples) {
    auto family = std::ranges::find(families, sample.name, &prometheus::MetricFamily::name);
    if (family == families.end()) {
      const auto type = sample.name.ends_with("_total") ? prometheus::MetricType::Counter
                                                        : prometheus::MetricType::Gauge;
      family = families.insert(family, {sample.name, sample.help, type, {}});
    }
    prometheus::ClientMetric& metric = family->metric.emplace_back();
    metric.counter.value = metric.gauge.value = sample.value;
    for (const auto& [name, value] : sample.labels) metric.label.push_back({name, value});
  }
}

struct MethodSeries {
  prometheus::Counter& started;
  prometheus::Counter& received;
  prometheus::Counter& sent;
  prometheus::Histogram& handling;
  std::vector<prometheus::Counter*> handled;  // By code.
};

}  // namespace

struct Telemetry::State {
  Counters& AddCounters(const char* name, const char* help) const {
    return prometheus::BuildCounter().Name(name).Help(help).Register(*registry);
  }
  Histograms& AddHistograms(const char* name, const char* help) const {
    return prometheus::BuildHistogram().Name(name).Help(help).Register(*registry);
  }

  void AddMethod(const google::protobuf::MethodDescriptor& method) {
    prometheus::Labels labels = {{"grpc_service", kService},
                                 {"grpc_method", method.name()},
                                 {"grpc_type", method.client_streaming()   ? "client_stream"
                                               : method.server_streaming() ? "server_stream"
                                                                           : "unary"}};
    MethodSeries series = {started.Add(labels),
                           received.Add(labels),
                           sent.Add(labels),
                           handling.Add(labels, SolveBuckets()),
                           {}};
    for (const char* code : kCodes) {
      labels["grpc_code"] = code;
      series.handled.push_back(&handled.Add(labels));
    }
    methods.emplace(method.name(), std::move(series));
  }

  prometheus::Histogram& Stage(const std::string& name) const {
    return stages.Add({{"stage", name}}, SolveBuckets());
  }
  prometheus::Histogram& Operation(const char* name) const {
    return operations.Add({{"operation", name}}, StoreBuckets());
  }

  std::shared_ptr<prometheus::Registry> registry = std::make_shared<prometheus::Registry>();
  Counters& started = AddCounters("grpc_server_started_total", "Calls started.");
  Counters& received = AddCounters("grpc_server_msg_received_total", "Messages received.");
  Counters& sent = AddCounters("grpc_server_msg_sent_total", "Messages sent.");
  Counters& handled = AddCounters("grpc_server_handled_total", "Calls ended, by status code.");
  Histograms& handling = AddHistograms("grpc_server_handling_seconds", "Duration of calls.");
  Histograms& stages = AddHistograms("linecover_stage_seconds", "Duration of planning stages.");
  prometheus::Histogram& gap =
      AddHistograms("linecover_plan_gap_ratio", "Mission time over its lower bound, less one.")
          .Add({}, Buckets{0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2});
  Histograms& operations =
      AddHistograms("linecover_store_operation_seconds", "Duration of operations on the store.");
  Counters& store_errors =
      AddCounters("linecover_store_errors_total", "Operations on the store that failed.");
  Counters& quota_refusals =
      AddCounters("linecover_quota_refusals_total", "Calls and jobs that a quota refused.");
  Counters& hits = AddCounters("linecover_cache_hits_total", "Reads that memory served.");
  Counters& misses = AddCounters("linecover_cache_misses_total", "Reads that the store served.");
  std::map<std::string, MethodSeries> methods;
  Counters& jobs =
      AddCounters("linecover_job_attempts_total", "Attempts at jobs, by how they ended.");
  prometheus::Histogram& job_waits =
      AddHistograms("linecover_job_wait_seconds",
                    "From a job's start until a replica first takes it.")
          .Add({}, SolveBuckets());
  // As the library's own server names them.
  prometheus::Counter& scrapes = AddCounters("exposer_scrapes_total", "Scrapes.").Add({});
  prometheus::Counter& scraped_bytes =
      AddCounters("exposer_transferred_bytes_total", "Bytes sent to scrapers.").Add({});
  prometheus::Summary& scrape_times =
      prometheus::BuildSummary()
          .Name("exposer_request_latencies")
          .Help("Duration of scrapes, in microseconds.")
          .Register(*registry)
          .Add({}, prometheus::Summary::Quantiles{{0.5, 0.05}, {0.9, 0.01}, {0.99, 0.001}});
  std::unique_ptr<MetricsEndpoint> endpoint;  // Last, so that scrapes end first.
};

Telemetry::Telemetry() : state_(std::make_unique<State>()) {
  const google::protobuf::ServiceDescriptor& service =
      *google::protobuf::DescriptorPool::generated_pool()->FindServiceByName(kService);
  for (int i = 0; i < service.method_count(); ++i) state_->AddMethod(*service.method(i));
  for (const char* stage :
       {"prepare", "partition", "tours", "transport", "bound", "refine", "validate"}) {
    state_->Stage(stage);
  }
  for (const char* operation :
       {"put", "get", "peek", "list", "delete", "sweep", "entry", "queue", "usage"}) {
    state_->Operation(operation);
    state_->store_errors.Add({{"operation", operation}});
  }
  for (const char* outcome : {"succeeded", "failed", "cancelled", "returned", "lost"})
    state_->jobs.Add({{"outcome", outcome}});
  for (const Resource resource : kResources)
    state_->quota_refusals.Add({{"resource", NameOf(resource)}});
  for (const char* kind : {"graph", "plan"}) {
    state_->hits.Add({{"kind", kind}});
    state_->misses.Add({{"kind", kind}});
  }
}

Telemetry::~Telemetry() = default;

absl::StatusOr<int> Telemetry::Serve(const std::string& address,
                                     std::function<std::vector<Sample>()> read) {
  const auto scrape = [&state = *state_, read = std::move(read)] {
    const Clock::time_point start = Clock::now();
    std::vector<prometheus::MetricFamily> families = state.registry->Collect();
    AddSamples(read(), families);
    std::string text = prometheus::TextSerializer().Serialize(families);
    state.scrapes.Increment();
    state.scraped_bytes.Increment(static_cast<double>(text.size()));
    state.scrape_times.Observe(1e6 * SecondsSince(start));
    return text;
  };
  ASSIGN_OR_RETURN(state_->endpoint, MetricsEndpoint::Start(address, scrape));
  return state_->endpoint->port();
}

void Telemetry::StopServing() { state_->endpoint.reset(); }

void Telemetry::CallStarted(const std::string& method) {
  state_->methods.at(method).started.Increment();
}

void Telemetry::MessageReceived(const std::string& method) {
  state_->methods.at(method).received.Increment();
}

void Telemetry::MessageSent(const std::string& method) {
  state_->methods.at(method).sent.Increment();
}

void Telemetry::CallEnded(const std::string& method, absl::StatusCode code, double seconds) {
  const MethodSeries& series = state_->methods.at(method);
  series.handling.Observe(seconds);
  series.handled.at(static_cast<size_t>(code))->Increment();
}

void Telemetry::PlanMade(const Plan& plan) {
  for (const Timing& timing : plan.timings) state_->Stage(timing.name).Observe(timing.duration_s);
  if (plan.stage == Stage::kComplete && plan.metrics.lower_bound_s > 0) {
    state_->gap.Observe(plan.metrics.mission_time_s / plan.metrics.lower_bound_s - 1);
  }
}

void Telemetry::JobTaken(double waited_s) { state_->job_waits.Observe(waited_s); }

void Telemetry::AttemptEnded(const char* outcome) {
  state_->jobs.Add({{"outcome", outcome}}).Increment();
}

void Telemetry::StoreUsed(const char* operation, double seconds, bool ok) {
  state_->Operation(operation).Observe(seconds);
  if (!ok) state_->store_errors.Add({{"operation", operation}}).Increment();
}

void Telemetry::QuotaReached(const char* resource) {
  state_->quota_refusals.Add({{"resource", resource}}).Increment();
}

void Telemetry::CacheUsed(const char* kind, bool hit) {
  (hit ? state_->hits : state_->misses).Add({{"kind", kind}}).Increment();
}

}  // namespace linecover
