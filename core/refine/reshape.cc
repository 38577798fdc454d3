#include "core/refine/reshape.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/refine/start.h"

namespace linecover {
namespace {

// Up to where each kind of change is drawn. The rest close a stop.
constexpr double kUpToNothing = 0.1;
constexpr double kUpToMove = 0.6;
constexpr double kUpToOpen = 0.75;

// A stop that takes part in a change.
struct Member {
  int team = 0;
  Stop stop;
  size_t position = 0;  // In its team's order, among the stops that do not take part.
  std::vector<TaskId> tasks;
  bool changed = false;
};

class Reshaper {
 public:
  Reshaper(const Atlas& atlas, Mission mission, Random& random)
      : atlas_(atlas), problem_(atlas.problem()), mission_(std::move(mission)), random_(random) {}

  std::optional<Mission> Run(const Context& context) && {
    if (!TakeNeighbourhood() || !Change()) return std::nullopt;
    for (Member& member : members_) {
      if (member.tasks.empty()) continue;
      if (member.changed) {
        // Where covering saves energy, a task can fit inside a tour and yet not in one of its own.
        const auto too_far = [&](TaskId task) { return Alone(member, task) == kInfinite; };
        if (std::ranges::any_of(member.tasks, too_far)) return std::nullopt;
        absl::StatusOr<Stop> stop =
            BuildStop(problem_, member.team, member.stop.depot, member.tasks, context);
        if (!stop.ok()) return std::nullopt;
        member.stop = *std::move(stop);
      }
      member.stop.frozen = false;
      std::vector<Stop>& stops = mission_[member.team].stops;
      stops.insert(stops.begin() + static_cast<ptrdiff_t>(member.position), std::move(member.stop));
    }
    return std::move(mission_);
  }

 private:
  // Takes a stop and those nearest to one of its tasks out of the mission, and freezes the rest.
  bool TakeNeighbourhood() {
    std::vector<const Stop*> stops;
    for (const Journey& journey : mission_) {
      for (const Stop& stop : journey.stops) stops.push_back(&stop);
    }
    if (stops.empty()) return false;
    const Stop* first = random_.Pick(stops);
    const Site centre = SiteIn(*first);
    std::ranges::stable_sort(stops, {}, [&](const Stop* stop) {
      return stop == first
                 ? -1
                 : atlas_.travel()(problem_.Leave(centre), problem_.Arrive(stop->depot)).time;
    });
    stops.resize(std::min<size_t>(stops.size(), kReshapedStops));
    members_.resize(stops.size());
    for (int team = 0; team < problem_.team_count(); ++team) {
      std::vector<Stop> others;
      for (Stop& stop : mission_[team].stops) {
        const auto rank = std::ranges::find(stops, &stop);
        stop.frozen = true;
        if (rank == stops.end()) {
          others.push_back(std::move(stop));
          continue;
        }
        Member& member =
            members_[rank - stops.begin()] = {team, std::move(stop), others.size(), {}};
        for (const Route& route : member.stop.routes)
          std::ranges::transform(route.visits, std::back_inserter(member.tasks), TaskOf);
      }
      mission_[team].stops = std::move(others);
    }
    return true;
  }

  // Somewhere on a tour of the stop, more often near its depot, and more often a junction than not.
  Site SiteIn(const Stop& stop) {
    const std::vector<Visit>& visits = random_.Pick(stop.routes).visits;
    const auto draw = [&] {
      const double depth = random_.Unit() * random_.Unit() / 2;
      const auto index = static_cast<size_t>(depth * static_cast<double>(visits.size()));
      return atlas_.SiteOf(visits[random_.Chance(0.5) ? index : visits.size() - 1 - index]);
    };
    const Site site = draw();
    return problem_.streets.ArcsFrom(site).size() > 2 ? site : draw();
  }

  // A permitted depot near the stop's work.
  Site DepotNear(const Stop& stop) {
    const Site site = SiteIn(stop);
    if (problem_.job.depots.empty()) return site;
    const auto away = [&](Site depot) {
      return atlas_.travel()(problem_.Leave(site), problem_.Arrive(depot)).time;
    };
    Site best = problem_.sites[random_.Pick(problem_.job.depots)];
    for (size_t i = 0; i < std::min<size_t>(problem_.job.depots.size() / 2, 64); ++i) {
      const Site other = problem_.sites[random_.Pick(problem_.job.depots)];
      if (away(other) < away(best)) best = other;
    }
    return best;
  }

  int64_t Alone(const Member& member, TaskId task) const {
    return atlas_.Alone(member.team, member.stop.depot, task);
  }

  // Gives the tasks of one member that `leaves` picks to the nearest of the others.
  template <typename Leaves>
  bool HandOver(size_t from, Leaves leaves) {
    for (const TaskId task : std::exchange(members_[from].tasks, {})) {
      size_t to = from;
      if (leaves(task)) {
        int64_t least = kInfinite;
        for (size_t i = 0; i < members_.size(); ++i) {
          const int64_t time = i == from ? kInfinite : Alone(members_[i], task);
          if (time < least) to = i;
          least = std::min(least, time);
        }
        if (to == from) return false;
        members_[from].changed = members_[to].changed = true;
      }
      members_[to].tasks.push_back(task);
    }
    return true;
  }

  bool MoveDepot(size_t index) {
    Member& member = members_[index];
    member.stop.depot = DepotNear(member.stop);
    member.changed = true;
    return problem_.CanStop(member.team, member.stop.depot) &&
           HandOver(index, [&](TaskId task) { return Alone(member, task) == kInfinite; });
  }

  bool Open() {
    int team = members_[0].team;
    if (random_.Chance(0.5)) team = random_.Below(problem_.team_count());
    const Site depot = DepotNear(members_[0].stop);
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
    const double kind = random_.Unit();
    if (kind < kUpToNothing) return true;
    if (kind < kUpToMove || job.options.region_count) return fixed || MoveDepot(0);
    if (kind < kUpToOpen || fixed) return Open();
    // The stop that takes over most of the work moves too, or the two would rarely beat one.
    if (members_.size() > 1 && random_.Chance(0.5)) {
      members_[1].stop.routes.push_back(members_[0].stop.routes[0]);
      if (!MoveDepot(1)) return false;
    }
    return Close();
  }

  const Atlas& atlas_;
  const Problem& problem_;
  Mission mission_;
  Random& random_;
  std::vector<Member> members_;  // The stop that was drawn comes first.
};

}  // namespace

std::optional<Mission> Reshape(const Atlas& atlas, Mission mission, Random& random,
                               const Context& context) {
  return Reshaper(atlas, std::move(mission), random).Run(context);
}

}  // namespace linecover
