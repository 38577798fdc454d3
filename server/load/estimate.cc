#include "server/load/estimate.h"

#include <algorithm>
#include <string_view>

#include "core/export/cues/cue.h"
#include "core/import/limits.h"
#include "server/convert/request_conversion.h"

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
constexpr double kBytesPerCopiedEdge = 250;  // For the network in a search process.
constexpr double kTurnsFactor = 2.5;  // Where every junction has a node for each way in and out.

// Reading.
constexpr double kReadBytes = 6 * kMib;
constexpr double kBytesPerPlainByte = 10;
constexpr double kBytesPerPackedByte = 55;
constexpr double kBytesPerPixel = 22;
constexpr double kSecondsPerVectorFile = 0.3;
constexpr double kBriefReadBytes = 400 * kMib;

// Fetching from the store.
constexpr double kBytesPerFetchedEdge = 600;
constexpr double kBytesPerFetchedPoint = 80;
constexpr double kBytesPerFetchedStep = 100;

// Writing.
constexpr double kBytesPerWrittenLine = 1200;
constexpr double kBytesPerWrittenPoint = 150;

Estimate Brief(double bytes) { return {Lane::kBrief, static_cast<size_t>(bytes)}; }

// The unsigned number in four bytes of `file`.
double NumberAt(std::string_view file, size_t at, bool big_endian) {
  double number = 0;
  for (size_t i = 0; i < 4; ++i) {
    number = 256 * number + static_cast<unsigned char>(file[at + (big_endian ? i : 3 - i)]);
  }
  return number;
}

// What a gzip or zip file says that it unpacks to; zero for any other.
double UnpackedSize(std::string_view file) {
  if (file.starts_with("\x1f\x8b")) return NumberAt(file, file.size() - 4, false);
  if (!file.starts_with("PK")) return 0;
  constexpr std::string_view kEntry = "PK\1\2";
  constexpr size_t kSizeAt = 24;
  const std::string_view directory =
      file.substr(file.size() - std::min<size_t>(file.size(), 1 << 16));
  double size = 0;
  for (size_t at = directory.find(kEntry); at < directory.size() - kSizeAt - 4;
       at = directory.find(kEntry, at + 1)) {
    size += NumberAt(directory, at + kSizeAt, false);
  }
  return size;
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
  const double unpacked = UnpackedSize(file);
  if (unpacked > 2 * size && unpacked <= kMaxUnpackedBytes) return kBytesPerPlainByte * unpacked;
  const bool packed = unpacked > 0 || file.starts_with("BZh") ||
                      file.substr(0, 32).find("OSMHeader") != std::string_view::npos;
  return (packed ? kBytesPerPackedByte : kBytesPerPlainByte) * size;
}

// The longest that a search may take. The defaults are at most these.
double SearchSeconds(const PlanOptions& options, double edges) {
  if (options.method != Method::kRefined) return 0;
  if (options.work_budget) return static_cast<double>(*options.work_budget) / kMovesPerS;
  return options.time_limit_s.value_or(std::max(2.0, edges / 700));
}

// `ranked` is whether it has priorities.
Estimate PlanningEstimate(const Extent& extent, const Request& request, bool ranked,
                          bool searches) {
  const PlanOptions& options = request.options;
  const auto edges = static_cast<double>(extent.edges);
  // More clustering loops, and many regions, slow the first plan down.
  const double effort = std::max(1.0, options.paper.tau1.value_or(0) / 1000.0) *
                        std::max(1.0, options.region_count.value_or(0) / 100.0);
  const double seconds =
      edges * kFirstPlanSPerEdge * effort + (searches ? SearchSeconds(options, edges) : 0);
  double bytes = edges * kPaperBytesPerEdge;
  if (searches && options.method == Method::kRefined) {
    bytes = std::min(edges * kSmallSearchBytesPerEdge,
                     kLargeSearchBytes + edges * kLargeSearchBytesPerEdge);
  }
  const Fleet& fleet = request.fleet;
  if (fleet.u_turn_s + fleet.left_turn_s + fleet.right_turn_s > 0 ||
      fleet.u_turn_rule != UTurnRule::kAnywhere) {
    bytes *= kTurnsFactor;
  }
  // Each holds further copies of the problem.
  if (fleet.drop_and_collect || fleet.shift_s || ranked) bytes *= 1.5;
  bytes += kPlanBytes + edges * kBytesPerCopiedEdge +
           static_cast<double>(extent.points) * kBytesPerFetchedPoint;
  return {seconds > kBriefS ? Lane::kLong : Lane::kBrief, static_cast<size_t>(bytes)};
}

