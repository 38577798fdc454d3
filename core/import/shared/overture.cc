#include "core/import/shared/overture.h"

#include <nlohmann/json.hpp>
#include <set>

#include "absl/strings/match.h"
#include "core/import/shared/json.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

// Discarded if it is not JSON.
nlohmann::json ParseCell(absl::string_view cell) {
  cell = Trim(cell);
  if (cell.empty()) return {};
  return nlohmann::json::parse(CheckJsonNesting(cell).ok() ? Std(cell) : "", nullptr, false);
}

// Exports from Parquet write null for each member that is not set.
const nlohmann::json& MemberOf(const nlohmann::json& object, const char* key) {
  static const nlohmann::json kNull;
  return object.contains(key) ? object[key] : kNull;
}

bool Lists(const nlohmann::json& list, const char* words) {
  return std::any_of(list.begin(), list.end(),
                     [&](const nlohmann::json& item) { return IsOneOf(TextOfJson(item), words); });
}

// Of the rules that apply, the last holds. Adds to `unheeded` those that it cannot follow exactly.
Access DirectionsFor(const nlohmann::json& rules, const char* modes, bool obey_access,
                     std::set<const char*>& unheeded) {
  int open = static_cast<int>(Access::kBoth);
  for (const nlohmann::json& rule : rules) {
    const nlohmann::json& when = MemberOf(rule, "when");
    const bool denies = MemberOf(rule, "access_type") == "denied";
    const nlohmann::json& heading = MemberOf(when, "heading");
    const nlohmann::json& mode = MemberOf(when, "mode");
    if (!mode.empty() && !Lists(mode, modes)) continue;
    // A one-way street is two-way on foot.
    if (mode.empty() && !heading.is_null() && IsOneOf("foot", modes)) continue;
    if (!MemberOf(when, "during").empty() || !MemberOf(when, "vehicle").empty()) {
      unheeded.insert(MemberOf(when, "during").empty() ? "a limit of size or weight"
                                                       : "a rule that holds only at times");
      continue;
    }
    const nlohmann::json& purpose = MemberOf(when, "using");
    const bool for_others =
        !MemberOf(when, "recognized").empty() ||
        (!purpose.empty() && !Lists(purpose, "at_destination to_deliver as_customer"));
    // To let in only some is to keep out the rest.
    const bool private_road = for_others && MemberOf(rule, "access_type") == "allowed" &&
                              heading.is_null() && mode.empty();
    if ((for_others && !private_road) || (!obey_access && heading.is_null())) continue;
    const int ways = heading == "forward" ? 1 : heading == "backward" ? 2 : 3;
    if (const nlohmann::json& part = MemberOf(rule, "between");
        !part.empty() && part != nlohmann::json{0, 1}) {
      if (!denies && !private_road) continue;
      unheeded.insert("a rule for a part, which was taken for the whole");
    }
    open = denies || private_road ? open & ~ways : open | ways;
  }
  return static_cast<Access>(open);
}

}  // namespace

bool IsOverture(const Table& table) {
  const auto has = [&](const char* keys) { return FindKey(table.keys(), keys) != kNone; };
  return (has("accessrestrictions") && has("subtype class connectors")) ||
         (has("connectors") && has("subtype"));
}

std::optional<OvertureRows> OvertureRows::Find(Columns& columns, const Reading& reading) {
  const Table& table = columns.table();
  if (!IsOverture(table)) return std::nullopt;
  const auto use = [&](const char* key) { return columns.Use(FindKey(table.keys(), key)); };
  OvertureRows rows(columns);
  rows.names_ = use("names");
  rows.leaves_out_ = reading.options.restricted_ways == RestrictedWays::kLeaveOut;
  const int access = use("accessrestrictions");
  const int turns = use("prohibitedtransitions");
  const int speeds = use("speedlimits");
  const int flags = use("roadflags");
  const int road_class = FindKey(table.keys(), "class");
  const int subtype = FindKey(table.keys(), "subtype");
  const OsmProfile profile = reading.options.profile;
  constexpr char kMotorModes[] = "vehicle motor_vehicle car";
  const char* own_modes = profile == OsmProfile::kWalk    ? "foot"
                          : profile == OsmProfile::kCycle ? "vehicle bicycle"
                                                          : kMotorModes;
  const bool obey_access = reading.options.restricted_ways != RestrictedWays::kCover;
  Unheeded unheeded;
  size_t restricted = 0;
  for (int row = 0; row < table.row_count() && !reading.context.stopped(); ++row) {
    std::set<const char*> left;
    nlohmann::json rules = ParseCell(table.cell(row, access));
    if (!rules.is_null() && !rules.is_array()) {
      left.insert("access_restrictions that are not JSON");
      rules = nullptr;
    }
    if (!ParseCell(table.cell(row, turns)).empty()) left.insert("a forbidden turn");
    if (!ParseCell(table.cell(row, speeds)).empty()) left.insert("a speed limit");
    const bool path =
        IsOneOf(table.cell(row, road_class), "footway pedestrian steps path cycleway bridleway");
    const bool no_road =
        (IsOneOf(table.cell(row, subtype), "rail water") && profile != OsmProfile::kRailway) ||
        absl::StrContains(table.cell(row, flags), "is_under_construction") ||
        absl::StrContains(table.cell(row, flags), "is_abandoned");
    WayRules& own = rows.rules_.emplace_back();
    own.coverage = DirectionsFor(rules, own_modes, obey_access, left);
    own.transport =
        path || no_road ? Access::kClosed : DirectionsFor(rules, kMotorModes, obey_access, left);
    own.restricted = own.coverage == Access::kClosed ||
                     (obey_access && (no_road || (path && profile == OsmProfile::kDrive)));
    if (own.coverage == Access::kClosed) own.coverage = Access::kBoth;
    restricted += own.restricted ? 1 : 0;
    for (const char* what : left) unheeded.Add("segment", what);
  }
  rows.rules_.resize(table.row_count());
  reading.Note("read the columns as Overture's segments");
  unheeded.Report(reading);
  if (restricted > 0) {
    reading.Warn(
        "access rules or classes keep the profile's traffic off ", Count(restricted, "segment"),
        rows.leaves_out_ ? ": left out" : ": not covered, but open to coverage robots for travel",
        "; to change that, set ", OptionName("profile"), " or ", OptionName("restricted_ways"));
  }
  return rows;
}

std::string OvertureRows::NameOf(int row) const {
  return TextOfJson(MemberOf(ParseCell(columns_->table().cell(row, names_)), "primary"));
}

}  // namespace linecover
