#include "core/import/osm/way_rules.h"

#include <algorithm>
#include <initializer_list>

#include "absl/strings/match.h"
#include "absl/strings/strip.h"

namespace linecover {
namespace {

using Words = std::initializer_list<absl::string_view>;

bool In(absl::string_view value, Words words) {
  return std::find(words.begin(), words.end(), value) != words.end();
}

// The value of the first of `keys` that the way has. They go from the most specific.
absl::string_view First(Tags tags, std::initializer_list<const char*> keys) {
  for (const char* key : keys) {
    if (const absl::string_view value = tags(key); !value.empty()) return value;
  }
  return {};
}

bool Permits(absl::string_view access) {
  return In(access, {"yes", "designated", "permissive", "destination"});
}

bool Bars(absl::string_view access) {
  return In(access, {"no", "private", "agricultural", "forestry", "military", "emergency", "bus",
                     "psv", "use_sidepath"});
}

bool IsRoad(absl::string_view highway) {
  return In(absl::StripSuffix(highway, "_link"),
            {"motorway", "trunk", "primary", "secondary", "tertiary"}) ||
         In(highway, {"unclassified", "residential", "living_street"});
}

bool InProfile(Tags tags, OsmProfile profile) {
  const absl::string_view highway = tags("highway");
  if (profile == OsmProfile::kDrive) return IsRoad(highway);
  const absl::string_view own = tags(profile == OsmProfile::kCycle ? "bicycle" : "foot");
  if (In(own, {"no", "use_sidepath"})) return false;
  if (absl::StartsWith(highway, "motorway") || tags("motorroad") == "yes") return Permits(own);
  if (IsRoad(highway) || In(highway, {"service", "road", "track", "path"})) return true;
  const bool for_walkers = In(highway, {"footway", "pedestrian", "steps", "corridor"});
  if (profile == OsmProfile::kWalk ? for_walkers : highway == "cycleway") return true;
  return Permits(own) && (for_walkers || In(highway, {"cycleway", "bridleway"}));
}

// The directions that `oneway` allows, or that the kind of way implies if it is empty.
Access Directions(Tags tags, absl::string_view oneway) {
  if (In(oneway, {"yes", "true", "1"})) return Access::kForward;
  if (In(oneway, {"-1", "reverse"})) return Access::kBackward;
  const bool implied =
      tags("highway") == "motorway" || In(tags("junction"), {"roundabout", "circular"});
  return oneway.empty() && implied ? Access::kForward : Access::kBoth;
}

Access CycleDirections(Tags tags) {
  if (tags("oneway:bicycle").empty()) {
    for (const char* key : {"cycleway", "cycleway:left", "cycleway:right"}) {
      if (absl::StartsWith(tags(key), "opposite")) return Access::kBoth;
    }
  }
  return Directions(tags, First(tags, {"oneway:bicycle", "oneway"}));
}

}  // namespace

std::optional<WayRules> JudgeWay(Tags tags, const ImportOptions& options) {
  const absl::string_view highway = tags("highway");
  const std::vector<std::string>& classes = options.highway_classes;
  if (highway.empty() || tags("area") == "yes") return std::nullopt;
  if (classes.empty() ? !InProfile(tags, options.profile)
                      : std::find(classes.begin(), classes.end(), highway) == classes.end()) {
    return std::nullopt;
  }

  const bool obey_access = options.restricted_ways != RestrictedWays::kCover;
  const absl::string_view motor_access =
      First(tags, {"motorcar", "motor_vehicle", "vehicle", "access"});
  const absl::string_view motor_oneway =
      First(tags, {"oneway:motorcar", "oneway:motor_vehicle", "oneway"});
  const Access motor_directions = Directions(tags, motor_oneway);
  WayRules rules;
  rules.reversible = motor_oneway == "reversible";
  const bool drivable = IsRoad(highway) || In(highway, {"service", "road", "track"}) ||
                        Permits(First(tags, {"motorcar", "motor_vehicle"}));
  const bool closed = !drivable || rules.reversible || (obey_access && Bars(motor_access));
  rules.transport = closed ? Access::kClosed : motor_directions;

  absl::string_view access = motor_access;
  if (options.profile == OsmProfile::kDrive) {
    rules.coverage = motor_directions;
  } else if (options.profile == OsmProfile::kCycle) {
    rules.coverage = CycleDirections(tags);
    access = First(tags, {"bicycle", "vehicle", "access"});
  } else {
    access = First(tags, {"foot", "access"});
  }
  rules.restricted = obey_access && Bars(access);
  return rules;
}

}  // namespace linecover
