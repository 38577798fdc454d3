#include "core/replan/reports.h"

#include <algorithm>
#include <map>
#include <set>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "core/follow/track_clock.h"
#include "core/replan/corrections.h"
#include "core/timeline/schedule.h"

namespace linecover {
namespace {

struct PlannedTour {
  int region = 0;
  const Tour* tour = nullptr;
};

// Where one robot's track leaves it.
struct Whereabouts {
  Point last;
  std::optional<PlannedTour> out = {};  // The tour that it is on, unless it is on board.
  VertexId vertex = kNone;              // If it is on an edge.
  VertexId stop = kNone;                // If it is on board at one.
  double charge = 1;
  Demand load = {};
};

// Follows one robot's track through its tours of the day.
class TrackFollower {
 public:
  TrackFollower(const Job& job, const Plan& old, const TeamSpec& team,
                std::vector<PlannedTour> tours, const Track& track,
                std::span<const TrackPiece> pieces, double tolerance_m)
      : job_(job),
        old_(old),
        network_(*job.network),
        team_(team),
        tours_(std::move(tours)),
        track_(track),
        pieces_(pieces),
        tolerance_m_(tolerance_m) {}

  Whereabouts Run() && {
    FindLastWork();
    Whereabouts found = {track_.points.back()};
    bool out = tour_ != kNone || (!tours_.empty() && tours_[0].tour->resumed);
    if (out) tour_ = std::max(0, tour_);
    bool at_stop = false;  // That of the next tour.
    double arrived_s = kNever.count();
    for (int point = since_; point < std::ssize(track_.points); ++point) {
      const double time_s = track_.times_s.empty() ? 0 : track_.times_s[point];
      if (out && IsAt(point, EndOf(tours_[tour_]))) {
        // One that leaves its tour unfinished has to stay a while to count as back.
        constexpr double kStayS = 120;
        arrived_s = std::min(arrived_s, time_s);
        out = !IsWorkedThrough() && time_s < arrived_s + kStayS;
        if (!out) found.charge = tours_[tour_].tour->end_charge;
      } else {
        arrived_s = kNever.count();
      }
      if (out || tour_ + 1 >= std::ssize(tours_) || !IsAt(point, StartOf(tours_[tour_ + 1])))
        continue;
      at_stop = true;
      since_ = point;
    }
    const int last = static_cast<int>(track_.points.size()) - 1;
    if (at_stop && !IsAt(last, StartOf(tours_[tour_ + 1]))) {
      out = true;
      ++tour_;
      steps_ = 0;
    }
    for (const int near : {tour_, tour_ + 1}) {
      if (near < 0 || near >= std::ssize(tours_)) continue;
      const VertexId stop = near == tour_ ? EndOf(tours_[near]) : StartOf(tours_[near]);
      if (!out && IsAt(last, stop, 2)) found.stop = stop;
    }
    if (!pieces_.empty() && IsAt(pieces_.back().point, track_.points[last])) {
      const TrackPiece& piece = pieces_.back();
      const bool goes_on = piece.to_m > piece.edge_m / 2 || network_.edge(piece.pass.edge).oneway;
      found.vertex = goes_on ? network_.head(piece.pass) : network_.tail(piece.pass);
    }
    if (out) Spend(found);
    return found;
  }

 private:
  VertexId StartOf(const PlannedTour& each) const {
    return each.tour->steps.empty() ? old_.regions[each.region].depot : each.tour->steps[0].from;
  }
  VertexId EndOf(const PlannedTour& each) const {
    return each.tour->steps.empty() ? StartOf(each) : each.tour->steps.back().to;
  }
  bool IsAt(int point, Point place, double tolerances = 1) const {
    return DistanceM(network_.frame(), track_.points[point], place) <= tolerances * tolerance_m_;
  }
  bool IsAt(int point, VertexId vertex, double tolerances = 1) const {
    return IsAt(point, network_.position(vertex), tolerances);
  }

