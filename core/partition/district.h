#pragma once

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/model/problem.h"

namespace linecover {

// Links that are to be covered together. Travel-only links among them keep them connected.
using LinkIds = std::vector<LinkId>;

// A region before it has tours.
struct District {
  LinkIds links;
  Site depot = kNone;
  Length energy = 0;  // The range that a team needs to cover every task from the depot.
};

// The fixed depots, each once; none under any other rule.
std::vector<Site> FixedDepots(const Problem& problem);

// The links of the components that hold a task.
LinkIds WorkingLinks(const Problem& problem);

std::vector<TaskId> TasksOf(const Problem& problem, std::span<const LinkId> links);
int64_t WorkOf(const Problem& problem, std::span<const LinkId> links);

// Values of `medoid_searches`: for a depot that will stay, and for one that a search will move.
inline constexpr int kThoroughMedoid = 64;
inline constexpr int kQuickMedoid = 3;

// The permitted depot nearest to the medoid of `links`, which must hold a task.
Site ChooseDepot(const Problem& problem, const LinkIds& links, int medoid_searches);

struct Fitting {
  Length range = kUnlimited;
  int medoid_searches = kThoroughMedoid;
  // Whether a few links that one-way streets put out of range may go to other districts, though
  // that leaves those in pieces. See AnchorStrays.
  bool anchors = false;
};

// Makes districts that teams can cover. It drops those without tasks, gives a depot to those
// without one, and halves any with a task beyond the range of its depot until none is left or that
// no longer helps. Refuses to make more than kMaxRegions.
absl::StatusOr<std::vector<District>> FitDistricts(const Problem& problem,
                                                   std::vector<District> districts,
                                                   const Fitting& fitting, const Context& context);

}  // namespace linecover