Estimate WithFiles(Estimate estimate,
                   std::initializer_list<const Repeated<v1::VectorFile>*> lists) {
  double seconds = 0;
  for (const Repeated<v1::VectorFile>* list : lists) {
    seconds += kSecondsPerVectorFile * list->size();
    for (const v1::VectorFile& each : *list) {
      for (const v1::File& file : each.files()) {
        const double bytes = BytesToRead(file.content());
        estimate.bytes += static_cast<size_t>(bytes);
        seconds += kBriefS * bytes / (kBriefReadBytes / 2);
      }
    }
  }
  if (seconds > kBriefS) estimate.lane = Lane::kLong;
  return estimate;
}

Estimate ReadingEstimate(double bytes) {
  return {bytes > kBriefReadBytes ? Lane::kLong : Lane::kBrief,
          static_cast<size_t>(kReadBytes + bytes)};
}

double BytesToFetch(const Extent& extent) {
  return static_cast<double>(extent.edges) * kBytesPerFetchedEdge +
         static_cast<double>(extent.points) * kBytesPerFetchedPoint +
         static_cast<double>(extent.steps) * kBytesPerFetchedStep;
}

Estimate WritingEstimate(const Extent& extent) {
  const auto lines = static_cast<double>(std::max(extent.steps, extent.edges));
  const double points_each = static_cast<double>(extent.points) / static_cast<double>(extent.edges);
  return Brief(lines * (kBytesPerWrittenLine + points_each * kBytesPerWrittenPoint));
}

absl::StatusOr<Extent> MeasureGraph(const std::string& graph_id, const Call& call) {
  RETURN_IF_ERROR(RequireId("graph_id", graph_id));
  return call.store.MeasureGraph(graph_id);
}

// Asks the store only once in a call. Its handler asks again, after any wait in a queue.
absl::StatusOr<RecordRef> LookForPlan(const std::string& plan_id, const Call& call) {
  if (!call.plan_ref) {
    RETURN_IF_ERROR(RequireId("plan_id", plan_id));
    ASSIGN_OR_RETURN(call.plan_ref, call.store.FindPlan(plan_id));
  }
  return call.plan_ref.value();
}

absl::StatusOr<Extent> MeasurePlan(const std::string& plan_id, const Call& call) {
  ASSIGN_OR_RETURN(const RecordRef ref, LookForPlan(plan_id, call));
  return ref.label.extent;
}

absl::StatusOr<std::shared_ptr<const StoredPlan>> FetchPlan(const std::string& plan_id,
                                                            const Call& call) {
  ASSIGN_OR_RETURN(const RecordRef ref, LookForPlan(plan_id, call));
  return call.store.FetchPlan(ref);
}

template <typename Message>
absl::StatusOr<Estimate> OnGraph(const Message& message, const Call& call, bool searches) {
  ASSIGN_OR_RETURN(const Extent extent, MeasureGraph(message.graph_id(), call));
  std::vector<Fault> faults;  // For the handler to report.
  Request request;
  request.fleet = FromProto(message.fleet(), faults);
  request.options = FromProto(message.options(), faults);
  const v1::Scope& scope = message.scope();
  Estimate estimate = PlanningEstimate(
      extent, request, !scope.priorities().empty() || !scope.due().empty(), searches);
  for (const v1::Selection& each : scope.priorities())
    estimate = WithFiles(estimate, {&each.area_files()});
  return WithFiles(estimate,
                   {&scope.cover().area_files(), &scope.closed().area_files(),
                    &scope.done_track_files(), &scope.no_fly_files(), &scope.keep().files(),
                    &message.depots().fixed_files(), &message.depots().candidate_files()});
}