  // The tour that most of its last covers are of, and the furthest of those.
  void FindLastWork() {
    constexpr int kVotes = 5;
    absl::flat_hash_map<int, std::pair<int, int>> places;  // By pass: its tour and its step.
    for (int tour = 0; tour < std::ssize(tours_); ++tour) {
      const std::vector<Step>& steps = tours_[tour].tour->steps;
      for (int i = 0; i < std::ssize(steps); ++i) {
        if (steps[i].action == Action::kCover)
          places[NumberOf({steps[i].edge, steps[i].backward})] = {tour, i};
      }
    }
    std::map<int, std::tuple<int, int, int>> votes;  // By tour: how many, the step and the point.
    int count = 0;
    for (auto piece = pieces_.rbegin(); piece != pieces_.rend() && count < kVotes; ++piece) {
      const auto place = places.find(NumberOf(piece->pass));
      if (!piece->working || piece->length_m() < piece->edge_m / 2 || place == places.end())
        continue;
      auto& [own, steps, point] = votes[place->second.first];
      // The first covers of a tour count even against the last of the one before.
      own += ++count <= 2 && !track_.working.empty() ? 2 : 1;
      if (place->second.second >= steps)
        std::tie(steps, point) = std::pair(place->second.second + 1, piece->point);
    }
    if (votes.empty()) return;
    const auto& [tour, best] = *std::ranges::max_element(
        votes, {}, [](const auto& each) { return std::get<0>(each.second); });
    tour_ = tour;
    std::tie(std::ignore, steps_, since_) = best;
  }

  bool IsWorkedThrough() const {
    Length left = 0;
    for (const Step& step : std::span(tours_[tour_].tour->steps).subspan(steps_))
      left += step.action == Action::kCover ? step.length : 0;
    return ToMetres(left) <= 2 * tolerance_m_;
  }

  // What the plan has it spend up to its last cover, and its way since then.
  void Spend(Whereabouts& found) const {
    const Tour& tour = *found.out.emplace(tours_[tour_]).tour;
    Energy used;
    for (const Step& step : std::span(tour.steps).first(steps_)) {
      used += ExpenseOf(job_, step).energy;
      if (step.action == Action::kCover) found.load += job_.DemandOf(step.edge);
    }
    double since_m = 0;
    for (const TrackPiece& piece : pieces_) since_m += piece.point > since_ ? piece.length_m() : 0;
    used += Energy(FromMetres(
        std::max(since_m, DistanceM(network_.frame(), track_.points[since_], found.last))));
    found.charge = std::max(0.0, tour.start_charge - team_.ShareOf(used));
  }

