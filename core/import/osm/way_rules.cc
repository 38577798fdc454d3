#include "core/import/osm/way_rules.h"

#include <algorithm>
#include <array>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/import/shared/limit_text.h"

namespace linecover {
namespace {

// The keys of one kind of traffic, each from the most specific.
struct Traffic {
  Words access;
  Words oneway;
  Words forward;
  Words backward;
};
const Traffic kMotor = {
    {"motorcar", "motor_vehicle", "vehicle", "access"},
    {"oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway"},
    {"motorcar:forward", "motor_vehicle:forward", "vehicle:forward", "access:forward"},
    {"motorcar:backward", "motor_vehicle:backward", "vehicle:backward", "access:backward"}};
const Traffic kBicycle = {{"bicycle", "vehicle", "access"},
                          {"oneway:bicycle", "oneway:vehicle", "oneway"},
                          {"bicycle:forward", "vehicle:forward", "access:forward"},
                          {"bicycle:backward", "vehicle:backward", "access:backward"}};
const Traffic kFoot = {{"foot", "access"}, {"oneway:foot"}, {"foot:forward"}, {"foot:backward"}};

const Traffic& TrafficOf(OsmProfile profile) {
  return profile == OsmProfile::kCycle ? kBicycle : profile == OsmProfile::kWalk ? kFoot : kMotor;
}

bool Permits(absl::string_view access) {
  return IsAmong(access, {"yes", "designated", "permissive", "destination"});
}

// A list of values names all who may pass, so it bars unless one of them lets the robots in.
bool Bars(absl::string_view access) {
  if (access.empty()) return false;
  for (const absl::string_view value : absl::StrSplit(access, ';')) {
    if (!IsAmong(absl::StripAsciiWhitespace(value),
                 {"no", "private", "permit", "restricted", "agricultural", "forestry", "military",
                  "emergency", "bus", "psv", "taxi", "share_taxi", "minibus", "use_sidepath"})) {
      return false;
    }
  }
  return true;
}

bool IsRoad(absl::string_view highway) {
  return IsAmong(absl::StripSuffix(highway, "_link"),
                 {"motorway", "trunk", "primary", "secondary", "tertiary"}) ||
         IsAmong(highway, {"unclassified", "residential", "living_street"});
}

bool IsPath(absl::string_view highway, Tags tags, OsmProfile profile) {
  const absl::string_view own = tags(profile == OsmProfile::kCycle ? "bicycle" : "foot");
  if (IsAmong(own, {"no", "use_sidepath"})) return false;
  if (absl::StartsWith(highway, "motorway") || tags("motorroad") == "yes") return Permits(own);
  if (IsRoad(highway) || IsAmong(highway, {"service", "road", "track", "path"})) return true;
  const bool for_walkers = IsAmong(highway, {"footway", "pedestrian", "steps", "corridor"});
  if (profile == OsmProfile::kWalk ? for_walkers : highway == "cycleway") return true;
  return Permits(own) && (for_walkers || IsAmong(highway, {"cycleway", "bridleway"}));
}

bool InProfile(absl::string_view kind, Tags tags, OsmProfile profile) {
  switch (profile) {
    case OsmProfile::kDrive:
      return IsRoad(kind);
    case OsmProfile::kCycle:
    case OsmProfile::kWalk:
      return IsPath(kind, tags, profile);
    case OsmProfile::kPower:
      return IsAmong(kind, {"line", "minor_line"});
    case OsmProfile::kPipeline:
      return kind == "pipeline";
    case OsmProfile::kRailway:
      return IsAmong(
          kind, {"rail", "light_rail", "narrow_gauge", "tram", "subway", "monorail", "funicular"});
  }
  return false;
}

Access SignedDirections(Tags tags, const Traffic& traffic) {
  if (&traffic == &kBicycle && tags("oneway:bicycle").empty()) {
    for (const char* key : {"cycleway", "cycleway:left", "cycleway:right"}) {
      if (absl::StartsWith(tags(key), "opposite")) return Access::kBoth;
    }
  }
  const absl::string_view oneway = FirstTag(tags, traffic.oneway);
  if (IsAmong(oneway, {"yes", "true", "1"})) return Access::kForward;
  if (IsAmong(oneway, {"-1", "reverse"})) return Access::kBackward;
  const bool implied =
      tags("highway") == "motorway" || IsAmong(tags("junction"), {"roundabout", "circular"});
  return oneway.empty() && implied && &traffic != &kFoot ? Access::kForward : Access::kBoth;
}

// kClosed if access tags bar the only direction that there is.
Access DirectionsOf(Tags tags, const Traffic& traffic, bool obey_access) {
  int open = static_cast<int>(SignedDirections(tags, traffic));
  if (obey_access && Bars(FirstTag(tags, traffic.forward)))
    open &= ~static_cast<int>(Access::kForward);
  if (obey_access && Bars(FirstTag(tags, traffic.backward)))
    open &= ~static_cast<int>(Access::kBackward);
  return static_cast<Access>(open);
}

bool IsRestricted(Tags tags, const Traffic& traffic) {
  const absl::string_view access = FirstTag(tags, traffic.access);
  if (Bars(access) || tags("impassable") == "yes" || tags("status") == "impassable") return true;
  if (&traffic != &kFoot && tags("smoothness") == "impassable") return true;
  return &traffic == &kMotor && tags("service") == "emergency_access" && !Permits(access);
}

// Whoever asks for cables knows that they lie in the ground.
bool IsBuried(Tags tags) {
  return tags("power") != "cable" &&
         (IsAmong(tags("location"), {"underground", "underwater", "indoor"}) ||
          !IsAmong(tags("tunnel"), {"", "no"}));
}

struct LimitTag {
  const char* key;
  double VehicleSize::*dimension;

