#include "tests/support/reports.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

namespace linecover {
namespace {

void AddRows(const Network& network, const std::vector<Step>& steps, double clock_s, GivenStep row,
             GivenRoutes& routes) {
  for (const Step& step : steps) {
    row.edge_id = step.edge != kNone ? network.edge_name(step.edge) : "";
    row.from_vertex_id = network.vertex_name(step.from);
    row.to_vertex_id = network.vertex_name(step.to);
    row.action = step.action;
    row.kerb = step.kerb;
    row.start_s = std::round(1000 * clock_s) / 1000;
    row.duration_s = std::round(1000 * step.duration_s) / 1000;
    clock_s += step.duration_s;
    if (step.action != Action::kWait) routes.steps.push_back(row);
  }
}

Point PointAlong(const Network& network, const Step& step, double share) {
  const Polyline line = step.edge != kNone
                            ? network.Line(step.edge, step.backward)
                            : Polyline{network.position(step.from), network.position(step.to)};
  double left_m = share * LineLengthM(network.frame(), line);
  for (size_t i = 1; i < line.size(); ++i) {
    const double length_m = DistanceM(network.frame(), line[i - 1], line[i]);
    if (left_m < length_m) return Between(network.frame(), line[i - 1], line[i], left_m / length_m);
    left_m -= length_m;
  }
  return line.back();
}

}  // namespace

GivenRoutes TableOf(const Plan& plan) {
  GivenRoutes routes;
  for (int index = 0; index < std::ssize(plan.teams); ++index) {
    const Itinerary& team = plan.teams[index];
    GivenStep row = {.edge_id = "", .team = index % plan.team_count() + 1, .day = team.day + 1};
    if (team.pause) AddRows(*plan.network, {*team.pause}, team.pause_start_s, row, routes);
    for (size_t i = 0; i < team.drives.size(); ++i) {
      row.region = i < team.regions.size() ? team.regions[i] + 1 : 0;
      row.robot = row.tour = 0;
      AddRows(*plan.network, team.drives[i].steps, team.drives[i].start_s, row, routes);
      if (row.region == 0) continue;
      for (const Tour& tour : plan.regions[row.region - 1].tours) {
        row.robot = tour.robot + 1;
        ++row.tour;
        AddRows(*plan.network, tour.steps, tour.start_s, row, routes);
      }
    }
  }
  return routes;
}

std::vector<Track> TracksOf(const Plan& plan, const Receiver& receiver, Random& random) {
  const Network& network = *plan.network;
  const double noise = receiver.noise_m / (network.frame() == Frame::kGeographic ? 111'195 : 1);
  std::map<std::pair<int, int>, Track> tracks;
  for (const Region& region : plan.regions) {
    for (const Tour& tour : region.tours) {
      if (region.day > 0) continue;
      Track& track = tracks[{region.team, tour.robot}];
      track.team = region.team + 1;
      track.robot = tour.robot + 1;
      double clock_s = tour.start_s / receiver.pace;
      double next_s = std::max(clock_s, track.times_s.empty() ? 0 : track.times_s.back());
      for (const Step& step : tour.steps) {
        const double seconds = step.duration_s / receiver.pace;
        while (next_s < std::min(receiver.until_s, clock_s + seconds)) {
          const Point at = PointAlong(network, step, (next_s - clock_s) / seconds);
          const double off = noise * std::sqrt(-2 * std::log(random.Unit()));
          const double angle = 2 * std::numbers::pi * random.Unit();
          track.points.push_back({at.x + off * std::cos(angle), at.y + off * std::sin(angle)});
          track.times_s.push_back(next_s);
          track.working.push_back(step.action == Action::kCover);
          next_s += receiver.every_s;
        }
        clock_s += seconds;
      }
    }
  }
  std::vector<Track> all;
  all.reserve(tracks.size());
  for (auto& [robot, track] : tracks) all.push_back(std::move(track));
  return all;
}

}  // namespace linecover
