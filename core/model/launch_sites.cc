#include "core/model/launch_sites.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "absl/strings/str_cat.h"
#include "core/graph/point_index.h"
#include "core/model/flight_rules.h"
#include "core/model/lookup.h"

namespace linecover {
namespace {

constexpr char kNoSite[] =
    "in a no-fly zone, off the roads or the terrain, or in a tunnel, on a bridge or on a motorway";

// Of `stops`, the nearest to each point of the work, so that whatever any stop brings within reach
// is. And in each square of a grid within reach of the work, the stop that is nearest to it.
void ChooseSites(const Job& job, const std::vector<VertexId>& stops, const std::vector<Point>& work,
                 std::set<VertexId>& sites) {
  if (stops.empty()) return;
  const Frame frame = job.network->frame();
  std::vector<Point> places;
  places.reserve(stops.size());
  for (const VertexId stop : stops) places.push_back(job.network->position(stop));
  const PointIndex near_stops(frame, places);
  for (const Point point : work) sites.insert(stops[near_stops.Nearest(point, 1)[0]]);

  const double range_m = ToMetres(std::ranges::max(job.teams, {}, &TeamSpec::range).range.count());
  const double reach_m = std::min(job.max_radius_m.value_or(range_m), range_m / 4);
  const double square_m = std::clamp(reach_m / 6, 50.0, 1000.0);
  const PointIndex near_work(frame, work);
  const std::vector<Point> flat = Flatten(frame, places);
  std::map<std::pair<int64_t, int64_t>, std::pair<double, VertexId>> squares;
  for (size_t i = 0; i < stops.size(); ++i) {
    const std::pair own(DistanceM(frame, places[i], work[near_work.Nearest(places[i], 1)[0]]),
                        stops[i]);
    if (own.first > reach_m) continue;
    auto& best =
        squares
            .try_emplace({std::llround(flat[i].x / square_m), std::llround(flat[i].y / square_m)},
                         own)
            .first->second;
    best = std::min(best, own);
  }
  for (const auto& [square, best] : squares) sites.insert(best.second);
}

void ChooseSites(Job& job) {
  const Network& network = *job.network;
  std::vector<Point> work;
  for (EdgeId id = 0; id < network.edge_count(); ++id) {
    if (!job.roles[id].required()) continue;
    work.insert(work.end(), {network.position(network.edge(id).source),
                             network.position(network.edge(id).target)});
  }
  if (work.empty()) work.push_back(network.position(0));
  // Those of the main network apart, since a team may not get to the others.
  const std::vector<VertexId> main = MainNetwork(network, job);
  std::array<std::vector<VertexId>, 2> stops;
  for (VertexId id = 0; id < network.vertex_count(); ++id) {
    if (job.MayStop(id)) stops[std::ranges::binary_search(main, id) ? 0 : 1].push_back(id);
  }
  std::set<VertexId> sites;
  for (const std::vector<VertexId>& some : stops) ChooseSites(job, some, work, sites);
  for (const TeamSpec& team : job.teams) {
    if (team.base != kNone && job.MayStop(team.base.value())) sites.insert(team.base.value());
  }
  for (const VertexId site : sites) job.depots.emplace_back(site);
  job.depot_rule = DepotRule::kCandidates;
}

}  // namespace

void FindStops(Job& job, const std::vector<bool>& without_stops) {
  const Network& network = *job.network;
  const Airspace* airspace = job.costs.airspace.get();
  if (!network.has_roads() && airspace == nullptr && std::ranges::count(without_stops, true) == 0)
    return;
  job.may_stop.assign(network.vertex_count(), !network.has_roads());
  for (const EdgeKind kind : {EdgeKind::kRoad, EdgeKind::kRoadWithoutStops}) {
    for (const Edge& edge : network.edges()) {
      if (edge.kind == kind)
        job.may_stop[edge.source] = job.may_stop[edge.target] = kind == EdgeKind::kRoad;
    }
  }
  for (EdgeId id = 0; id < network.edge_count(); ++id) {
    if (without_stops[id])
      job.may_stop[network.edge(id).source] = job.may_stop[network.edge(id).target] = false;
  }
  for (VertexId id = 0; airspace != nullptr && id < network.vertex_count(); ++id) {
    const Point at = network.position(id);
    job.may_stop[id] = job.may_stop[id] && !std::isnan(airspace->GroundAt(at)) &&
                       airspace->zones().Meets(at, at, kZoneMarginM) == kNone;
  }
}

void SettleLaunchSites(Job& job, std::vector<Fault>& faults) {
  if (job.may_stop.empty() || !faults.empty()) return;
  if (job.depot_rule == DepotRule::kAnywhere) {
    if (job.network->has_roads()) ChooseSites(job);
    return;
  }
  const auto is_barred = [&](VertexIndex depot) { return !job.MayStop(depot.value()); };
  // A closed area is no reason to refuse a depot, from which nothing is then covered.
  const bool strict = job.network->has_roads() || job.plans_heights() || !job.no_fly.empty();
  for (size_t i = 0; strict && job.depot_rule == DepotRule::kFixed && i < job.depots.size(); ++i) {
    if (is_barred(job.depots[i]))
      faults.push_back({absl::StrCat("depots.fixed[", i, "]"), absl::StrCat("lies ", kNoSite)});
  }
  if (const auto count = std::ranges::count_if(job.depots, is_barred); count > 0)
    job.warnings.push_back(
        job.travel == Travel::kStraight
            ? absl::StrCat("no flight starts at ", count,
                           " of the depots, which lie in a closed area, ", kNoSite)
            : absl::StrCat(
                  count, " of the depots lie where no stop is allowed; only fixed ones are used"));
}

}  // namespace linecover
