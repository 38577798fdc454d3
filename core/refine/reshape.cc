#include "core/refine/reshape.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/refine/normalise.h"
#include "core/refine/regions.h"

namespace linecover {
namespace {

// A region that takes part in a change.
struct Member {
  int team = 0;
  DraftRegion region;
  size_t position = 0;        // In its team's order, among the regions that do not take part.
  std::vector<TaskId> tasks;  // But those of resumed tours, which stay as they are.
  bool changed = false;
};

class Reshaper {
 public:
  Reshaper(const SearchSpace& space, Mission mission, Random& random)
      : space_(space),
        problem_(space.problem()),
        mission_(std::move(mission)),
        random_(random),
        working_teams_((LastDayOf(problem_, mission_) + 1) * problem_.job.teams_per_day()) {}

  std::optional<Mission> Run(const Context& context) && {
    if (!TakeNeighbourhood() || !Change()) return std::nullopt;
    for (Member& member : members_) {
      if (member.tasks.empty() && !member.region.pinned()) continue;
      if (member.changed) {
        std::erase_if(member.region.tours, [](const DraftTour& tour) { return !tour.resumed; });
      }
      if (member.changed && !member.tasks.empty()) {
        // Where covering saves energy, a task can fit inside a tour and yet not in one of its own.
        const auto too_far = [&](TaskId task) { return !Alone(member, task).finite(); };
        if (std::ranges::any_of(member.tasks, too_far)) return std::nullopt;
        absl::StatusOr<DraftRegion> region =
            BuildRegion(space_, member.team, member.region.depot, member.tasks, context);
        if (!region.ok()) return std::nullopt;
        std::ranges::move(region->tours, std::back_inserter(member.region.tours));
      }
      member.region.frozen = false;
      std::vector<DraftRegion>& regions = mission_[member.team].regions;
      regions.insert(regions.begin() + static_cast<ptrdiff_t>(member.position),
                     std::move(member.region));
    }
    for (const Member& member : members_)
      ConnectRegions(space_, member.team, mission_[member.team]);
    return std::move(mission_);
  }

 private:
  // Takes a region and those nearest to one of its tasks out of the mission, and freezes the rest.
  bool TakeNeighbourhood() {
    std::vector<const DraftRegion*> regions;
    for (const DraftItinerary& itinerary : mission_) {
      for (const DraftRegion& region : itinerary.regions) regions.push_back(&region);
    }
    if (regions.empty()) return false;
    const DraftRegion* first = random_.Pick(regions);
    // Of many teams, few decide the mission.
    if (problem_.job.goal.minimises_time() && random_.Chance(0.5)) {
      std::pair latest(Seconds(0), 0);
      for (int team = 0; team < working_teams_; ++team)
        latest = std::max(latest, {FinishOf(problem_, team, mission_[team]), team});
      const std::vector<DraftRegion>& own = mission_[latest.second].regions;
      if (!own.empty()) first = &random_.Pick(own);
    }
    const Site centre = SiteIn(*first);
    std::ranges::stable_sort(regions, {}, [&](const DraftRegion* region) {
      return region == first
                 ? Weight(-1)
                 : space_.travel()(problem_.Leave(centre), problem_.Arrive(region->depot)).weight;
    });
    regions.resize(std::min<size_t>(regions.size(), kReshapedRegions));
    members_.resize(regions.size());
    for (int team = 0; team < problem_.team_count(); ++team) {
      std::vector<DraftRegion> others;
      for (DraftRegion& region : mission_[team].regions) {
        const auto rank = std::ranges::find(regions, &region);
        region.frozen = true;
        if (rank == regions.end()) {
          others.push_back(std::move(region));
          continue;
        }
        Member& member =
            members_[rank - regions.begin()] = {team, std::move(region), others.size(), {}};
        for (const DraftTour& tour : member.region.tours) {
          if (!tour.resumed)
            std::ranges::transform(tour.visits, std::back_inserter(member.tasks), TaskOf);
        }
      }
      mission_[team].regions = std::move(others);
    }
    return true;
  }