  const Job& job_;
  const Plan& old_;
  const Network& network_;
  const TeamSpec& team_;
  const std::vector<PlannedTour> tours_;
  const Track& track_;
  const std::span<const TrackPiece> pieces_;
  const double tolerance_m_;
  int tour_ = kNone;
  int steps_ = 0;  // Of that tour, which it has made.
  int since_ = 0;  // The point at which it had.
};

// The robot whose covers are most of what a track worked on.
int LikeliestRobot(const absl::flat_hash_map<int, int>& owners,
                   std::span<const TrackPiece> pieces) {
  std::map<int, double> lengths_m;
  double total_m = 0;
  for (const TrackPiece& piece : pieces) {
    const auto owner = owners.find(NumberOf(piece.pass));
    if (!piece.working || owner == owners.end()) continue;
    lengths_m[owner->second] += piece.length_m();
    total_m += piece.length_m();
  }
  for (const auto& [robot, length_m] : lengths_m) {
    if (length_m > total_m / 2) return robot;
  }
  return kNone;
}

// For each robot its latest track, and that of each team's transport robot under -2 - team.
std::map<int, size_t> LatestTracks(const Plan& old, std::span<const Track> tracks,
                                   const MatchedTracks& matched) {
  absl::flat_hash_map<int, int> owners;
  for (const Region& region : old.regions) {
    for (const Tour& tour : region.tours) {
      for (const Step& step : tour.steps) {
        if (step.action == Action::kCover)
          owners[NumberOf({step.edge, step.backward})] = RobotKey(region.team, tour.robot);
      }
    }
  }
  const auto end_of = [&](size_t i) {
    return std::pair(tracks[i].day, tracks[i].times_s.empty() ? 0 : tracks[i].times_s.back());
  };
  std::map<int, size_t> latest;
  for (size_t i = 0; i < tracks.size(); ++i) {
    const Track& track = tracks[i];
    int key = track.transport ? -1 - std::max(1, track.team) : RobotOf(track, old);
    if (key == kNone && track.robot == 0) key = LikeliestRobot(owners, matched.pieces[i]);
    if (key == kNone || track.points.empty()) continue;
    size_t& known = latest.try_emplace(key, i).first->second;
    if (end_of(i) >= end_of(known)) known = i;
  }
  return latest;
}

// Gives a team's first day in `rest` its old stops up to `today`, with the tours that are not done.
void ReviveTours(const Job& job, const Plan& old, int team, int today,
                 const std::vector<EdgeRole>& needs, const std::set<const Tour*>& resumed,
                 Plan& rest) {
  Itinerary& itinerary = rest.teams[team];
  for (const int region : itinerary.regions) rest.regions[region].tours.clear();
  itinerary.regions.clear();
  std::map<int, int> numbers;
  const auto add = [&](int key, VertexId depot) {
    itinerary.regions.push_back(numbers[key] = static_cast<int>(rest.regions.size()));
    rest.regions.push_back({.depot = depot, .edges = {}, .tours = {}, .team = team});
  };
  add(kNone, itinerary.base);
  // What earlier days have left comes last.
  for (int day = today; day >= 0; --day) {
    for (const int region : old.teams[day * old.team_count() + team].regions)
      add(region, old.regions[region].depot);
  }
  for (const auto& [region, number] : numbers) {
    if (region == kNone) continue;
    for (const Tour& tour : old.regions[region].tours) {
      const bool goes_on = resumed.contains(&tour);
      const int collect = tour.collect_region != kNone ? numbers[tour.collect_region] : number;
      Tour left = {.robot = tour.robot, .steps = tour.steps, .resumed = goes_on};
      if (!goes_on && collect != number) left.collect_region = collect;
      if (goes_on || std::ranges::any_of(tour.steps, [&](const Step& step) {
            return step.action == Action::kCover && needs[step.edge].required();
          })) {
        const int home = !goes_on ? number : job.drop_and_collect ? collect : numbers[kNone];
        rest.regions[home].tours.push_back(std::move(left));
      }
    }
  }
  itinerary.drives.assign(itinerary.regions.size() + 1, {});
}

}  // namespace

void CutTracksAt(const Plan& old, Seconds elapsed, std::vector<Track>& tracks,
                 std::vector<std::string>& warnings) {
  const TrackClock clock(old);
  size_t count = 0;
  for (Track& track : tracks) {
    if (track.times_s.size() != track.points.size() || !std::ranges::is_sorted(track.times_s))
      continue;
    const auto kept = static_cast<size_t>(
        std::ranges::partition_point(track.times_s,
                                     [&](double time_s) {
                                       return !(std::abs(time_s) < 1e12) ||
                                              clock.OnMission(track, time_s).value_or(0) <=
                                                  elapsed.count() + 1;
                                     }) -
        track.times_s.begin());
    count += track.points.size() - kept;
    track.points.resize(kept);
    track.times_s.resize(kept);
    track.working.resize(std::min(kept, track.working.size()));
  }
  if (count > 0) {
    warnings.push_back(
        absl::StrCat("situation.done_tracks: ", count,
                     " points are from after the elapsed time, and count for nothing"));
  }
}

void FollowReports(const Job& job, const Plan& old, std::span<const Track> tracks,
                   const MatchedTracks& matched, Plan& rest) {
  const Network& network = *job.network;
  const int today = old.day_count() - rest.day_count();
  const std::map<int, size_t> latest = LatestTracks(old, tracks, matched);
  const TrackClock clock(old);
  std::vector<EdgeRole> needs = job.roles;
  for (const Pass& pass : rest.done) needs[pass.edge].Cover(pass.backward, pass.kerb);
  int silent = 0;
  for (int team = 0; team < old.team_count(); ++team) {
    const Itinerary& day = old.teams[today * old.team_count() + team];
    std::vector<RobotStart>& robots = rest.teams[team].start.value().robots;
    Situation situation;
    std::set<const Tour*> resumed;
    std::map<int, Demand> loads;
    // The surest word on the transport robot: its track, a robot that is out, or one on board.
    std::pair<int, std::optional<Place>> van = {0, std::nullopt};
    const auto place_van = [&](int sureness, Place place) {
      if (sureness > van.first && !job.no_carrier) van = {sureness, std::move(place)};
    };
    if (const auto own = latest.find(-2 - team); own != latest.end()) {
      const Point at = tracks[own->second].points.back();
      for (const int region : day.regions) {
        const VertexId depot = old.regions[region].depot;
        if (DistanceM(network.frame(), at, network.position(depot)) <= matched.tolerance_m)
          place_van(5, network.vertex_name(depot));
      }
      place_van(5, at);
    }
    for (int number = 0; number < std::ssize(robots); ++number) {
      if (!IsInAction(robots[number])) continue;
      const auto own = latest.find(RobotKey(team, number));
      const Track* const track = own != latest.end() ? &tracks[own->second] : nullptr;
      silent += track == nullptr && !day.regions.empty() ? 1 : 0;
      if (track == nullptr) continue;
      // After a night it is at home.
      const bool rested =
          !track->times_s.empty() &&
          clock.DayOf(*track, track->times_s.back()).value_or(std::pair(today, 0.0)).first < today;
      std::vector<PlannedTour> tours;
      for (const int region : day.regions) {
        for (const Tour& tour : old.regions[region].tours) {
          if (tour.robot == number) tours.push_back({region, &tour});
        }
      }
      const TeamSpec& spec = job.teams[team];
      const Whereabouts found =
          rested ? Whereabouts{.last = network.position(day.base), .stop = day.base}
                 : TrackFollower(job, old, spec, tours, *track, matched.pieces[own->second],
                                 matched.tolerance_m)
                       .Run();
      const VertexId vertex = found.stop != kNone ? found.stop : found.vertex;
      const Place place = vertex != kNone ? Place(network.vertex_name(vertex)) : Place(found.last);
      RobotState& state = situation.robots.emplace_back();
      state.team = team + 1;
      state.robot = number + 1;
      if (!found.out && !job.no_carrier) {
        state.aboard = true;
        if (spec.charge_time > Seconds(0)) state.charge = found.charge;
        place_van(job.drop_and_collect ? 4 : found.stop != kNone ? 2 : 1, place);
        continue;
      }
      state.position = place;
      state.charge = found.charge;
      if (!found.out) continue;
      loads[number] = found.load;
      resumed.insert(found.out->tour);
      place_van(3, network.vertex_name(old.regions[found.out->region].depot));
    }
    if (van.second) situation.teams.push_back({team + 1, van.second});
    // A track that ends far from the map leaves its robot where the plan has it.
    std::vector<Fault> ignored;
    Correct(job, situation, rest, ignored);
    silent += static_cast<int>(ignored.size());
    for (const auto& [number, load] : loads) robots[number].load = load.count();
    ReviveTours(job, old, team, today, needs, resumed, rest);
  }
  if (silent > 0) {
    rest.warnings.push_back(absl::StrCat("no track tells where ", silent,
                                         " of the robots are; the plan or the situation does"));
  }
}

}  // namespace linecover
