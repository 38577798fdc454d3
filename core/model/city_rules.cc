#include "core/model/city_rules.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/graph/network_builder.h"

namespace linecover {
namespace {

constexpr double kDayLengthS = 86'400;
constexpr size_t kMaxStations = 100'000;

void CheckBetween(double value, const char* field, double low, double high,
                  std::vector<Fault>& faults) {
  if (!(value >= low && value <= high)) faults.push_back({field, OutOfRange(value, low, high)});
}

// The first field of the request that a route from the base cannot go with. Null if there is none.
const char* RulesOutRoutes(const Request& request, const Job& job) {
  const auto charges = [](const TeamSpec& team) { return team.charge_time > Seconds(0); };
  const Depots& depots = request.depots;
  for (const auto& [given, field] :
       {std::pair(request.fleet.travel == Travel::kStraight, "fleet.travel"),
        std::pair(job.drop_and_collect, "fleet.drop_and_collect"),
        std::pair(std::ranges::any_of(job.teams, charges), "fleet.charge_time_s"),
        std::pair(job.max_radius_m.has_value(), "fleet.max_radius_m"),
        std::pair(!depots.fixed.empty(), "depots.fixed"),
        std::pair(!depots.candidates.empty(), "depots.candidates"),
        std::pair(request.options.method != Method::kRefined, "options.method"),
        std::pair(request.options.region_count.has_value(), "options.region_count"),
        std::pair(job.network->has_roads(), "graph_id")}) {
    if (given) return field;
  }
  return nullptr;
}

void ReadCarriers(const Request& request, Job& job, std::vector<Fault>& faults) {
  const Fleet& fleet = request.fleet;
  job.routed = job.no_carrier = fleet.no_carrier;
  job.refill_last = fleet.refill_last;
  if (fleet.stations.size() > kMaxStations)
    faults.push_back({"fleet.stations", absl::StrCat("has more than ", kMaxStations, " places")});
  if (!fleet.no_carrier) {
    for (const auto& [given, field] : {std::pair(!fleet.stations.empty(), "fleet.stations"),
                                       std::pair(fleet.refill_last, "fleet.refill_last")}) {
      if (given) faults.push_back({field, "needs no_carrier (--no-carrier)"});
    }
    return;
  }
  const auto refuse = [&](const char* field) {
    if (field != nullptr) faults.push_back({field, "cannot go with no_carrier (--no-carrier)"});
  };
  refuse(RulesOutRoutes(request, job));
  refuse(fleet.transport_travel == Travel::kStraight ? "fleet.transport_travel" : nullptr);
  refuse(fleet.setup_s > 0 ? "fleet.setup_s" : nullptr);
  refuse(fleet.transport_size != VehicleSize() ? "fleet.transport_size" : nullptr);
  refuse(!fleet.no_stop_classes.empty() ? "fleet.no_stop_classes" : nullptr);
  for (TeamSpec& team : job.teams) team.refill = std::exchange(team.recharge, {});
}

void ReadBreak(const Request& request, Job& job, std::vector<Fault>& faults) {
  if (!request.fleet.daily_break) return;
  const Break& own = job.daily_break.emplace(*request.fleet.daily_break);
  CheckBetween(own.length_s, "fleet.daily_break.length_s", 1, kDayLengthS, faults);
  CheckBetween(own.earliest_s, "fleet.daily_break.earliest_s", 0, 1e9, faults);
  CheckBetween(own.latest_s, "fleet.daily_break.latest_s", own.earliest_s, 1e9, faults);
  if (request.options.method != Method::kRefined)
    faults.push_back({"fleet.daily_break", "needs the refined method"});
  for (TeamSpec& team : job.teams) {
    team.daily_break = own;
    team.vehicles_rest = job.no_carrier;
  }
}

void ReadWorkDays(const Fleet& fleet, NetworkOrigin origin, std::vector<Fault>& faults) {
  if (fleet.work_days.empty() && fleet.days_off.empty()) return;
  const size_t known = faults.size();
  WorkingDays::Read(fleet, faults);
  // A re-plan asks for its old plan's job without a start time.
  if (faults.size() > known ||
      (fleet.shift_s && (!fleet.start_time.empty() || origin == NetworkOrigin::kPlan)))
    return;
  faults.push_back({fleet.work_days.empty() ? "fleet.days_off" : "fleet.work_days",
                    "needs shift_s (--shift) and start_time (--start-time)"});
}

// Teams share one measure of time, so a limit slows all by as much as it does the fastest.
void ReadSpeedLimits(const Fleet& fleet, Job& job) {
  if (fleet.ignore_speed_limits || !job.network->has_rules()) return;
  for (const TeamSpec& team : job.teams) {
    if (job.travel == Travel::kOnNetwork)
      job.costs.limited_mps = std::max(job.costs.limited_mps, team.travel_speed_mps);
    if (job.transport_travel == Travel::kOnNetwork && !job.no_carrier)
      job.costs.limited_drive_mps = std::max(job.costs.limited_drive_mps, team.transport_speed_mps);
  }
}

bool IsOver(const VehicleSize& size, const VehicleSize& limits) {
  return std::ranges::any_of(kDimensions, [&](auto dimension) {
    return limits.*dimension > 0 && size.*dimension > limits.*dimension + 1e-9;
  });
}

// Whether a limit is of a dimension that `size` does not give.
bool IsUnjudged(const VehicleSize& size, const VehicleSize& limits) {
  return std::ranges::any_of(
      kDimensions, [&](auto dimension) { return limits.*dimension > 0 && size.*dimension == 0; });
}

void Bar(Job& job, EdgeId edge, SkipReason reason) {
  if (std::exchange(job.roles[edge].robot, Access::kClosed) != Access::kClosed)
    job.barred.emplace(edge, reason);
}

void ApplySizes(const Fleet& fleet, Job& job, std::vector<Fault>& faults) {
  for (const auto dimension : kDimensions) {
    CheckBetween(fleet.size.*dimension, "fleet.size", 0, kMostLimit, faults);
    CheckBetween(fleet.transport_size.*dimension, "fleet.transport_size", 0, kMostLimit, faults);
  }
  const bool flies = job.travel == Travel::kStraight;
  if (flies && fleet.size != VehicleSize())
    faults.push_back({"fleet.size", "robots that travel in straight lines meet no limits"});
  const VehicleSize& driven = job.no_carrier ? fleet.size : fleet.transport_size;
  int unjudged = 0;
  for (EdgeId id = 0; job.network->has_rules() && id < job.network->edge_count(); ++id) {
    const VehicleSize& limits = job.network->rules(id).limits;
    EdgeRole& role = job.roles[id];
    if (IsOver(fleet.size, limits)) Bar(job, id, SkipReason::kOverSize);
    if (IsOver(driven, limits)) role.transport = Access::kClosed;
    if ((!flies && role.robot != Access::kClosed && IsUnjudged(fleet.size, limits)) ||
        (role.transport != Access::kClosed && IsUnjudged(driven, limits)))
      ++unjudged;
  }
  if (unjudged == 0) return;
  job.warnings.push_back(
      absl::StrCat(unjudged, unjudged == 1 ? " edge has" : " edges have",
                   " a limit of height, width, length or weight that is not obeyed; give that "
                   "measure in size (--size)",
                   job.no_carrier ? "" : " and transport_size (--transport-size)"));
}

void AvoidClasses(const Fleet& fleet, Lookup& lookup, Job& job) {
  if (fleet.avoid_classes.empty()) return;
  const std::vector<bool> avoided =
      lookup.Select({{}, fleet.avoid_classes, {}}, "fleet.avoid_classes");
  for (EdgeId id = 0; id < job.network->edge_count(); ++id) {
    if (!avoided[id]) continue;
    Bar(job, id, SkipReason::kAvoided);
    job.roles[id].transport = Access::kClosed;
  }
}

void ReadDemand(const Scope& scope, Job& job, std::vector<Fault>& faults) {
  const size_t known = faults.size();
  CheckBetween(scope.demand_per_km, "scope.demand_per_km", 0, 1e6, faults);
  if (faults.size() == known) job.demand_per_km = scope.demand_per_km;
  const bool limited = std::ranges::any_of(job.teams, &Demand::limited, &TeamSpec::payload);
  if (job.demand_per_km > 0 && !limited)
    job.warnings.emplace_back("demand_per_km (--demand-per-km) has no effect without a payload");
  if (!limited || job.demand_per_km > 0 ||
      std::ranges::any_of(job.network->edges(), [](const Edge& edge) { return edge.demand > 0; }))
    return;
  job.warnings.emplace_back(
      "the payload has no effect, for no edge has a demand; give the map a demand column, or set "
      "demand_per_km (--demand-per-km)");
  job.payload = Demand::Unlimited();
  for (TeamSpec& team : job.teams) team.payload = job.payload;
}

// Gives the duties their windows. Returns what is wrong with the first that is not understood.
std::string NumberWindows(Job& job) {
  const Network& network = *job.network;
  absl::flat_hash_map<std::string, uint16_t> numbers = {{"", 0}};
  for (EdgeId id = 0; id < network.edge_count(); ++id) {
    for (Duty& duty : job.roles[id].duties) {
      if (duty.passes == 0) continue;
      const std::string& text = network.rules(id).WindowOf(duty.kerb);
      const auto [entry, is_new] = numbers.try_emplace(text, numbers.size());
      duty.window = entry->second;
      if (!is_new) continue;
      const std::optional<std::vector<WeeklySpan>> spans = ParseOpeningHours(text);
      job.windows.hours.push_back({text, spans.value_or(std::vector<WeeklySpan>())});
      if (numbers.size() > std::numeric_limits<uint16_t>::max())
        return "has too many different windows";
      if (!spans) {
        return absl::StrCat("edge \"", network.edge_name(id), "\" has the window \"", text,
                            "\", which is not written as ", kOpeningHoursExample);
      }
    }
  }
  return "";
}

void ReadWindows(const Request& request, NetworkOrigin origin, Job& job,
                 std::vector<Fault>& faults) {
  const Scope& scope = request.scope;
  if (scope.horizon_s) CheckBetween(*scope.horizon_s, "scope.horizon_s", 0, 1e9, faults);
  if (scope.ignore_windows || !job.network->has_rules()) return;
  const std::string misfit = NumberWindows(job);
  if (job.windows.empty()) return;
  const absl::StatusOr<Calendar> calendar = Calendar::Read(request.fleet);
  std::string need;
  if (!misfit.empty()) {
    if (job.no_carrier) faults.push_back({"graph_id", misfit});
    need = "need mending: " + misfit;
  } else if (!calendar.ok()) {
    need = "need start_time (--start-time)";
  } else if (const char* field = RulesOutRoutes(request, job)) {
    need = absl::StrCat("cannot go with ", field);
  } else if (job.daily_break && !job.no_carrier) {
    faults.push_back(
        {"fleet.daily_break", "can go with windows only with no_carrier (--no-carrier)"});
  }
  if (!need.empty()) return job.warnings.push_back(DropWindows(job, need));

  job.routed = true;
  job.windows.calendar = *calendar;
  if (origin == NetworkOrigin::kMap) job.windows.calendar->StartAtWork();
  const bool weekly = std::ranges::any_of(job.windows.hours, [](const Windows::Hours& hours) {
    return std::ranges::any_of(hours.spans,
                               [](const WeeklySpan& span) { return span.days != kEveryDay; });
  });
  job.windows.horizon_s = scope.horizon_s.value_or(weekly            ? 7 * kDayLengthS
                                                   : job.has_shift() ? job.windows.horizon_s
                                                                     : kDayLengthS);
  if (!job.no_carrier)
    job.warnings.emplace_back("with windows, robots leave only from their teams' bases");
}

}  // namespace

void ReadVehicleRules(const Request& request, NetworkOrigin origin, Job& job,
                      std::vector<Fault>& faults) {
  ReadCarriers(request, job, faults);
  ReadBreak(request, job, faults);
  ReadWorkDays(request.fleet, origin, faults);
  ReadSpeedLimits(request.fleet, job);
}

void RequirePasses(const Request& request, const EdgeRules& rules, bool oneway, EdgeRole& role) {
  const auto passes = static_cast<uint8_t>(rules.passes);
  const auto of_kerb = [&](Kerb kerb) {
    if (rules.kerbs != kerb && rules.kerbs != Kerb::kBoth) return Duty();
    const bool near = (kerb == Kerb::kRight) == (request.fleet.traffic_side == TrafficSide::kRight);
    return Duty{passes, oneway || near ? Access::kForward : Access::kBackward, kerb};
  };
  if (rules.kerbs != Kerb::kNone) {
    role.Require(of_kerb(Kerb::kLeft), of_kerb(Kerb::kRight));
  } else if (request.scope.both_directions && !oneway) {
    role.Require({passes, Access::kForward}, {passes, Access::kBackward});
  } else {
    role.Require({passes, oneway ? Access::kForward : Access::kBoth});
  }
}

void ApplyStreetRules(const Request& request, NetworkOrigin origin, Lookup& lookup, Job& job,
                      std::vector<Fault>& faults) {
  AvoidClasses(request.fleet, lookup, job);
  ApplySizes(request.fleet, job, faults);
  ReadDemand(request.scope, job, faults);
  ReadWindows(request, origin, job, faults);
}

std::string DropWindows(Job& job, const std::string& need) {
  job.windows = {};
  job.routed = job.no_carrier;
  for (EdgeRole& role : job.roles) role.duties[0].window = role.duties[1].window = 0;
  return "the map's windows are not obeyed: they " + need;
}

}  // namespace linecover
