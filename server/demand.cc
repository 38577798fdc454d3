#include "server/demand.h"

#include <algorithm>
#include <string_view>

#include "core/import/limits.h"
#include "server/request_conversion.h"

namespace linecover {
namespace {

constexpr double kMib = 1 << 20;
constexpr double kBriefS = 3;

// Planning. A search keeps tables of distances, which take more for each edge on a small network.
constexpr double kFirstPlanSPerEdge = 2e-5;
constexpr double kMovesPerS = 5e6;
constexpr double kPlanBytes = 8 * kMib;
constexpr double kPaperBytesPerEdge = 1500;
constexpr double kSmallSearchBytesPerEdge = 5500;
constexpr double kLargeSearchBytes = 100 * kMib;
constexpr double kLargeSearchBytesPerEdge = 2000;
constexpr double kUTurnFactor = 2.5;

// Reading.
constexpr double kReadBytes = 6 * kMib;
constexpr double kBytesPerPlainByte = 10;
constexpr double kBytesPerPackedByte = 55;
constexpr double kBytesPerPixel = 22;
constexpr double kBytesPerInlineEdge = 700;

// Writing.
constexpr double kBytesPerWrittenEdge = 1000;
constexpr double kBytesPerWrittenStep = 1200;

Demand Brief(double bytes) { return {Lane::kBrief, static_cast<size_t>(bytes)}; }

// The unsigned number in four bytes of `file`.
double NumberAt(std::string_view file, size_t at, bool big_endian) {
  double number = 0;
  for (size_t i = 0; i < 4; ++i) {
    number = 256 * number + static_cast<unsigned char>(file[at + (big_endian ? i : 3 - i)]);
  }
  return number;
}

// A size that a file claims is believed only within the readers' limits; they refuse the rest.
double BytesToRead(std::string_view file) {
  const auto size = static_cast<double>(file.size());
  if (file.size() < 32) return 0;
  if (file.starts_with("\x89PNG")) {
    const double pixels = NumberAt(file, 16, true) * NumberAt(file, 20, true);
    return kBytesPerPixel * (pixels <= kMaxPixels ? pixels : size);
  }
  if (file.starts_with("P5") || file.starts_with("type octile")) return kBytesPerPixel * size;
  if (file.starts_with("\x1f\x8b")) {
    const double unpacked = NumberAt(file, file.size() - 4, false);
    if (unpacked > 2 * size && unpacked <= kMaxUnpackedBytes) return kBytesPerPlainByte * unpacked;
    return kBytesPerPackedByte * size;
  }
  const bool packed = file.starts_with("BZh") || file.starts_with("PK") ||
                      file.substr(0, 32).find("OSMHeader") != std::string_view::npos;
  return (packed ? kBytesPerPackedByte : kBytesPerPlainByte) * size;
}

// The longest that a search may take. The defaults are at most these.
double SearchSeconds(const Options& options, double edges) {
  if (options.method != Method::kRefined) return 0;
  if (options.work_budget) return static_cast<double>(*options.work_budget) / kMovesPerS;
  return options.time_limit_s.value_or(std::max(2.0, edges / 700));
}

Demand PlanningDemand(double edges, const Request& request, bool searches) {
  const double seconds =
      edges * kFirstPlanSPerEdge + (searches ? SearchSeconds(request.options, edges) : 0);
  double bytes = edges * kPaperBytesPerEdge;
  if (searches && request.options.method == Method::kRefined) {
    bytes = std::min(edges * kSmallSearchBytesPerEdge,
                     kLargeSearchBytes + edges * kLargeSearchBytesPerEdge);
  }
  if (request.fleet.u_turn_s > 0) bytes *= kUTurnFactor;
  return {seconds > kBriefS ? Lane::kLong : Lane::kBrief, static_cast<size_t>(kPlanBytes + bytes)};
}

absl::StatusOr<double> EdgeCount(const std::string& graph_id, const Call& call) {
  RETURN_IF_ERROR(RequireId("graph_id", graph_id));
  ASSIGN_OR_RETURN(const v1::Graph graph, call.store.DescribeGraph(graph_id, /*with_names=*/false));
  return graph.edge_count();
}

template <typename Message>
absl::StatusOr<Demand> OnGraph(const Message& message, const Call& call, bool searches) {
  ASSIGN_OR_RETURN(const double edges, EdgeCount(message.graph_id(), call));
  std::vector<Fault> faults;  // For the handler to report.
  Request request;
  request.fleet.u_turn_s = message.fleet().u_turn_s();
  request.options = FromProto(message.options(), faults);
  return PlanningDemand(edges, request, searches);
}

template <typename Message>
absl::StatusOr<Demand> LaterStage(const Message& message, const Call& call, bool searches) {
  if (message.plan_id().empty()) {
    return message.graph_id().empty() ? Demand() : OnGraph(message, call, searches);
  }
  ASSIGN_OR_RETURN(const auto earlier, call.FindPlan(message.plan_id()));
  return PlanningDemand(earlier->plan.network->edge_count(), earlier->plan.request, searches);
}

absl::StatusOr<Demand> WritingDemand(const std::string& plan_id, const Call& call) {
  ASSIGN_OR_RETURN(const auto stored, call.FindPlan(plan_id));
  const double steps = static_cast<double>(BytesOf(stored->plan)) / sizeof(Step);
  return Brief(std::max<double>(steps, stored->plan.network->edge_count()) * kBytesPerWrittenStep);
}

}  // namespace

absl::StatusOr<Demand> DemandOf(const v1::LoadGraphRequest& request, const Call& /*call*/) {
  double bytes = kReadBytes + request.edges_size() * kBytesPerInlineEdge;
  for (const v1::File& file : request.files()) bytes += BytesToRead(file.content());
  return Brief(bytes);
}

absl::StatusOr<Demand> DemandOf(const Upload& upload, const Call& /*call*/) {
  double bytes = kReadBytes;
  for (const InputFile& file : upload.files) bytes += BytesToRead(file.bytes);
  return Brief(bytes);
}

absl::StatusOr<Demand> DemandOf(const v1::ExportGraphRequest& request, const Call& call) {
  ASSIGN_OR_RETURN(const double edges, EdgeCount(request.graph_id(), call));
  return Brief(edges * kBytesPerWrittenEdge);
}

absl::StatusOr<Demand> DemandOf(const v1::PartitionGraphRequest& request, const Call& call) {
  return OnGraph(request, call, /*searches=*/false);
}

absl::StatusOr<Demand> DemandOf(const v1::PlanToursRequest& request, const Call& call) {
  return LaterStage(request, call, /*searches=*/true);
}

absl::StatusOr<Demand> DemandOf(const v1::AssignTeamsRequest& request, const Call& call) {
  return LaterStage(request, call, /*searches=*/false);
}

absl::StatusOr<Demand> DemandOf(const v1::PlanMissionRequest& request, const Call& call) {
  return OnGraph(request, call, /*searches=*/!request.validate_only());
}

absl::StatusOr<Demand> DemandOf(const v1::StreamMissionRequest& request, const Call& call) {
  return OnGraph(request, call, /*searches=*/true);
}

absl::StatusOr<Demand> DemandOf(const v1::ReplanMissionRequest& request, const Call& call) {
  ASSIGN_OR_RETURN(const auto old, call.FindPlan(request.plan_id()));
  const double edges = old->plan.network->edge_count();
  std::vector<Fault> faults;
  Request rest;
  rest.fleet.u_turn_s = old->plan.request.fleet.u_turn_s;
  rest.options = FromProto(request.options(), faults);
  // By default a re-plan is quick, and robots are waiting for it.
  rest.options.time_limit_s = rest.options.time_limit_s.value_or(std::max(1.0, edges / 20'000));
  return PlanningDemand(edges, rest, /*searches=*/true);
}

absl::StatusOr<Demand> DemandOf(const v1::GetPlanRequest& request, const Call& call) {
  return request.view() == v1::PLAN_VIEW_FULL ? WritingDemand(request.plan_id(), call) : Demand();
}

absl::StatusOr<Demand> DemandOf(const v1::ExportPlanRequest& request, const Call& call) {
  return WritingDemand(request.plan_id(), call);
}

size_t HeldBytes(const google::protobuf::Message& request) {
  constexpr size_t kSmallBytes = 16 << 10;
  return request.ByteSizeLong() <= kSmallBytes ? 0 : request.SpaceUsedLong();
}

size_t HeldBytes(const Upload& upload) { return upload.bytes; }

}  // namespace linecover
