#pragma once

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/model/problem.h"

namespace linecover {

// Links that are to be covered together. Travel-only links among them keep them connected.
using LinkIds = std::vector<LinkId>;

// A region before it has tours.
struct RegionOutline {
  LinkIds links;
  Site depot = {};
  Energy energy = {};  // The range that a team needs to cover every task from the depot.
};

// The fixed depots, each once; none under any other rule.
std::vector<Site> FixedDepots(const Problem& problem);

// The links of the components that hold a task.
LinkIds WorkingLinks(const Problem& problem);

std::vector<TaskId> TasksOf(const Problem& problem, std::span<const LinkId> links);
Weight WorkOf(const Problem& problem, std::span<const LinkId> links);

// Moves to `region` those of `links` that its depot can serve within `range`.
void AddWithinRange(const Problem& problem, Energy range, LinkIds& links, RegionOutline& region);

// Values of `medoid_searches`: for a depot that will stay, and for one that a search will move.
inline constexpr int kThoroughMedoid = 64;
inline constexpr int kQuickMedoid = 3;

// The permitted depot nearest to the medoid of `links`, which must hold a task.
Site ChooseDepot(const Problem& problem, const LinkIds& links, int medoid_searches);

// Likewise nearest to `centre`.
Site DepotNear(const Problem& problem, Site centre, const LinkIds& links);

struct Fitting {
  Energy range = Energy::Unlimited();
  int medoid_searches = kThoroughMedoid;
  // Whether a few links that one-way streets put out of range may go to other regions, though
  // that leaves those in pieces. See AnchorStrays.
  bool anchors = false;
};

// The refusal of a job that needs more than kMaxRegions.
absl::Status TooManyRegions();

// Makes regions that teams can cover. It drops those without tasks, gives a depot to those
// without one, and halves any with a task beyond the range of its depot until none is left or that
// no longer helps. Refuses to make more than kMaxRegions.
absl::StatusOr<std::vector<RegionOutline>> FitRegions(const Problem& problem,
                                                      std::vector<RegionOutline> regions,
                                                      const Fitting& fitting,
                                                      const Context& context);

}  // namespace linecover