Estimate OnPlan(const Plan& plan, const Request& request, bool searches) {
  const bool ranked = !plan.request.scope.priorities.empty() || !plan.metrics.priorities.empty();
  return PlanningEstimate({plan.network->edge_count()}, request, ranked, searches);
}

template <typename Message>
absl::StatusOr<Estimate> LaterStage(const Message& message, const Call& call, bool searches) {
  if (message.plan_id().empty()) {
    return message.graph_id().empty() ? Estimate() : OnGraph(message, call, searches);
  }
  ASSIGN_OR_RETURN(const auto earlier, FetchPlan(message.plan_id(), call));
  return OnPlan(earlier->plan, earlier->plan.request, searches);
}

template <typename Message>
absl::StatusOr<Estimate> OfReplan(const Message& request, const Call& call) {
  ASSIGN_OR_RETURN(const auto old, FetchPlan(request.plan_id(), call));
  const double edges = old->plan.network->edge_count();
  std::vector<Fault> faults;
  Request rest;
  rest.fleet = old->plan.request.fleet;
  rest.options = FromProto(request.options(), faults);
  // By default a re-plan is quick, and robots are waiting for it.
  rest.options.time_limit_s = rest.options.time_limit_s.value_or(std::max(1.0, edges / 20'000));
  const v1::Situation& situation = request.situation();
  return WithFiles(OnPlan(old->plan, rest, /*searches=*/true),
                   {&situation.closed().area_files(), &situation.done_track_files()});
}

}  // namespace

absl::StatusOr<Estimate> EstimateOf(const v1::LoadGraphRequest& request, const Call& /*call*/) {
  double bytes = request.edges_size() * kBytesPerFetchedEdge;
  for (const v1::File& file : request.files()) bytes += BytesToRead(file.content());
  return ReadingEstimate(bytes);
}

absl::StatusOr<Estimate> EstimateOf(const Upload& upload, const Call& /*call*/) {
  double bytes = 0;
  for (const InputFile& file : upload.files) bytes += BytesToRead(file.bytes);
  return ReadingEstimate(bytes);
}

absl::StatusOr<Estimate> EstimateOf(const v1::PatchGraphRequest& request, const Call& call) {
  ASSIGN_OR_RETURN(Extent extent, MeasureGraph(request.graph_id(), call));
  extent.edges += request.add_edges_size();
  return ReadingEstimate(2 * BytesToFetch(extent));
}

absl::StatusOr<Estimate> EstimateOf(const v1::ExportGraphRequest& request, const Call& call) {
  ASSIGN_OR_RETURN(const Extent extent, MeasureGraph(request.graph_id(), call));
  return WritingEstimate(extent);
}

absl::StatusOr<Estimate> EstimateOf(const v1::PartitionGraphRequest& request, const Call& call) {
  return OnGraph(request, call, /*searches=*/false);
}

absl::StatusOr<Estimate> EstimateOf(const v1::PlanToursRequest& request, const Call& call) {
  return LaterStage(request, call, /*searches=*/true);
}

absl::StatusOr<Estimate> EstimateOf(const v1::AssignTeamsRequest& request, const Call& call) {
  return LaterStage(request, call, /*searches=*/false);
}

absl::StatusOr<Estimate> EstimateOf(const v1::PlanMissionRequest& request, const Call& call) {
  return OnGraph(request, call, /*searches=*/!request.validate_only());
}

absl::StatusOr<Estimate> EstimateOf(const v1::StreamMissionRequest& request, const Call& call) {
  return OnGraph(request, call, /*searches=*/true);
}

absl::StatusOr<Estimate> EstimateOf(const v1::ScoreRoutesRequest& request, const Call& call) {
  ASSIGN_OR_RETURN(const Estimate estimate, OnGraph(request, call, /*searches=*/false));
  return WithFiles(estimate, {&request.routes().files()});
}

absl::StatusOr<Estimate> EstimateOf(const v1::AuditPlanRequest& request, const Call& call) {
  ASSIGN_OR_RETURN(const Extent extent, MeasurePlan(request.plan_id(), call));
  Estimate estimate = WritingEstimate(extent);
  estimate.bytes += kBytesPerPlainByte * request.ByteSizeLong() / 2;
  return WithFiles(estimate, {&request.done_track_files()});
}

absl::StatusOr<Estimate> EstimateOf(const v1::ReplanMissionRequest& request, const Call& call) {
  return OfReplan(request, call);
}

absl::StatusOr<Estimate> EstimateOf(const v1::StartMissionRequest& request, const Call& call) {
  if (call.made_before) return Estimate();
  ASSIGN_OR_RETURN(const Estimate checking, OnGraph(request, call, /*searches=*/false));
  return Estimate{Lane::kBrief, checking.bytes};
}

absl::StatusOr<Estimate> EstimateOf(const v1::StartReplanRequest& request, const Call& call) {
  if (call.made_before) return Estimate();
  ASSIGN_OR_RETURN(const Extent extent, MeasurePlan(request.plan_id(), call));
  return Brief(BytesToFetch(extent));
}

absl::StatusOr<Estimate> EstimateOfJob(const v1::StartMissionRequest& request, const Call& call) {
  return OnGraph(request, call, /*searches=*/true);
}

absl::StatusOr<Estimate> EstimateOfJob(const v1::StartReplanRequest& request, const Call& call) {
  return OfReplan(request, call);
}

absl::StatusOr<Estimate> EstimateOf(const v1::ExtendPlanRequest& request, const Call& call) {
  // A job that has no plan can be extended too.
  const Extent extent = MeasurePlan(request.plan_id(), call).value_or(Extent());
  return Brief(static_cast<double>(extent.steps) * kBytesPerFetchedStep);
}

absl::StatusOr<Estimate> EstimateOf(const v1::GetPlanRequest& request, const Call& call) {
  if (request.view() != v1::PLAN_VIEW_FULL) return Estimate();
  ASSIGN_OR_RETURN(const Extent extent, MeasurePlan(request.plan_id(), call));
  return WritingEstimate(extent);
}

absl::StatusOr<Estimate> EstimateOf(const v1::ListCuesRequest& request, const Call& call) {
  // For the junctions and the page, and for the longest sheet that there can be.
  constexpr double kBytesPerEdge = 32;
  constexpr double kBytesPerPage = 16 << 20;
  constexpr double kBytesPerStep = 2 * sizeof(Cue);
  ASSIGN_OR_RETURN(const Extent extent, MeasurePlan(request.plan_id(), call));
  return Brief(kBytesPerPage + kBytesPerEdge * static_cast<double>(extent.edges) +
               kBytesPerStep * static_cast<double>(extent.steps));
}

absl::StatusOr<Estimate> EstimateOf(const v1::ExportPlanRequest& request, const Call& call) {
  if (request.validate_only()) return Estimate();
  ASSIGN_OR_RETURN(const Extent extent, MeasurePlan(request.plan_id(), call));
  return WritingEstimate(extent);
}

absl::StatusOr<Estimate> EstimateToFetch(const std::string& plan_id, const Call& call) {
  ASSIGN_OR_RETURN(const RecordRef ref, LookForPlan(plan_id, call));
  return call.store.IsCached(ref) ? Estimate() : Brief(BytesToFetch(ref.label.extent));
}

}  // namespace linecover