  // Somewhere on a tour of the region, more often near its depot, and more often a junction than
  // not.
  Site SiteIn(const DraftRegion& region) {
    const std::vector<Visit>& visits = random_.Pick(region.tours).visits;
    if (visits.empty()) return region.depot;
    const auto draw = [&] {
      const double depth = random_.Unit() * random_.Unit() / 2;
      const auto index = static_cast<size_t>(depth * static_cast<double>(visits.size()));
      return space_.SiteOf(visits[random_.Chance(0.5) ? index : visits.size() - 1 - index]);
    };
    const Site site = draw();
    return problem_.StreetsAt(site).size() > 2 ? site : draw();
  }

  // A permitted depot near the region's work.
  Site DepotNear(const DraftRegion& region) {
    const Site site = SiteIn(region);
    if (problem_.job.depots.empty()) return site;
    const auto away = [&](Site depot) {
      return space_.travel()(problem_.Leave(site), problem_.Arrive(depot)).weight;
    };
    Site best = problem_.sites[random_.Pick(problem_.job.depots)];
    for (size_t i = 0; i < std::min<size_t>(problem_.job.depots.size() / 2, 64); ++i) {
      const Site other = problem_.sites[random_.Pick(problem_.job.depots)];
      if (away(other) < away(best)) best = other;
    }
    return best;
  }

  Weight Alone(const Member& member, TaskId task) const {
    return space_.Alone(member.team, member.region.depot, task);
  }

  // Gives the tasks of one member that `leaves` picks to the nearest of the others.
  template <typename Leaves>
  bool HandOver(size_t from, Leaves leaves) {
    for (const TaskId task : std::exchange(members_[from].tasks, {})) {
      size_t to = from;
      if (leaves(task)) {
        Weight least = Weight::Infinite();
        for (size_t i = 0; i < members_.size(); ++i) {
          const Weight weight = i == from ? Weight::Infinite() : Alone(members_[i], task);
          if (weight < least) to = i;
          least = std::min(least, weight);
        }
        if (to == from) return false;
        members_[from].changed = members_[to].changed = true;
      }
      members_[to].tasks.push_back(task);
    }
    return true;
  }

  bool MoveFar(size_t index) {
    Member& member = members_[index];
    if (member.region.pinned()) return false;
    member.region.depot = DepotNear(member.region);
    member.changed = true;
    return problem_.CanStop(member.team, member.region.depot) &&
           HandOver(index, [&](TaskId task) { return !Alone(member, task).finite(); });
  }

  bool Open() {
    int team = members_[0].team;
    if (random_.Chance(0.5)) team = random_.Below(working_teams_);
    const Site depot = DepotNear(members_[0].region);
    if (!problem_.CanStop(team, depot)) return false;
    const size_t position = team == members_[0].team ? members_[0].position : 0;
    members_.push_back({team, {depot, {}}, position, {}});
    for (size_t i = 0; i + 1 < members_.size(); ++i) {
      const auto nearer = [&](TaskId task) {
        return Alone(members_.back(), task) < Alone(members_[i], task);
      };
      HandOver(i, nearer);
    }
    return !members_.back().tasks.empty();
  }

  bool Close() {
    return HandOver(0, [](TaskId) { return true; });
  }

  bool Change() {
    const Job& job = problem_.job;
    const bool fixed = job.depot_rule == DepotRule::kFixed;
    // Of 20 draws, 2 change nothing, 10 move a depot, 3 open a region and 5 close one.
    const int kind = random_.Below(20);
    if (kind < 2) return true;
    if (kind < 12 || job.options.region_count) return fixed || MoveFar(0);
    if (kind < 15 || fixed) return Open();
    // The region that takes over most of the work moves too, or the two would rarely beat one.
    if (members_.size() > 1 && random_.Chance(0.5)) {
      members_[1].region.tours.push_back({members_[0].region.tours[0].visits});
      if (!MoveFar(1)) return false;
    }
    return Close();
  }

  const SearchSpace& space_;
  const Problem& problem_;
  Mission mission_;
  Random& random_;
  const int working_teams_;      // Those of the days in use.
  std::vector<Member> members_;  // The region that was drawn comes first.
};

}  // namespace

std::optional<Mission> Reshape(const SearchSpace& space, Mission mission, Random& random,
                               const Context& context) {
  return Reshaper(space, std::move(mission), random).Run(context);
}

}  // namespace linecover
