#include "clients/cli/flags/request_flags.h"

#include <google/protobuf/util/field_mask_util.h>

#include <algorithm>
#include <filesystem>
#include <span>
#include <utility>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "clients/cli/flags/fields.h"
#include "clients/cli/flags/keyed_values.h"
#include "clients/cli/flags/output_flags.h"
#include "clients/cli/flags/robot_flags.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/print/text.h"
#include "core/base/status_macros.h"

namespace linecover::cli {
namespace {

using google::protobuf::util::FieldMaskUtil;

// A flag that sets one field.
struct FieldFlag {
  const char* name;
  const char* field;
  // A final "..." makes the flag repeatable. A first "=" makes it a switch that sets what follows.
  absl::string_view value;
  const char* help;
};

constexpr FieldFlag kFleet[] = {
    {"--teams", "fleet.team_count", "N", "Teams, each with one transport robot (default: 2)"},
    {"--robots", "fleet.robot_count", "N", "Coverage robots in a team (default: 5)"},
    {"--range", "fleet.range_m", "LENGTH", "On one charge: 25km (the default), 25000 or inf"},
    {"--speed", "fleet.speed_mps", "M/S", "While covering (default: 2)"},
    {"--travel-speed", "fleet.travel_speed_mps", "M/S", "While not covering (default: --speed)"},
    {"--transport-speed", "fleet.transport_speed_mps", "M/S", "Of a transport robot (default: 12)"},
    {"--cover-energy", "fleet.cover_energy_ratio", "RATIO", "Range spent on a metre covered"},
    {"--payload", "fleet.payload", "DEMAND", "The demand that one tour can serve"},
    {"--reserve", "fleet.reserve_fraction", "SHARE", "Of the range, never used: 0.1 or 10%"},
    {"--recharge", "fleet.recharge_s", "TIME", "On board between any two tours, such as 10m"},
    {"--charge-time", "fleet.charge_time_s", "TIME", "On board from empty to full, such as 2h"},
    {"--setup", "fleet.setup_s", "TIME", "At each depot"},
    {"--drop-and-collect", "fleet.drop_and_collect", "=yes", "Tours may end at a later stop"},
    {"--max-wait", "fleet.max_wait_s", "TIME", "Until a robot is collected, or inf (drones: 0)"},
    {"--shift", "fleet.shift_s", "TIME", "A working day; teams go home each night"},
    {"--start-time", "fleet.start_time", "WHEN",
     "For clock times: 2027-01-04T06:00+01:00, or ...T06:00[Europe/Oslo]"},
    {"--u-turn", "fleet.u_turn_s", "TIME", "Added for turning back along an edge"},
    {"--u-turns", "fleet.u_turn_rule", "NAME",
     "Allowed anywhere (the default), at junctions or at dead-ends"},
    {"--left-turn", "fleet.left_turn_s", "TIME", "Added for turning left at a junction"},
    {"--right-turn", "fleet.right_turn_s", "TIME", "Added for turning right"},
    {"--traffic-side", "fleet.traffic_side", "NAME",
     "That traffic keeps to: right (the default) or left"},
    {"--ignore-turn-restrictions", "fleet.ignore_turn_restrictions", "=yes",
     "Coverage robots may make forbidden turns and pass barriers"},
    {"--base", "fleet.base", "PLACE", "Where the teams start: VERTEX or LON,LAT"},
    {"--no-return", "fleet.returns", "=no", "Teams end at their last depot"},
    {"--wind", "fleet.wind", "M/S@DEGREES", "Blowing from there; speeds are then airspeeds"},
    {"--ignore-oneway", "fleet.ignore_oneway", "=yes", "Coverage robots may go against one-ways"},
    {"--drones", "fleet.travel", "=straight", "Coverage robots travel in straight lines"},
    {"--straight-transport", "fleet.transport_travel", "=straight", "So do transport robots"},
    {"--endurance", "fleet.endurance_s", "TIME",
     "A battery's time on the move, in place of --range"},
    {"--clearance", "fleet.clearance", "LOW-HIGH", "Of drones above the ground, such as 40m-120m"},
    {"--climb-speed", "fleet.climb_speed_mps", "M/S", "Of drones, up and down (default: 3)"},
    {"--max-radius", "fleet.max_radius_m", "LENGTH", "From where a robot is dropped or collected"},
    {"--no-carrier", "fleet.no_carrier", "=yes", "Each robot leaves its team's base by itself"},
    {"--refill", "fleet.stations", "PLACE...",
     "Where it renews its payload and range (default: the base)"},
    {"--refill-last", "fleet.refill_last", "=yes",
     "It also refills after its last cover of the day"},
    {"--break", "fleet.daily_break", "TIME@FROM-TO",
     "Its length, and when it may start: 30m@3h-5h"},
    {"--work-days", "fleet.work_days", "DAYS", "Such as mon-fri; needs --shift and --start-time"},
    {"--day-off", "fleet.days_off", "DATE...", "Such as 2027-03-29"},
    {"--size", "fleet.size", "KEY=VALUE,...",
     "Of a coverage robot: height=3.5m,width=2m,length=8m,weight=18t"},
    {"--transport-size", "fleet.transport_size", "KEY=VALUE,...", "Of a transport robot"},
    {"--avoid-classes", "fleet.avoid_classes", "LIST...", "Road classes that no robot uses"},
    {"--no-stop-classes", "fleet.no_stop_classes", "LIST...", "Where no transport robot stops"},
    {"--ignore-speed-limits", "fleet.ignore_speed_limits", "=yes", "Ignore the map's speed limits"},
};

constexpr FieldFlag kScope[] = {
    {"--cover-edges", "scope.cover.edge_ids", "LIST...", "Cover only these: a,b,c or @FILE"},
    {"--cover-classes", "scope.cover.road_classes", "LIST...", "Cover only these road classes"},
    {"--cover-area", "scope.cover.area_files", "FILE...",
     "Cover only inside a GIS file's polygons"},
    {"--closed-edges", "scope.closed.edge_ids", "LIST...", "Edges closed to every robot"},
    {"--closed-classes", "scope.closed.road_classes", "LIST...", "Closed road classes"},
    {"--closed-area", "scope.closed.area_files", "FILE...", "Closed inside a GIS file's polygons"},
    {"--no-fly", "scope.no_fly_files", "FILE...",
     "Zones for drones: ED-269, ED-318 or a GIS file's polygons"},
    {"--done-track", "scope.done_track_files", "FILE...", "GPS tracks; what they followed is done"},
    {"--track-tolerance", "scope.track_tolerance_m", "LENGTH",
     "Of a track's points (default: 25m)"},
    {"--both-directions", "scope.both_directions", "=yes", "Cover two-way edges once each way"},
    {"--ignore-priorities", "scope.ignore_priorities", "=yes", "Those of the map's own field"},
    {"--demand-per-km", "scope.demand_per_km", "DEMAND", "Of each pass, beside its edge's own"},
    {"--ignore-windows", "scope.ignore_windows", "=yes", "Ignore the map's time windows"},
    {"--horizon", "scope.horizon_s", "TIME",
     "Use no window that opens later (default: a week if one names a weekday)"},
    {"--depot", "depots.fixed", "PLACE...", "Fix a depot, or those in @FILE; no others are used"},
    {"--depot-candidate", "depots.candidates", "PLACE...",
     "Where a depot is permitted; @FILE lists places or is a GIS file of points"},
};

constexpr FieldFlag kOptions[] = {
    {"--method", "options.method", "NAME",
     "refined (the default), bgp-bup, bgp-up, bgp-path-scanning, bgp-mem or kmedoids-bup"},
    {"--objective", "options.objective", "NAME",
     "mission-time (the default), total-distance or total-time"},
    {"--time-limit", "options.time_limit_s", "TIME", "For all of the planning; 0 skips the search"},
    {"--work-budget", "options.work_budget", "N", "Search moves, for a plan that can be repeated"},
    {"--seed", "options.seed", "N", "Seeds every random choice"},
    {"--regions", "options.region_count", "N", "How many regions the first plan has"},
    {"--max-skipped", "options.max_skipped_fraction", "SHARE",
     "Fail if more is skipped: 0.1 or 10%"},
    {"--keep-price", "options.keep_price", "RATIO",
     "Metres of extra travel worth keeping a metre with its robot (0.2)"},
    {"--territory", "options.territory", "X",
     "Pull each tour together; 1 about halves the overlap"},
    {"--alpha", "options.paper.alpha", "X", "Share of a team's range that sizes a region (0.59)"},
    {"--beta", "options.paper.beta", "X", "How the tour length window shrinks (0.98)"},
    {"--epsilon", "options.paper.epsilon", "X", "Region length ratio that is even enough (1.05)"},
    {"--eta1", "options.paper.eta1", "X", "Linear gain of the scale factors (0.02)"},
    {"--eta2", "options.paper.eta2", "X", "Cubic gain of the scale factors (0.1)"},
    {"--tau1", "options.paper.tau1", "N", "Clustering loops (1000)"},
    {"--tau2", "options.paper.tau2", "N", "Boundary loops (100)"},
};

constexpr absl::string_view kSituationPrefix = "situation.";
constexpr FieldFlag kSituation[] = {
    {"--elapsed", "situation.elapsed_s", "TIME", "What the plan starts before this time is done"},
    {"--day", "situation.day", "N", "The day whose start --elapsed and --lost count from"},
    {"--closed-edges", "situation.closed.edge_ids", "LIST...", "Newly closed: a,b,c or @FILE"},
    {"--closed-classes", "situation.closed.road_classes", "LIST...", "Newly closed road classes"},
    {"--closed-area", "situation.closed.area_files", "FILE...",
     "Newly closed polygons of a GIS file"},
    {"--done-track", "situation.done_track_files", "FILE...",
     "GPS tracks; what they followed is done"},
    {"--track-tolerance", "situation.track_tolerance_m", "LENGTH",
     "Of their points (default: 25m)"},
    {"--only-reported", "situation.only_reported", "=yes",
     "Only what tracks or --done report is done, and robots are where their tracks are"},
};

// The keys of --team, and their fields.
constexpr ValueKey kTeamKeys[] = {
    {"robots", "robot_count"}, {"range", "range_m"},
    {"speed", "speed_mps"},    {"transport-speed", "transport_speed_mps"},
    {"base", "base"},          {"finish", "finish"},
    {"returns", "returns"},    {"charge-time", "charge_time_s"},
    {"payload", "payload"},
};
constexpr ValueKey kTeamStateKeys[] = {{"lost", "lost_robot_count"}, {"position", "position"}};

constexpr char kAreaFiles[] = ".area_files";

// The field that a plan, and plain GeoJSON, has in place of this one of files.
std::string AsPolygons(const std::string& field) {
  return absl::StrReplaceAll(field, {{kAreaFiles, ".polygons"}, {".no_fly_files", ".no_fly"}});
}

using Setter = std::function<absl::Status(const std::string& field, const std::string& text)>;

Flags FlagsOf(std::span<const FieldFlag> table, const Setter& set) {
  Flags flags;
  for (const FieldFlag& row : table) {
    absl::string_view value = row.value;
    const bool repeatable = absl::ConsumeSuffix(&value, "...");
    const bool is_switch = absl::ConsumePrefix(&value, "=");
    flags.push_back({row.name, is_switch ? "" : std::string(value), row.help,
                     [set, &row, is_switch, value](const std::string& text) {
                       return set(row.field, is_switch ? std::string(value) : text);
                     },
                     repeatable});
  }
  return flags;
}

Flags FlagsOf(std::span<const FieldFlag> table, RequestSettings& settings) {
  return FlagsOf(table, [&settings](const std::string& field, const std::string& text) {
    settings.given.add_paths(field);
    if (AsPolygons(field) != field) settings.given.add_paths(AsPolygons(field));
    if (field == "fleet.stations") return AddPlaces(settings.request, field, "", text);
    if (!field.starts_with("depots.")) return SetField(settings.request, field, text);
    const char* files = field == "depots.fixed" ? "depots.fixed_files" : "depots.candidate_files";
    settings.given.add_paths(files);
    return AddPlaces(settings.request, field, files, text);
  });
}

// Reads "N:key=value,key=value" into the message that `team` gives for N.
absl::Status ParseTeam(const std::string& text, std::span<const ValueKey> keys,
                       const std::function<google::protobuf::Message&(int)>& team) {
  constexpr int kMaxTeamNumber = 100'000;
  const std::pair<std::string, std::string> parts = absl::StrSplit(text, absl::MaxSplits(':', 1));
  int number = 0;
  if (!absl::SimpleAtoi(parts.first, &number) || number < 1 || number > kMaxTeamNumber) {
    return NotA(text, "a team's number from 1, a colon and its settings");
  }
  return SetKeyedValues(team(number), keys, parts.second);
}

// The flag that sets the field at `path`. Null if there is none.
const char* FlagSetting(const std::string& path) {
  std::string list = path.substr(0, path.find('['));
  for (const char* whole : {"fleet.wind", "fleet.clearance", "fleet.daily_break"}) {
    if (path.starts_with(whole)) list = whole;
  }
  for (const std::span<const FieldFlag> table :
       std::initializer_list<std::span<const FieldFlag>>{kFleet, kScope, kOptions, kSituation}) {
    for (const FieldFlag& row : table) {
      if (list == row.field || list == AsPolygons(row.field)) return row.name;
    }
  }
  if (const char* flag = OutputFlagSetting(path)) return flag;
  if (list == "depots.fixed_files") return "--depot";
  if (list == "depots.candidate_files") return "--depot-candidate";
  if (list.ends_with("done_tracks") || list == "done_track_files") return "--done-track";
  if (list == "track_tolerance_m") return "--track-tolerance";
  if (list.starts_with("scope.keep")) return "--keep";
  if (list.starts_with("routes")) return "--routes";
  if (list == "scope.priorities") return "--priority-classes";
  if (list == "scope.due") return "--due";
  if (list == "fleet.teams" || list == "situation.teams") return "--team";
  if (list != "situation.robots") return nullptr;
  const std::string field = path.substr(path.rfind('.') + 1);
  if (field == "lost" || field == "lost_s") return "--lost";
  const bool corrects = field == "position" || field == "aboard" || field == "charge";
  return corrects ? "--robot" : "--lost or --robot";
}

std::string WithFlagName(const std::string& fault) {
  const size_t colon = fault.find(": ");
  if (colon == std::string::npos) return fault;
  const std::string path = fault.substr(0, colon);
  const char* flag = FlagSetting(path);
  return flag == nullptr ? fault : absl::StrCat(flag, " (", path, ")", fault.substr(colon));
}

}  // namespace

v1::PlanMissionRequest RequestSettings::Over(v1::PlanMissionRequest base) const {
  FieldMaskUtil::MergeOptions options;
  options.set_replace_message_fields(true);
  options.set_replace_repeated_fields(true);
  FieldMaskUtil::MergeMessageTo(request, given, options, &base);
  // --team describes only the teams that differ.
  if (base.fleet().teams_size() > 0) {
    constexpr int kMaxPadding = 100'000;  // The server refuses such a count anyway.
    v1::Fleet& fleet = *base.mutable_fleet();
    while (fleet.teams_size() < std::min(fleet.team_count(), kMaxPadding)) fleet.add_teams();
  }
  return base;
}

Flags FleetFlags(RequestSettings& settings) {
  Flags flags = FlagsOf(kFleet, settings);
  flags.push_back({"--team", "N:KEY=VALUE,...",
                   "Where team N differs: robots, range, charge-time, speed, transport-speed, "
                   "base, finish, returns, payload",
                   [&settings](const std::string& text) {
                     settings.given.add_paths("fleet.teams");
                     v1::Fleet& fleet = *settings.request.mutable_fleet();
                     return ParseTeam(text, kTeamKeys, [&](int number) -> v1::Team& {
                       while (fleet.teams_size() < number) fleet.add_teams();
                       return *fleet.mutable_teams(number - 1);
                     });
                   },
                   /*repeatable=*/true});
  return flags;
}

Flags ScopeFlags(RequestSettings& settings) {
  Flags flags = FlagsOf(kScope, settings);
  flags.push_back(
      {"--priority-classes", "LIST", "Road classes to cover first; each use is the next priority",
       [&settings](const std::string& text) {
         settings.given.add_paths("scope.priorities");
         return SetField(*settings.request.mutable_scope()->add_priorities(), "road_classes", text);
       },
       /*repeatable=*/true});
  flags.push_back({"--keep", "PLAN|FILE",
                   "Keep the routes of a plan, a steps table, lines or tracks as far as it pays",
                   [&settings](const std::string& text) {
                     std::error_code ignored;
                     if (text.starts_with("p-") && IsUtf8(text) &&
                         !std::filesystem::exists(text, ignored)) {
                       settings.kept_plan = text;
                       return absl::OkStatus();
                     }
                     settings.given.add_paths("scope.keep");
                     return SetField(settings.request, "scope.keep.files", text);
                   },
                   /*repeatable=*/true});
  flags.push_back({"--due", "PRIORITY=TIME", "When a priority has to be done, such as 1=2h",
                   [&settings](const std::string& text) -> absl::Status {
                     const size_t equals = text.find('=');
                     if (equals == std::string::npos)
                       return NotA(text, "PRIORITY=TIME, such as 1=2h");
                     settings.given.add_paths("scope.due");
                     v1::Due& due = *settings.request.mutable_scope()->add_due();
                     RETURN_IF_ERROR(SetField(due, "priority", text.substr(0, equals)));
                     return SetField(due, "time_s", text.substr(equals + 1));
                   },
                   /*repeatable=*/true});
  return flags;
}

Flags OptionsFlags(RequestSettings& settings) { return FlagsOf(kOptions, settings); }

Flags SituationFlags(v1::Situation& situation) {
  Flags flags = FlagsOf(kSituation, [&](const std::string& field, const std::string& text) {
    return SetField(situation, field.substr(kSituationPrefix.size()), text);
  });
  flags.push_back({"--done", "LIST", "Edges that have been covered: a,b,c or @FILE",
                   [&situation](const std::string& text) -> absl::Status {
                     v1::Selection edges;
                     RETURN_IF_ERROR(SetField(edges, "edge_ids", text));
                     for (const auto& id : edges.edge_ids()) situation.add_done()->set_edge_id(id);
                     return absl::OkStatus();
                   },
                   /*repeatable=*/true});
  flags.push_back({"--team", "N:KEY=VALUE,...", "How team N stands: lost=ROBOTS, position=PLACE",
                   [&situation](const std::string& text) {
                     return ParseTeam(text, kTeamStateKeys, [&](int number) -> v1::TeamState& {
                       for (v1::TeamState& known : *situation.mutable_teams()) {
                         if (known.team() == number) return known;
                       }
                       v1::TeamState& added = *situation.add_teams();
                       added.set_team(number);
                       return added;
                     });
                   },
                   /*repeatable=*/true});
  for (Flag& flag : RobotFlags(situation)) flags.push_back(std::move(flag));
  return flags;
}

Flag RoutesFlag(v1::Routes& routes) {
  return {"--routes", "FILE", "A steps table, the lines of a GIS file, or tracks",
          [&routes](const std::string& text) { return SetField(routes, "files", text); },
          /*repeatable=*/true};
}

std::string WithFlagNames(const std::string& faults) {
  std::vector<std::string> lines = absl::StrSplit(faults, '\n');
  for (std::string& line : lines) line = WithFlagName(line);
  return absl::StrJoin(lines, "\n");
}

}  // namespace linecover::cli
