#pragma once

#include <memory>
#include <optional>
#include <span>

#include "core/graph/drift.h"
#include "core/graph/flight_path.h"
#include "core/graph/terrain.h"
#include "core/graph/zone_map.h"

namespace linecover {

// Where drones fly: around zones and, if it has a band, between two heights above the ground.
//
// Over every vertex a drone has the same height above the ground, so the paths from one to the next
// can be found apart and their costs add up. Each is the taut string through the band, which of all
// that have its ends climbs and descends the least. Immutable and thread-safe.
class Airspace {
 public:
  struct Band {
    double lowest_m = 0;
    double highest_m = 0;
  };
  // Whether a path starts or ends on the ground, straight below its point.
  struct Ends {
    bool takes_off = false;
    bool lands = false;
  };

  // Without `terrain` the ground is level.
  Airspace(Frame frame, const std::vector<Polygon>& zones, std::optional<Band> band,
           std::shared_ptr<const Terrain> terrain)
      : frame_(frame), zones_(frame, zones), band_(band), terrain_(std::move(terrain)) {}

  const ZoneMap& zones() const { return zones_; }
  const std::optional<Band>& band() const { return band_; }
  // NaN where it is not known.
  double GroundAt(Point at) const { return terrain_ ? terrain_->HeightAt(at) : 0; }

  // Each is the same in both directions, and empty if there is no way or its ground is not known.
  Polyline WayBetween(Point a, Point b) const;
  FlightPath Between(Point a, Point b, Ends ends) const;
  // Whatever zones it meets.
  FlightPath Along(Polyline line) const;

 private:
  Frame frame_;
  ZoneMap zones_;
  std::optional<Band> band_;
  std::shared_ptr<const Terrain> terrain_;
};

// How a drone flies at one airspeed.
struct FlightPace {
  Drift drift = {};
  double climb_factor = 0;  // The airspeed over the climb speed.

  // The way through the air that takes as long as the leg from `from` to `to`: the longer of its
  // own, and of its change of height.
  Length Of(Frame frame, const FlightPoint& from, const FlightPoint& to) const;
  Length Of(Frame frame, const FlightPath& path) const;
};

// Over the ground.
Length LengthOfPath(Frame frame, const FlightPath& path);

}  // namespace linecover
