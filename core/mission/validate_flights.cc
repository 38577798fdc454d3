#include "core/mission/validate_flights.h"

#include <algorithm>
#include <cmath>

#include "core/base/invalid.h"
#include "core/graph/box_tree.h"

namespace linecover {
namespace {

constexpr double kSampleM = 10;
constexpr double kHeightSlackM = 0.05;

// Whether the lines from `a` to `b` and from `c` to `d` cross.
bool Intersect(Point a, Point b, Point c, Point d) {
  const auto is_left = [](Point from, Point to, Point point) {
    return (to.x - from.x) * (point.y - from.y) > (to.y - from.y) * (point.x - from.x);
  };
  return is_left(a, b, c) != is_left(a, b, d) && is_left(c, d, a) != is_left(c, d, b);
}

class FlightAudit {
 public:
  FlightAudit(const Job& job, const Plan& plan)
      : job_(job), network_(*job.network), frame_(network_.frame()) {
    if (job.travel != Travel::kStraight) return;
    for (const Zone& zone : job.no_fly) areas_.push_back(&zone.area);
    for (const Polygon& area : plan.request.scope.closed.polygons) areas_.push_back(&area);
    for (const Polygon* area : areas_) {
      Box& box = boxes_.emplace_back(Box{(*area)[0][0], (*area)[0][0]});
      for (const Polyline& ring : *area) {
        for (const Point point : ring) box.Include({point, point});
      }
    }
  }

  void Check(const Tour& tour, const TeamSpec& team, VertexId drop, VertexId collect, bool airborne,
             Findings& found) const {
    const FlightPoint* last = nullptr;
    for (size_t i = 0; i < tour.steps.size(); ++i) {
      const Step& step = tour.steps[i];
      const auto note = [&](const char* name, const absl::Status& status) {
        if (!status.ok()) found.AddOn(step.edge, name, "steps[", i, "]: ", status.message());
      };
      if (step.path && step.path->empty()) {
        note(rule::kZone, Invalid("has no way to fly"));
        continue;
      }
      const Polyline line = LineFlown(step);
      note(rule::kZone, CheckZones(line));
      if (job_.max_radius_m && (!tour.resumed || step.action == Action::kCover))
        note(rule::kRadius, CheckRadius(line, drop, collect));
      if (!job_.plans_heights()) continue;
      if (!HasHeights(step)) {
        note(rule::kClearance, Invalid("has no heights"));
        continue;
      }
      if (last != nullptr && std::abs(last->height_m - step.path->front().height_m) > kHeightSlackM)
        note(rule::kClearance, Invalid("starts at another height than the last ended at"));
      last = &step.path->back();
      note(rule::kClearance,
           CheckHeights(*step.path, {i == 0 && !airborne, i + 1 == tour.steps.size()}));
      note(rule::kSpeed, CheckPace(step, team));
    }
    if (network_.has_roads() && (tour.length > 0 || (!tour.resumed && !tour.steps.empty())) &&
        !(job_.MayStop(collect) && (tour.resumed || job_.MayStop(drop))))
      found.Add(rule::kStop, "starts or ends where no van may stop");
  }

 private:
  Polyline LineFlown(const Step& step) const {
    if (!step.path && step.edge != kNone) return network_.Line(step.edge, step.backward);
    Polyline line = {network_.position(step.from)};
    for (size_t i = 0; step.path && i < step.path->size(); ++i) line.push_back((*step.path)[i].at);
    line.push_back(network_.position(step.to));
    return line;
  }

  // Calls `visit(point, share)` every few metres, until it returns false.
  template <typename Visit>
  bool AllAlong(Point from, Point to, Visit visit) const {
    const int count = 1 + static_cast<int>(DistanceM(frame_, from, to) / kSampleM);
    for (int i = 0; i <= count; ++i) {
      if (!visit(i == count ? to : Between(frame_, from, to, 1.0 * i / count), 1.0 * i / count))
        return false;
    }
    return true;
  }

  absl::Status CheckZones(const Polyline& line) const {
    for (size_t i = 1; i < line.size(); ++i) {
      const Box box = Box::Around(line[i - 1], line[i]);
      const bool wraps = frame_ == Frame::kGeographic && box.high.x - box.low.x > 180;
      for (size_t zone = 0; zone < areas_.size() && !wraps; ++zone) {
        if (!boxes_[zone].Meets(box)) continue;
        bool enters = Contains(*areas_[zone], {&line[i], 1})[0];
        for (const Polyline& ring : *areas_[zone]) {
          for (size_t j = 0; j < ring.size() && !enters; ++j)
            enters = Intersect(line[i - 1], line[i], ring[j], ring[(j + 1) % ring.size()]);
        }
        if (enters) return Invalid("enters a zone");
      }
    }
    return absl::OkStatus();
  }

