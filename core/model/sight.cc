#include "core/model/sight.h"

#include <algorithm>
#include <cmath>

#include "absl/hash/hash.h"

namespace linecover {
namespace {

constexpr size_t kWaysInAShard = 4096;

double SquareApart(const std::array<double, 3>& a, const std::array<double, 3>& b) {
  return (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]) +
         (a[2] - b[2]) * (a[2] - b[2]);
}

void AppendLink(const Problem& problem, const Link& link, bool backward, Polyline& line) {
  const size_t begin = line.size();
  for (const Leg& leg : link.legs) {
    const Polyline own = problem.job.network->Line(leg.edge.value(), leg.backward);
    line.insert(line.end(), own.begin() + (line.size() > begin ? 1 : 0), own.end());
  }
  if (backward) std::reverse(line.begin() + static_cast<ptrdiff_t>(begin), line.end());
}

// Whole millimetres, and at least one for any excess. It fits 31 bits.
Energy AsStray(double metres) {
  return Energy(static_cast<int64_t>(std::min(2e9, std::ceil(1000 * metres))));
}

}  // namespace

Sight::Sight(const Problem& problem) {
  const Network& network = *problem.job.network;
  beelines_ = problem.robots.straight();
  if (const Airspace* airspace = problem.job.costs.airspace.get())
    beelines_ = airspace->zones().empty();
  for (const VertexIndex vertex : problem.vertices)
    sites_.push_back(InSpace(network.frame(), network.position(vertex.value())));
  for (const Link& link : problem.links) {
    Polyline line;
    if (link.role.required()) AppendLink(problem, link, false, line);
    links_.push_back(TraceOf(network.frame(), line));
  }
}

Sight::Trace Sight::TraceOf(Frame frame, const Polyline& line) {
  Trace trace;
  for (const Point point : line) trace.points.push_back(InSpace(frame, point));
  if (!line.empty()) trace.centre = trace.points[line.size() / 2];
  for (const Space& point : trace.points)
    trace.radius_m = std::max(trace.radius_m, std::sqrt(SquareApart(point, trace.centre)));
  return trace;
}

std::shared_ptr<const Sight::Trace> Sight::WayBetween(const Problem& problem, Node from,
                                                      Node to) const {
  const std::pair key(from, to);
  Shard& shard = shards_[absl::HashOf(from.value(), to.value()) % shards_.size()];
  std::unique_lock lock(shard.mutex);
  if (const auto known = shard.ways.find(key); known != shard.ways.end()) return known->second;
  lock.unlock();
  Polyline line;
  if (problem.robots.straight()) {
    line = problem.job.costs.airspace->WayBetween(problem.robots.positions()[from],
                                                  problem.robots.positions()[to]);
  } else {
    const auto workspace = problem.workspaces.Borrow();
    workspace->hop.From(problem.robots, from);
    for (const int32_t tag : workspace->hop.TagsTo(to))
      AppendLink(problem, problem.links[LinkId(tag / 2)], tag % 2 == 1, line);
  }
  auto trace = std::make_shared<const Trace>(TraceOf(problem.job.network->frame(), line));
  lock.lock();
  if (shard.ways.size() >= kWaysInAShard) shard.ways.clear();
  return shard.ways[key] = std::move(trace);
}

StrayGauge::StrayGauge(const Problem& problem, Node start, Node end, bool resumed)
    : problem_(problem),
      sight_(*problem.sight),
      radius_m_(problem.job.max_radius_m.value_or(0) + 1e-6),
      drop_(sight_.sites_[problem.SiteOf(resumed ? end : start)]),
      collect_(sight_.sites_[problem.SiteOf(end)]),
      resumed_(resumed),
      at_(start),
      end_(end) {}

// A line is farthest from both places at one of its ends, or where it is as far from each.
double StrayGauge::Beyond(const Sight::Space& from, const Sight::Space& to) const {
  const std::array first = {SquareApart(from, drop_), SquareApart(from, collect_)};
  const std::array last = {SquareApart(to, drop_), SquareApart(to, collect_)};
  double farthest = std::max(std::ranges::min(first), std::ranges::min(last));
  if (const double lean = first[0] - first[1]; lean * (last[0] - last[1]) < 0) {
    const double share = lean / (lean - (last[0] - last[1]));
    const Sight::Space even = {std::lerp(from[0], to[0], share), std::lerp(from[1], to[1], share),
                               std::lerp(from[2], to[2], share)};
    farthest = std::max(farthest, SquareApart(even, drop_));
  }
  return farthest <= radius_m_ * radius_m_ ? 0 : std::sqrt(farthest) - radius_m_;
}

double StrayGauge::Beyond(const Sight::Trace& trace) const {
  const double room_m = radius_m_ - trace.radius_m;
  if (room_m > 0 && std::min(SquareApart(trace.centre, drop_),
                             SquareApart(trace.centre, collect_)) < room_m * room_m)
    return 0;
  double most_m = 0;
  for (size_t i = 1; i < trace.points.size(); ++i)
    most_m = std::max(most_m, Beyond(trace.points[i - 1], trace.points[i]));
  return most_m;
}

void StrayGauge::GoTo(Node node) {
  const Site from = problem_.SiteOf(at_);
  const Site to = problem_.SiteOf(node);
  if (resumed_ || at_ == node || (from == to && problem_.robots.straight())) return;
  const double beeline_m = Beyond(sight_.sites_[from], sight_.sites_[to]);
  // A drone that is too far in a straight line is taken to be so by any way.
  const bool settled = sight_.beelines_ || (beeline_m > 0 && problem_.robots.straight());
  stray_m_ += settled ? beeline_m : Beyond(*sight_.WayBetween(problem_, at_, node));
}

void StrayGauge::Add(Visit visit) {
  const Service& service = problem_.services[visit];
  const double own_m = Beyond(sight_.links_[problem_.tasks[TaskOf(visit)].link]);
  stray_m_ += own_m;
  if (own_m == 0) GoTo(service.from);
  at_ = service.to;
}

Energy StrayGauge::Finish() {
  if (stray_m_ == 0) GoTo(end_);
  return AsStray(stray_m_);
}

Energy StrayGauge::Of(TaskId task) const {
  return AsStray(Beyond(sight_.links_[problem_.tasks[task].link]));
}

Energy StrayOf(const Problem& problem, const TourStart& start, Node end,
               std::span<const Visit> visits) {
  if (!problem.sight || visits.empty()) return {};
  StrayGauge gauge(problem, start.node, end, start.resumed);
  for (const Visit visit : visits) gauge.Add(visit);
  return gauge.Finish();
}

}  // namespace linecover
