#include "core/mission/given_regions.h"

#include <optional>
#include <string>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/mission/validate.h"
#include "core/model/lookup.h"
#include "core/model/reach.h"
#include "core/timeline/schedule.h"

namespace linecover {
namespace {

class RegionReader {
 public:
  RegionReader(const Job& job, std::vector<Fault>& faults)
      : job_(job),
        network_(*job.network),
        faults_(faults),
        lookup_(network_, faults),
        needs_(job.roles),
        owners_(network_.edge_count(), kNone) {}

  Region Read(int index, const RegionInput& input, bool with_tours) {
    const std::string field = absl::StrCat("regions[", index, "]");
    Region region;
    if (input.depot) region.depot = lookup_.Vertex(*input.depot, field + ".depot", job_);
    if (with_tours) {
      if (!input.depot) faults_.push_back({field + ".depot", "is needed with tours"});
      if (input.tours.empty()) faults_.push_back({field + ".tours", "is empty"});
      if (region.depot != kNone) ReadTours(input, field, region);
      return region;
    }
    if (input.edge_ids.empty()) faults_.push_back({field + ".edge_ids", "is empty"});
    for (size_t i = 0; i < input.edge_ids.size(); ++i) {
      const std::string edge_field = absl::StrCat(field, ".edge_ids[", i, "]");
      for (const EdgeId edge : lookup_.Edges(input.edge_ids[i], edge_field)) {
        const int owner = std::exchange(owners_[edge], index);
        if (owner == kNone) region.edges.push_back(edge);
        if (owner == kNone || owner == index) continue;
        faults_.push_back({edge_field, absl::StrCat("is also in regions[", owner, "]")});
        break;
      }
    }
    return region;
  }

  // An edge is covered in full or skipped.
  void CheckNothingIsHalfDone() {
    for (EdgeId edge = 0; edge < network_.edge_count(); ++edge) {
      if (!needs_[edge].required() || needs_[edge] == job_.roles[edge]) continue;
      faults_.push_back(
          {"regions",
           absl::StrCat(
               "edge \"", network_.edge_name(edge),
               "\" is covered in only one of its directions, or on only some of its passes")});
    }
  }

 private:
  void ReadTours(const RegionInput& input, const std::string& field, Region& region) {
    const TeamSpec& spec = job_.teams[0];
    for (size_t i = 0; i < input.tours.size(); ++i) {
      const std::string tour_field = absl::StrCat(field, ".tours[", i, "]");
      std::optional<Tour> tour = ReadTour(input.tours[i], tour_field, region.depot);
      if (!tour) continue;
      MeasureTour(job_, spec, *tour);
      const absl::Status status = ValidateTour(job_, spec, region.depot, *tour, needs_);
      if (!status.ok()) faults_.push_back({tour_field, std::string(status.message())});
      for (const Step& step : tour->steps) {
        if (step.action == Action::kCover) region.edges.push_back(step.edge);
      }
      region.tours.push_back(*std::move(tour));
    }
    if (!faults_.empty() || spec.robot_count == 0) return;  // The call is refused in any case.
    AssignRobots(spec, region);
  }

  std::optional<Tour> ReadTour(const TourInput& input, const std::string& field, VertexId at) {
    if (input.steps.empty()) {
      faults_.push_back({field + ".steps", "is empty"});
      return std::nullopt;
    }
    Tour tour;
    for (size_t i = 0; i < input.steps.size(); ++i) {
      const std::optional<Step> step =
          ReadStep(input.steps[i], absl::StrCat(field, ".steps[", i, "]"), at);
      if (!step) return std::nullopt;
      at = tour.steps.emplace_back(*step).to;
    }
    return tour;
  }

  std::optional<Step> ReadStep(const StepInput& input, const std::string& field, VertexId at) {
    const auto fault = [&](std::string description) {
      faults_.push_back({field, std::move(description)});
      return std::nullopt;
    };
    const auto is = [&](VertexId vertex, const std::string& id) {
      return id.empty() || id == network_.vertex_name(vertex);
    };
    const std::string here = absl::StrCat("vertex \"", network_.vertex_name(at), "\"");
    if (!is(at, input.from_vertex_id)) return fault(absl::StrCat("does not start at ", here));
    const Action action = input.cover ? Action::kCover : Action::kTravel;
    if (input.edge_id.empty()) {
      if (job_.travel != Travel::kStraight || input.cover) return fault("needs an edge id");
      const VertexId to = lookup_.Vertex(input.to_vertex_id, field + ".to_vertex_id", job_);
      if (to == kNone) return std::nullopt;
      return Step{.from = at, .to = to, .action = action};
    }
    const std::vector<EdgeId> edges = lookup_.Edges(input.edge_id, field + ".edge_id");
    if (edges.empty()) return std::nullopt;
    for (const EdgeId id : edges) {
      const Edge& edge = network_.edge(id);
      // The ends of a loop do not say which way it is run, so it goes the way that is still needed.
      const bool backward = edge.source != at || (edge.target == at && IsHalfDone(id));
      const VertexId to = backward ? edge.source : edge.target;
      if ((backward ? edge.target : edge.source) != at || !is(to, input.to_vertex_id)) continue;
      if (input.cover) ++passes_[id];
      return Step{.edge = id, .from = at, .to = to, .backward = backward, .action = action};
    }
    return fault(absl::StrCat("the edge does not lead that way from ", here));
  }

