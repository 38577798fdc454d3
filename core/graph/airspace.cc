#include "core/graph/airspace.h"

#include <algorithm>
#include <limits>
#include <tuple>

namespace linecover {
namespace {

// Between two samples, the ground bulges by less than this.
constexpr double kBulgeM = 0.5;
// Of the band, from its bottom: the height over every vertex.
constexpr double kCruiseShare = 0.125;

bool ComesFirst(Point a, Point b) { return std::tie(a.x, a.y) < std::tie(b.x, b.y); }

struct GroundSample {
  Point at;
  double along_m = 0;
  double ground_m = 0;
  bool turns = false;  // Whether the line has a point there.
};

// Adds the shares of the way from `from` to `to` at which it is a whole number, in order.
void AddGridLines(double from, double to, std::vector<double>& shares) {
  const auto before = std::ssize(shares);
  const auto last = static_cast<int64_t>(std::ceil(std::max(from, to))) - 1;
  for (auto line = static_cast<int64_t>(std::floor(std::min(from, to))) + 1; line <= last; ++line)
    shares.push_back((static_cast<double>(line) - from) / (to - from));
  if (to < from) std::reverse(shares.begin() + before, shares.end());
  std::inplace_merge(shares.begin(), shares.begin() + before, shares.end());
}

// Adds those after the last sample, up to `to`. Within a cell the ground is a parabola, so its
// middle tells how many it needs. False if some of it is not known.
bool SampleGround(Frame frame, const Terrain& terrain, Point to,
                  std::vector<GroundSample>& samples) {
  constexpr double kLeastStepM = 0.01;
  const GroundSample first = samples.back();
  const double length_m = DistanceM(frame, first.at, to);
  const auto sample = [&](double share) {
    const Point at = share == 1 ? to : linecover::Between(frame, first.at, to, share);
    return GroundSample{at, first.along_m + share * length_m, terrain.HeightAt(at), share == 1};
  };
  if (std::isnan(first.ground_m + sample(1).ground_m)) return false;
  thread_local std::vector<double> shares;
  shares.clear();
  AddGridLines(terrain.InCells(first.at).x, terrain.InCells(to).x, shares);
  AddGridLines(terrain.InCells(first.at).y, terrain.InCells(to).y, shares);
  std::erase_if(shares, [&](double share) { return (1 - share) * length_m < kLeastStepM; });
  shares.push_back(1);
  double last = 0;
  for (const double share : shares) {
    if (share < 1 && (share - last) * length_m < kLeastStepM) continue;
    const GroundSample end = sample(share);
    const double bulge_m =
        sample((last + share) / 2).ground_m - (samples.back().ground_m + end.ground_m) / 2;
    if (std::isnan(bulge_m)) return false;
    const int parts = static_cast<int>(std::ceil(std::sqrt(std::abs(bulge_m) / kBulgeM)));
    for (int part = 1; part < parts; ++part)
      samples.push_back(sample(std::lerp(last, share, 1.0 * part / parts)));
    samples.push_back(end);
    last = share;
  }
  return true;
}

// From each bend, the slopes that pass all samples so far narrow, until one is out of their reach.
FlightPath TautString(const std::vector<GroundSample>& samples, Airspace::Band band,
                      double cruise_m) {
  constexpr double kSteep = std::numeric_limits<double>::infinity();
  const size_t last = samples.size() - 1;
  FlightPath path = {{samples[0].at, samples[0].ground_m + cruise_m}};
  for (size_t from = 0; from < last;) {
    const double height_m = path.back().height_m;
    const auto run = [&](size_t to) {
      return std::max(1e-9, samples[to].along_m - samples[from].along_m);
    };
    std::pair least(-kSteep, from);
    std::pair most(kSteep, from);
    std::pair<double, size_t> bend;
    for (size_t to = from + 1; to <= last; ++to) {
      const double ground = samples[to].ground_m - height_m;
      const double per_m = 1 / run(to);
      const double low = (ground + (to == last ? cruise_m : band.lowest_m + kBulgeM)) * per_m;
      const double high = (ground + (to == last ? cruise_m : band.highest_m - kBulgeM)) * per_m;
      if (low > most.first || high < least.first) {
        bend = low > most.first ? most : least;
        break;
      }
      if (low >= least.first) least = {low, to};
      if (high <= most.first) most = {high, to};
      bend = least;
    }
    const auto [slope, to] = bend;
    for (size_t i = from + 1; i <= to; ++i) {
      if (i == to || samples[i].turns) path.push_back({samples[i].at, height_m + slope * run(i)});
    }
    from = to;
  }
  path.back().height_m = samples[last].ground_m + cruise_m;
  return path;
}

}  // namespace

Polyline Airspace::WayBetween(Point a, Point b) const {
  if (!ComesFirst(b, a)) return zones_.WayAround(a, b);
  Polyline way = zones_.WayAround(b, a);
  std::ranges::reverse(way);
  return way;
}

FlightPath Airspace::Between(Point a, Point b, Ends ends) const {
  FlightPath path = Along(WayBetween(a, b));
  if (path.empty() || !band_) return path;
  if (ends.takes_off) path.insert(path.begin(), {a, GroundAt(a)});
  if (ends.lands) path.push_back({b, GroundAt(b)});
  return path;
}

FlightPath Airspace::Along(Polyline line) const {
  const double cruise_m = band_ ? std::lerp(band_->lowest_m, band_->highest_m, kCruiseShare)
                                : std::numeric_limits<double>::quiet_NaN();
  FlightPath path;
  if (!band_ || !terrain_ || line.empty()) {
    for (const Point point : line) path.push_back({point, cruise_m});
    return path;
  }
  const bool turned = ComesFirst(line.back(), line.front());
  if (turned) std::ranges::reverse(line);
  thread_local std::vector<GroundSample> samples;
  samples = {{line[0], 0, GroundAt(line[0])}};
  for (size_t i = 1; i < line.size(); ++i) {
    if (!SampleGround(frame_, *terrain_, line[i], samples)) return {};
  }
  path = TautString(samples, *band_, cruise_m);
  if (turned) std::ranges::reverse(path);
  return path;
}

Length FlightPace::Of(Frame frame, const FlightPoint& from, const FlightPoint& to) const {
  return FromMetres(
      std::fmax(DistanceM(frame, from.at, to.at) * drift.AirFactor(frame, from.at, to.at),
                climb_factor * std::abs(to.height_m - from.height_m)));
}

Length FlightPace::Of(Frame frame, const FlightPath& path) const {
  Length air = 0;
  for (size_t i = 1; i < path.size(); ++i) air += Of(frame, path[i - 1], path[i]);
  return air;
}

Length LengthOfPath(Frame frame, const FlightPath& path) { return FlightPace().Of(frame, path); }

}  // namespace linecover
