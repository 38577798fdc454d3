#include "core/model/flight_rules.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/graph/box_tree.h"
#include "core/graph/point_index.h"

namespace linecover {
namespace {

constexpr double kUsualClimbMps = 3;
constexpr double kNarrowestBandM = 5;
constexpr size_t kMaxZoneCorners = 200'000;
constexpr size_t kMaxFlightCuts = 1'000'000;
// Lines are cut into pieces of at most these shares of the radius and, over terrain, of the range.
constexpr double kRadiusShare = 1.0 / 8;
constexpr double kRangeShare = 1.0 / 12;

bool IsSound(Frame frame, const Polygon& area) {
  return !area.empty() && std::ranges::all_of(area, [&](const Polyline& ring) {
    return ring.size() >= 3 &&
           std::ranges::all_of(ring, [&](Point point) { return IsValid(frame, point); });
  });
}

Box BoxOf(const Polygon& area) {
  Box box = {area[0][0], area[0][0]};
  for (const Polyline& ring : area) {
    for (const Point point : ring) box.Include({point, point});
  }
  return box;
}

// Infinite if none of it is known.
double HighestGround(const Terrain* terrain, const Box& box) {
  uint16_t highest = Terrain::kUnknown;
  if (terrain != nullptr) {
    const auto within = [](double index, int count) {
      return static_cast<int>(std::clamp<double>(index, 0, count - 1));
    };
    const Point low = terrain->InCells(box.low);
    const Point high = terrain->InCells(box.high);
    for (int row = within(low.y, terrain->rows); row <= within(high.y + 1, terrain->rows); ++row) {
      const uint16_t* cells = &terrain->cells[static_cast<size_t>(row) * terrain->columns];
      highest =
          std::max(highest, *std::max_element(cells + within(low.x, terrain->columns),
                                              cells + within(high.x + 1, terrain->columns) + 1));
    }
  }
  return highest == Terrain::kUnknown ? std::numeric_limits<double>::infinity()
                                      : Terrain::kLowestM + 1.0 * highest / Terrain::kStepsInAMetre;
}

class FlightRules {
 public:
  FlightRules(const Request& request, Job& job, std::vector<Fault>& faults)
      : request_(request),
        fleet_(request.fleet),
        job_(job),
        faults_(faults),
        frame_(job.network->frame()) {}

  void Read(NetworkOrigin origin) {
    ReadRadius();
    const bool flies = job_.travel == Travel::kStraight;
    const Network& network = *job_.network;
    for (const auto& [given, field] :
         {std::pair(fleet_.clearance.has_value(), "fleet.clearance"),
          std::pair(fleet_.climb_speed_mps.has_value(), "fleet.climb_speed_mps"),
          std::pair(!request_.scope.no_fly.empty(), "scope.no_fly")}) {
      if (given && !flies) faults_.push_back({field, "is only for drones (--drones)"});
    }
    if (network.has_roads() && !flies)
      faults_.push_back(
          {"fleet.travel", "a graph with roads of its own is only for drones (--drones)"});
    if (network.has_roads() && job_.transport_travel == Travel::kStraight)
      faults_.push_back(
          {"fleet.transport_travel", "on a graph with roads, transport robots keep to those"});
    if (flies != (network.terrain() != nullptr)) {
      job_.warnings.emplace_back(
          flies ? "the graph has no terrain, so flights are planned as over level ground "
                  "and may hit a hill; read the map with elevation (--elevation)"
                : "the graph's terrain is only for drones, and was not used");
    }
    if (!flies) return;
    const std::optional<Airspace::Band> band = ReadBand();
    const std::vector<Polygon> zones = ReadZones(band);
    if (band || !zones.empty())
      job_.costs.airspace = std::make_shared<Airspace>(frame_, zones, band, network.terrain());
    if (origin == NetworkOrigin::kPlan) return;
    if (!zones.empty()) CutAtZones();
    CutIntoPieces();
  }

 private:
  bool Check(double value, const char* field, double low, double high) {
    if (value >= low && value <= high) return true;
    faults_.push_back({field, OutOfRange(value, low, high)});
    return false;
  }