  bool IsHalfDone(EdgeId edge) {
    EdgeRole left = job_.roles[edge];
    for (int pass = 0; pass < passes_[edge]; ++pass) left.Cover(false);
    return left.required() && !left.Cover(false);
  }

  const Job& job_;
  const Network& network_;
  std::vector<Fault>& faults_;
  Lookup lookup_;
  std::vector<EdgeRole> needs_;
  std::vector<int> owners_;
  absl::flat_hash_map<EdgeId, int> passes_;
};

// For each edge, the first region that holds it, or kNone.
std::vector<int> Owners(const Network& network, const std::vector<Region>& regions) {
  std::vector<int> owners(network.edge_count(), kNone);
  for (auto index = std::ssize(regions) - 1; index >= 0; --index) {
    for (const EdgeId edge : regions[index].edges) owners[edge] = static_cast<int>(index);
  }
  return owners;
}

// What keeps a region from being covered from its depot, if anything does.
std::optional<std::string> RangeFault(const Problem& problem, const RegionOutline& region) {
  const auto workspace = problem.workspaces.Borrow();
  DepotReach reach(problem, region.depot, *workspace);
  for (const TaskId task : TasksOf(problem, region.links)) {
    if (reach.Alone(task, problem.job.teams[0].range)) continue;
    const Network& network = *problem.job.network;
    return absl::StrCat(
        "no tour from vertex \"", network.vertex_name(problem.VertexAt(region.depot)),
        "\" covers edge \"",
        network.edge_name(problem.links[problem.tasks[task].link].legs[0].edge.value()),
        "\" within range");
  }
  return std::nullopt;
}

}  // namespace

std::vector<Region> ReadRegions(const Job& job, const std::vector<RegionInput>& inputs,
                                bool with_tours, std::vector<Fault>& faults) {
  std::vector<Region> regions;
  if (inputs.empty() || inputs.size() > kMaxRegions) {
    faults.push_back({"regions", absl::StrCat("must hold from 1 to ", kMaxRegions, " regions")});
    return regions;
  }
  RegionReader reader(job, faults);
  for (int i = 0; i < std::ssize(inputs); ++i)
    regions.push_back(reader.Read(i, inputs[i], with_tours));
  if (faults.empty()) reader.CheckNothingIsHalfDone();
  return regions;
}

std::vector<VertexId> BorderVertices(const Network& network, const std::vector<Region>& regions) {
  std::vector<VertexId> borders;
  for (const Region& region : regions) {
    if (region.depot != kNone) borders.push_back(region.depot);
  }
  const std::vector<int> owners = Owners(network, regions);
  std::vector<std::optional<int>> seen(network.vertex_count());
  for (EdgeId id = 0; id < network.edge_count(); ++id) {
    for (const VertexId end : {network.edge(id).source, network.edge(id).target}) {
      if (std::exchange(seen[end], owners[id]).value_or(owners[id]) != owners[id])
        borders.push_back(end);
    }
  }
  return borders;
}

absl::StatusOr<std::vector<RegionOutline>> OutlinesOf(const Problem& problem,
                                                      const std::vector<Region>& given,
                                                      bool check_range, const Context& context) {
  const std::vector<int> owners = Owners(*problem.job.network, given);
  std::vector<RegionOutline> regions(given.size());
  for (const LinkId id : Ids<LinkId>(std::ssize(problem.links))) {
    const Link& link = problem.links[id];
    if (link.task_count > 0 && owners[link.legs[0].edge] != kNone) {
      regions[owners[link.legs[0].edge]].links.push_back(id);
    }
  }
  std::vector<std::optional<Fault>> found(given.size());
  context.ParallelFor(static_cast<int>(given.size()), [&](int i) {
    RegionOutline& region = regions[i];
    const std::string field = absl::StrCat("regions[", i, "]");
    if (context.stopped()) return;
    if (check_range && region.links.empty()) {
      found[i] = {field + ".edge_ids", "holds no required edge that can be covered"};
      return;
    }
    region.depot = given[i].depot != kNone ? problem.SiteAt(given[i].depot)
                                           : ChooseDepot(problem, region.links, kThoroughMedoid);
    if (!problem.IsDepot(region.depot)) {
      found[i] = {field + ".depot",
                  "is not a permitted depot that a transport robot can reach and leave"};
    } else if (const auto fault = check_range ? RangeFault(problem, region) : std::nullopt) {
      found[i] = {field, *fault};
    }
  });
  RETURN_IF_ERROR(context.Check());
  std::vector<Fault> faults;
  for (const std::optional<Fault>& fault : found) {
    if (fault) faults.push_back(*fault);
  }
  RETURN_IF_ERROR(ToStatus(faults));
  return regions;
}

std::vector<SkippedEdge> LeftOut(const Problem& problem, const std::vector<Region>& regions) {
  const std::vector<int> owners = Owners(*problem.job.network, regions);
  std::vector<SkipReason> reasons(owners.size(), SkipReason::kNotInRegion);
  for (const SkippedEdge& skipped : problem.skipped) reasons[skipped.edge] = skipped.reason;
  std::vector<SkippedEdge> left_out;
  for (EdgeId edge = 0; edge < std::ssize(owners); ++edge) {
    if (owners[edge] == kNone) problem.job.roles[edge].ListSkipped(edge, reasons[edge], left_out);
  }
  return left_out;
}

}  // namespace linecover
