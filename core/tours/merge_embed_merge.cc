#include <algorithm>
#include <array>
#include <queue>
#include <utility>

#include "core/model/reach.h"
#include "core/tours/baselines.h"

namespace linecover {
namespace {

// A tour without its trips from and to the depot, which may be run either way.
struct Strand {
  std::vector<Visit> visits;  // Empty once it has been merged into another.
  std::array<Cost, 2> inner;  // Forward and backward.
  Weight weight = {};         // Of the tour, run the better way.
  bool backward = false;      // Which way that is.
  Demand load;

  Visit First(bool turned) const { return turned ? Opposite(visits.back()) : visits.front(); }
  Visit Last(bool turned) const { return Opposite(First(!turned)); }
  void Turn() {
    std::ranges::reverse(visits);
    for (Visit& visit : visits) visit = Opposite(visit);
    std::swap(inner[0], inner[1]);
  }
};

struct Merge {
  Weight saving = Weight(-1);
  std::array<int, 2> strands = {};  // The first, then the second.
  std::array<bool, 2> turned = {};
  friend auto operator<=>(const Merge&, const Merge&) = default;
};

class Merger {
 public:
  Merger(const Problem& problem, Site depot, const TourLimits& limits)
      : problem_(problem),
        limits_(limits),
        workspace_(problem.workspaces.Borrow()),
        reach_(problem, depot, *workspace_) {}

  std::vector<DraftTour> Run(std::span<const TaskId> tasks, const Context& context) {
    for (const TaskId task : tasks) {
      const Visit visit = VisitOf(task, false);
      Embed({.visits = {visit},
             .inner = {problem_.services[visit].cost, problem_.services[Opposite(visit)].cost},
             .load = problem_.tasks[task].demand});
    }
    for (int i = 0; i < std::ssize(tasks) && !context.stopped(); ++i) Propose(i);
    // No merge makes another save more, so a stale proposal can wait until it comes to the top.
    while (!merges_.empty() && !context.stopped()) {
      const Merge merge = merges_.top();
      merges_.pop();
      if (strands_[merge.strands[0]].visits.empty()) continue;
      Propose(strands_[merge.strands[1]].visits.empty() ? merge.strands[0] : Apply(merge));
    }
    std::vector<DraftTour> tours;
    for (Strand& strand : strands_) {
      if (strand.visits.empty()) continue;
      if (strand.backward) strand.Turn();
      tours.push_back({strand.visits, CostOf(strand, false), strand.load});
    }
    return tours;
  }

 private:
  Cost CostOf(const Strand& strand, bool turned) {
    if (!strand.inner[turned].finite()) return Cost::Infinite();
    return reach_.Out(strand.First(turned)) + strand.inner[turned] +
           reach_.Back(strand.Last(turned));
  }

  int Embed(Strand strand) {
    strand.weight = Weight::Infinite();
    for (const bool turned : {false, true}) {
      const Cost cost = CostOf(strand, turned);
      if (cost.energy > limits_.range || cost.weight >= strand.weight) continue;
      strand.weight = cost.weight;
      strand.backward = turned;
    }
    strands_.push_back(std::move(strand));
    return static_cast<int>(strands_.size()) - 1;
  }

  // Queues the best merge that starts with this strand.
  void Propose(int index) {
    const Strand& first = strands_[index];
    Merge best;
    for (const bool turned : {false, true}) {
      if (!first.inner[turned].finite()) continue;
      workspace_->hop.From(problem_.robots, problem_.services[first.Last(turned)].to);
      const Cost lead = reach_.Out(first.First(turned)) + first.inner[turned];
      for (int other = 0; other < std::ssize(strands_); ++other) {
        const Strand& second = strands_[other];
        if (other == index || second.visits.empty() || first.load + second.load > limits_.payload) {
          continue;
        }
        for (const bool other_turned : {false, true}) {
          if (!second.inner[other_turned].finite()) continue;
          Cost cost = lead + second.inner[other_turned] + reach_.Back(second.Last(other_turned));
          const Weight longest_hop = first.weight + second.weight - cost.weight - best.saving;
          if (longest_hop <= Weight() || cost.energy > limits_.range) continue;
          cost += workspace_->hop(problem_.services[second.First(other_turned)].from, longest_hop);
          const Weight saving = first.weight + second.weight - cost.weight;
          if (saving > best.saving && cost.energy <= limits_.range) {
            best = {saving, {index, other}, {turned, other_turned}};
          }
        }
      }
    }
    if (best.saving >= Weight()) merges_.push(best);
  }

  Cost Hop(Visit from, Visit to) {
    workspace_->hop.From(problem_.robots, problem_.services[from].to);
    return workspace_->hop(problem_.services[to].from);
  }

  int Apply(const Merge& merge) {
    Strand first = std::exchange(strands_[merge.strands[0]], {});
    Strand second = std::exchange(strands_[merge.strands[1]], {});
    if (merge.turned[0]) first.Turn();
    if (merge.turned[1]) second.Turn();
    first.inner[0] += Hop(first.Last(false), second.First(false)) + second.inner[0];
    first.inner[1] =
        first.inner[1].finite() && second.inner[1].finite()
            ? second.inner[1] + Hop(second.Last(true), first.First(true)) + first.inner[1]
            : Cost::Infinite();
    first.visits.insert(first.visits.end(), second.visits.begin(), second.visits.end());
    first.load += second.load;
    return Embed(std::move(first));
  }

  const Problem& problem_;
  const TourLimits limits_;
  const Pool<Workspace>::Lease workspace_;
  DepotReach reach_;
  std::vector<Strand> strands_;
  std::priority_queue<Merge> merges_;
};

}  // namespace

std::vector<DraftTour> MergeEmbedMerge(const Problem& problem, Site depot,
                                       std::span<const TaskId> tasks, const TourLimits& limits,
                                       const Context& context) {
  return Merger(problem, depot, limits).Run(tasks, context);
}

}  // namespace linecover