  void ReadRadius() {
    if (!fleet_.max_radius_m || !Check(*fleet_.max_radius_m, "fleet.max_radius_m", 1, 100'000))
      return;
    if (frame_ == Frame::kUnplaced) {
      faults_.push_back({"fleet.max_radius_m", "needs a network with coordinates"});
    } else {
      job_.max_radius_m = fleet_.max_radius_m;
    }
  }

  std::optional<Airspace::Band> ReadBand() {
    if (!fleet_.clearance && !fleet_.climb_speed_mps && !fleet_.endurance_s &&
        !job_.network->terrain())
      return std::nullopt;
    const auto [lowest_m, highest_m] = fleet_.clearance.value_or(Clearance());
    const double climb_mps = fleet_.climb_speed_mps.value_or(kUsualClimbMps);
    const double travel_mps = job_.teams[0].travel_speed_mps;
    if (std::ranges::count(job_.teams, travel_mps, &TeamSpec::travel_speed_mps) <
        std::ssize(job_.teams))
      faults_.push_back(
          {"fleet.teams", "planning heights needs teams whose drones have the same speed"});
    if (!Check(climb_mps, "fleet.climb_speed_mps", 0.1, 100) ||
        !Check(lowest_m, "fleet.clearance.lowest_m", 0, 5000) ||
        !Check(highest_m, "fleet.clearance.highest_m", lowest_m + kNarrowestBandM, 10'000))
      return std::nullopt;
    job_.costs.travel_pace.climb_factor = travel_mps / climb_mps;
    job_.costs.cover_pace.climb_factor = travel_mps / job_.costs.cover_time / climb_mps;
    return Airspace::Band{lowest_m, highest_m};
  }

  // Where any drone could get to.
  Box Surroundings() const {
    const Network& network = *job_.network;
    Box box = {network.position(0), network.position(0)};
    for (VertexId id = 0; id < network.vertex_count(); ++id)
      box.Include({network.position(id), network.position(id)});
    const double range_m =
        ToMetres(std::ranges::max(job_.teams, {}, &TeamSpec::range).range.count()) *
        std::max(2.0, 2 / job_.costs.cover_energy);
    const bool degrees = frame_ == Frame::kGeographic;
    const double y = degrees ? range_m / 100'000 : range_m;
    const double x =
        degrees ? y / std::cos(std::min(1.57, (std::max(-box.low.y, box.high.y) + y) / 57)) : y;
    const bool wraps = degrees && std::max(x - box.low.x, x + box.high.x) > 180;
    return {{wraps ? -360 : box.low.x - x, box.low.y - y},
            {wraps ? 360 : box.high.x + x, box.high.y + y}};
  }

  // The no-fly zones, and then the closed areas.
  std::vector<Polygon> ReadZones(const std::optional<Airspace::Band>& band) {
    const Box around = Surroundings();
    std::vector<Polygon> areas;
    std::vector<std::string> timed;
    size_t corners = 0;
    for (size_t i = 0; i < request_.scope.no_fly.size(); ++i) {
      const Zone& zone = request_.scope.no_fly[i];
      if (!IsSound(frame_, zone.area)) {
        faults_.push_back(
            {absl::StrCat("scope.no_fly[", i, "]"), "needs rings of at least three valid points"});
        continue;
      }
      const Box box = BoxOf(zone.area);
      if (!box.Meets(around)) continue;
      const double ground_m =
          zone.floor_above_sea ? HighestGround(job_.network->terrain().get(), box) : 0;
      if (band && zone.floor_m >= ground_m + band->highest_m) continue;
      if (zone.timed) timed.push_back(zone.name);
      for (const Polyline& ring : zone.area) corners += ring.size();
      areas.push_back(job_.no_fly.emplace_back(zone).area);
    }
    if (corners > kMaxZoneCorners) {
      faults_.push_back(
          {"scope.no_fly", absl::StrCat("has over ", kMaxZoneCorners, " corners near the map")});
      return {};
    }
    if (areas.empty() && !request_.scope.no_fly.empty())
      job_.warnings.emplace_back(
          "no zone of scope.no_fly (--no-fly) is near the map and within the clearance");
    if (!timed.empty()) {
      job_.warnings.push_back(absl::StrCat(
          "zones that hold only at certain times are avoided at all times: ", timed.size(),
          ", such as \"", timed[0], "\""));
    }
    // Lookup names the faults of these.
    for (const Polygon& area : request_.scope.closed.polygons) {
      if (IsSound(frame_, area)) areas.push_back(area);
    }
    return areas;
  }

  // `shares_of(a, b, metres before a, the line's metres)` says where to cut a segment.
  template <typename SharesOf>
  void Cut(SharesOf shares_of) {
    constexpr double kShortestPieceM = 0.05;
    const Network& network = *job_.network;
    std::vector<Network::CutPoint> cuts;
    for (EdgeId id = 0; id < network.edge_count() && cuts.size() <= kMaxFlightCuts; ++id) {
      if (network.edge(id).kind != EdgeKind::kLine) continue;
      const Polyline line = network.Line(id);
      const double line_m = LineLengthM(frame_, line);
      double before_m = 0;
      for (int i = 0; i + 1 < std::ssize(line); ++i) {
        const double segment_m = DistanceM(frame_, line[i], line[i + 1]);
        for (const double share : shares_of(line[i], line[i + 1], before_m, line_m)) {
          const double at_m = before_m + share * segment_m;
          if (std::min(at_m, line_m - at_m) > kShortestPieceM)
            cuts.push_back({id, i, Between(frame_, line[i], line[i + 1], share)});
        }
        before_m += segment_m;
      }
    }
    if (cuts.size() > kMaxFlightCuts) {
      faults_.push_back(
          {"fleet", "has so short a range or radius that the lines would be cut too often"});
    } else if (!cuts.empty()) {
      job_.network = std::make_shared<const Network>(network.Cut(cuts));
    }
  }

  void CutAtZones() {
    Cut([&](Point a, Point b, double, double) {
      return job_.costs.airspace->zones().Crossings(a, b, kZoneMarginM + 1);
    });
  }

  void CutIntoPieces() {
    double most_m =
        kRadiusShare * job_.max_radius_m.value_or(std::numeric_limits<double>::infinity());
    for (const TeamSpec& team : job_.teams) {
      if (job_.plans_heights() && team.robot_count > 0)
        most_m =
            std::min(most_m, kRangeShare * ToMetres(team.range.count()) / job_.costs.cover_energy);
    }
    if (std::isinf(most_m)) return;
    Cut([&](Point a, Point b, double before_m, double line_m) {
      const double piece_m =
          line_m / std::min<double>(2 * kMaxFlightCuts, std::ceil(line_m / most_m));
      const double segment_m = DistanceM(frame_, a, b);
      std::vector<double> shares;
      if (!(segment_m > 0)) return shares;
      for (auto piece = static_cast<int64_t>(std::ceil(before_m / piece_m));
           static_cast<double>(piece) * piece_m < before_m + segment_m; ++piece)
        shares.push_back(
            std::max(0.0, (static_cast<double>(piece) * piece_m - before_m) / segment_m));
      return shares;
    });
  }

  const Request& request_;
  const Fleet& fleet_;
  Job& job_;
  std::vector<Fault>& faults_;
  const Frame frame_;
};

// Work that is skipped for its distance from every road needs no terrain.
class RoadReach {
 public:
  explicit RoadReach(const Job& job) : job_(job) {}

  bool AreTooFarFor(const Polyline& line) {
    const Network& network = *job_.network;
    if (!network.has_roads()) return false;
    if (!index_) {
      for (const Edge& edge : network.edges()) {
        if (edge.kind != EdgeKind::kLine)
          points_.insert(points_.end(),
                         {network.position(edge.source), network.position(edge.target)});
      }
      index_.emplace(network.frame(), points_);
    }
    const double range_m =
        ToMetres(std::ranges::max(job_.teams, {}, &TeamSpec::range).range.count());
    const double reach_m = std::min(job_.max_radius_m.value_or(range_m),
                                    range_m / 2 / job_.costs.travel_pace.drift.least_air_factor());
    return std::ranges::any_of(std::array{line.front(), line.back()}, [&](Point end) {
      return DistanceM(network.frame(), end, points_[index_->Nearest(end, 1)[0]]) > 1.01 * reach_m;
    });
  }

 private:
  const Job& job_;
  std::vector<Point> points_;
  std::optional<PointIndex> index_;
};

}  // namespace

void ReadFlightRules(const Request& request, NetworkOrigin origin, Job& job,
                     std::vector<Fault>& faults) {
  FlightRules(request, job, faults).Read(origin);
}

void ApplyAirspace(Job& job, std::vector<Fault>& faults) {
  if (!job.costs.airspace) return;
  const Airspace& airspace = *job.costs.airspace;
  const Network& network = *job.network;
  RoadReach roads(job);
  job.in_zone.assign(network.edge_count(), false);
  for (EdgeId id = 0; id < network.edge_count(); ++id) {
    EdgeRole& role = job.roles[id];
    if (!role.required() || role.robot == Access::kClosed) continue;
    const Polyline line = network.Line(id);
    int zone = kNone;
    for (size_t i = 1; i < line.size() && zone == kNone; ++i)
      zone = airspace.zones().Meets(line[i - 1], line[i], kZoneMarginM);
    if (zone != kNone) {
      role.robot = Access::kClosed;
      job.in_zone[id] = zone < std::ssize(job.no_fly);
    } else if (airspace.Along(line).empty() && !roads.AreTooFarFor(line)) {
      const auto bare =
          std::ranges::find_if(line, [&](Point at) { return std::isnan(airspace.GroundAt(at)); });
      const Point at = bare != line.end() ? *bare : line[0];
      faults.push_back(
          {"graph_id",
           absl::StrFormat("no tile of its elevation covers edge \"%s\", at (%.6f, %.6f)",
                           network.edge_name(id), at.x, at.y)});
      return;
    }
  }
}

}  // namespace linecover