  absl::Status CheckRadius(const Polyline& line, VertexId drop, VertexId collect) const {
    const double radius_m = job_.max_radius_m.value_or(0);
    // The planner takes lines through the Earth, and these go around it.
    const double most_m =
        radius_m + 0.01 + (frame_ == Frame::kGeographic ? radius_m * radius_m / 1e6 : 0);
    const auto is_near = [&](Point at, double /*share*/) {
      return DistanceM(frame_, at, network_.position(drop)) <= most_m ||
             DistanceM(frame_, at, network_.position(collect)) <= most_m;
    };
    for (size_t i = 1; i < line.size(); ++i) {
      if (!AllAlong(line[i - 1], line[i], is_near)) return Invalid("gets beyond the radius");
    }
    return absl::OkStatus();
  }

  double Clearing(Point at, double height_m) const {
    return height_m - (network_.terrain() ? network_.terrain()->HeightAt(at) : 0);
  }

  absl::Status CheckHeights(std::span<const FlightPoint> path, Airspace::Ends ends) const {
    const auto is_upright = [&](const FlightPoint& ground, const FlightPoint& top) {
      return ground.at == top.at && std::abs(Clearing(ground.at, ground.height_m)) <= kHeightSlackM;
    };
    if (std::ssize(path) < 2 + (ends.takes_off ? 1 : 0) + (ends.lands ? 1 : 0) ||
        (ends.takes_off && !is_upright(path[0], path[1])) ||
        (ends.lands && !is_upright(path.back(), path[path.size() - 2])))
      return Invalid("does not climb straight from the ground, or descend straight to it");
    path = path.first(path.size() - (ends.lands ? 1 : 0)).subspan(ends.takes_off ? 1 : 0);
    const Airspace::Band band = job_.costs.airspace->band().value_or(Airspace::Band());
    double clearing_m = 0;
    for (size_t i = 1; i < path.size(); ++i) {
      const auto is_within = [&](Point at, double share) {
        clearing_m = Clearing(at, std::lerp(path[i - 1].height_m, path[i].height_m, share));
        return clearing_m >= band.lowest_m - kHeightSlackM &&
               clearing_m <= band.highest_m + kHeightSlackM;
      };
      if (!AllAlong(path[i - 1].at, path[i].at, is_within))
        return Invalid("is ", clearing_m, " m above the ground");
    }
    return absl::OkStatus();
  }

  // The map's own lengths and efforts may make a cover quicker than its points.
  absl::Status CheckPace(const Step& step, const TeamSpec& team) const {
    const FlightPath& path = *step.path;
    const bool covers = step.action == Action::kCover;
    const double air_mps = team.travel_speed_mps / (covers ? job_.costs.cover_time : 1);
    const double climb_mps = team.travel_speed_mps / job_.costs.travel_pace.climb_factor;
    const Drift& drift = (covers ? job_.costs.cover_pace : job_.costs.travel_pace).drift;
    double seconds = 0;
    double metres = 0;
    for (size_t i = 1; i < path.size(); ++i) {
      const double leg_m = DistanceM(frame_, path[i - 1].at, path[i].at);
      metres += leg_m;
      seconds += std::max(leg_m * drift.AirFactor(frame_, path[i - 1].at, path[i].at) / air_mps,
                          std::abs(path[i].height_m - path[i - 1].height_m) / climb_mps);
    }
    if (step.edge != kNone && metres > 0) {
      const Edge& edge = network_.edge(step.edge);
      seconds *= ToMetres(edge.length) / metres * edge.effort[step.backward ? 1 : 0].cover_time;
    }
    const double rounding_s =
        1e-3 * seconds + 0.01 * static_cast<double>(path.size()) / std::min(1.0, air_mps);
    return step.duration_s >= seconds - rounding_s
               ? absl::OkStatus()
               : Invalid("is faster than the drone flies or climbs");
  }

  const Job& job_;
  const Network& network_;
  const Frame frame_;
  std::vector<const Polygon*> areas_;
  std::vector<Box> boxes_;
};

}  // namespace

void CheckFlights(const Job& job, const Plan& plan, Findings& found) {
  if (!job.costs.airspace && !job.max_radius_m && !job.network->has_roads()) return;
  const FlightAudit audit(job, plan);
  for (int i = 0; i < std::ssize(plan.regions); ++i) {
    const Region& region = plan.regions[i];
    const Findings::Place stop = found.InRegion(plan, i);
    for (int j = 0; j < std::ssize(region.tours); ++j) {
      const Tour& tour = region.tours[j];
      const VertexId collect =
          tour.collect_region == kNone ? region.depot : plan.regions[tour.collect_region].depot;
      const int team = plan.ItineraryOf(region);
      VertexId drop = region.depot;
      bool airborne = false;
      if (const int robot = job.starts[team].Find(tour.robot); tour.resumed && robot != kNone) {
        airborne = job.starts[team].robots[robot].airborne;
        const std::optional<TeamStart>& start = plan.teams[team].start;
        if (start && tour.robot < std::ssize(start->robots) &&
            start->robots[tour.robot].drop != kNone)
          drop = start->robots[tour.robot].drop;
      }
      const Findings::Place place = found.InTour(j, tour);
      audit.Check(tour, job.teams[team], drop, collect, airborne, found);
    }
  }
}

}  // namespace linecover