  std::optional<double> Read(Tags tags) const {
    const absl::string_view text = tags(key);
    return dimension == &VehicleSize::weight_t ? ParseWeightLimit(text) : ParseSizeLimit(text);
  }
};
constexpr std::array<LimitTag, 8> kLimitTags = {{{"maxheight", &VehicleSize::height_m},
                                                 {"maxheight:physical", &VehicleSize::height_m},
                                                 {"maxwidth", &VehicleSize::width_m},
                                                 {"maxwidth:physical", &VehicleSize::width_m},
                                                 {"maxlength", &VehicleSize::length_m},
                                                 {"maxweight", &VehicleSize::weight_t},
                                                 {"maxweightrating", &VehicleSize::weight_t},
                                                 {"maxweightrating:hgv", &VehicleSize::weight_t}}};

// Whether a barrier of this kind stops the traffic where no access tag says otherwise.
bool Blocks(absl::string_view barrier, const Traffic& traffic) {
  if (IsAmong(barrier, {"wall", "fence", "hedge", "ditch", "retaining_wall"})) return true;
  if (&traffic == &kFoot) return false;
  if (IsAmong(barrier, {"stile", "turnstile", "full-height_turnstile", "kissing_gate"}))
    return true;
  return &traffic == &kMotor &&
         IsAmong(barrier,
                 {"bollard", "block", "jersey_barrier", "cycle_barrier", "motorcycle_barrier",
                  "bus_trap", "sump_buster", "planter", "log", "debris", "chain", "rope"});
}

}  // namespace

bool FollowsStreets(OsmProfile profile) { return profile <= OsmProfile::kWalk; }

const char* ProfileName(OsmProfile profile) {
  constexpr std::array kNames = {"drive", "cycle", "walk", "power", "pipeline", "railway"};
  return kNames[static_cast<int>(profile)];
}

std::vector<const char*> TagOptionsSet(const ImportOptions& options) {
  std::vector<const char*> set;
  if (options.profile != OsmProfile::kDrive) set.push_back("profile");
  if (!options.highway_classes.empty()) set.push_back("highway_classes");
  if (options.restricted_ways != RestrictedWays::kTravelOnly) set.push_back("restricted_ways");
  return set;
}

absl::string_view ClassOfWay(Tags tags, OsmProfile profile) {
  if (FollowsStreets(profile)) return tags("highway");
  return tags(profile == OsmProfile::kPipeline ? "man_made" : ProfileName(profile));
}

bool IsWayWanted(Tags tags, const ImportOptions& options) {
  const absl::string_view kind = ClassOfWay(tags, options.profile);
  const std::vector<std::string>& classes = options.highway_classes;
  if (kind.empty() || tags("area") == "yes") return false;
  return classes.empty() ? InProfile(kind, tags, options.profile)
                         : std::find(classes.begin(), classes.end(), kind) != classes.end();
}

WayRules JudgeWay(Tags tags, const ImportOptions& options) {
  WayRules rules;
  const bool obey_access = options.restricted_ways != RestrictedWays::kCover;
  if (!FollowsStreets(options.profile)) {
    rules.restricted = obey_access && options.profile == OsmProfile::kPower && IsBuried(tags);
    return rules;
  }
  const absl::string_view highway = tags("highway");
  if (options.as_roads) {
    const bool on_ground =
        IsAmong(tags("tunnel"), {"", "no"}) && IsAmong(tags("bridge"), {"", "no"});
    const bool fast = absl::StartsWith(highway, "motorway") || tags("motorroad") == "yes";
    rules.kind = on_ground && !fast ? EdgeKind::kRoad : EdgeKind::kRoadWithoutStops;
  }
  rules.limits = SizeLimitsOf(tags);
  rules.speed_limit_mps = {
      ParseSpeedLimit(FirstTag(tags, {"maxspeed:forward", "maxspeed"})).value_or(0),
      ParseSpeedLimit(FirstTag(tags, {"maxspeed:backward", "maxspeed"})).value_or(0)};
  rules.reversible = FirstTag(tags, kMotor.oneway) == "reversible";
  const bool drivable = highway.empty() || IsRoad(highway) ||
                        IsAmong(highway, {"service", "road", "track"}) ||
                        Permits(FirstTag(tags, {"motorcar", "motor_vehicle"}));
  const bool closed = !drivable || rules.reversible || (obey_access && IsRestricted(tags, kMotor));
  rules.transport = closed ? Access::kClosed : DirectionsOf(tags, kMotor, obey_access);

  const Traffic& own = TrafficOf(options.profile);
  rules.coverage = DirectionsOf(tags, own, obey_access);
  rules.restricted = rules.coverage == Access::kClosed || (obey_access && IsRestricted(tags, own));
  if (rules.coverage == Access::kClosed) rules.coverage = SignedDirections(tags, own);
  return rules;
}

VehicleSize SizeLimitsOf(Tags tags) {
  constexpr double kHeavyGoodsT = 3.5;
  VehicleSize limits = {.weight_t = tags("hgv") == "no" ? kHeavyGoodsT : 0};
  for (const LimitTag& tag : kLimitTags)
    limits.*tag.dimension = Stricter(limits.*tag.dimension, tag.Read(tags).value_or(0));
  return limits;
}

const char* WhyRestricted(OsmProfile profile) {
  return profile == OsmProfile::kPower ? "the line is underground or under water on "
                                       : "access tags restrict ";
}

void CountUnheededTags(Tags tags, const char* noun, const ImportOptions& options,
                       Unheeded& unheeded) {
  if (!FollowsStreets(options.profile)) return;
  if (std::ranges::any_of(kLimitTags, [&](const LimitTag& tag) { return !tag.Read(tags); }))
    unheeded.Add(noun, "a limit of size or weight that is no number");
  if (!FirstTag(tags, {"maxaxleload", "maxweight:forward", "maxweight:backward",
                       "maxheight:forward", "maxheight:backward"})
           .empty())
    unheeded.Add(noun, "a limit for an axle or for one direction");
  if (!ParseSpeedLimit(tags("maxspeed")) || !tags("maxspeed:conditional").empty())
    unheeded.Add(noun, "a speed limit that is no number or holds only at times");
  if (!FirstTag(tags, {"access:conditional", "vehicle:conditional", "motor_vehicle:conditional",
                       "motorcar:conditional", "oneway:conditional"})
           .empty() ||
      (options.profile == OsmProfile::kCycle && !tags("bicycle:conditional").empty()) ||
      (options.profile == OsmProfile::kWalk && !tags("foot:conditional").empty()))
    unheeded.Add(noun, "conditional access");
}

Robots JudgeBarrier(Tags tags, const ImportOptions& options) {
  const absl::string_view barrier = tags("barrier");
  if (barrier.empty() || barrier == "no" || !FollowsStreets(options.profile))
    return Robots::kNeither;
  const auto stops = [&](const Traffic& traffic) {
    const absl::string_view access = FirstTag(tags, traffic.access);
    if (tags("locked") == "yes" && options.restricted_ways != RestrictedWays::kCover &&
        !Permits(tags(*traffic.access.begin())))
      return true;
    if (access.empty()) return Blocks(barrier, traffic);
    return Bars(access) &&
           (options.restricted_ways != RestrictedWays::kCover || Blocks(barrier, traffic));
  };
  return (stops(TrafficOf(options.profile)) ? Robots::kCoverage : Robots::kNeither) |
         (stops(kMotor) ? Robots::kTransport : Robots::kNeither);
}

}  // namespace linecover
