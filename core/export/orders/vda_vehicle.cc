#include "core/export/orders/vda_vehicle.h"

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"

namespace linecover {
namespace {

constexpr size_t kLongestFactsheet = size_t{1} << 20;
constexpr int kDeepestFactsheet = 32;

// All that an order may have. The text of 2.0 has the first spelling of the deviation, and its
// schema the second. 2.1 has the first in both.
constexpr std::array kOptionalFields = {
    "nodePosition", "allowedDeviationXY", "allowedDeviationXy", "length",
    "maxSpeed",     "edgeDescription",    "trajectory",         "actions"};

// Null if it has none.
const nlohmann::json& Within(const nlohmann::json& object, const char* key) {
  static const nlohmann::json kNull;
  return object.contains(key) ? object[key] : kNull;
}

std::string TextWithin(const nlohmann::json& object, const char* key) {
  return Within(object, key).is_string() ? object[key].get<std::string>() : "";
}

bool Holds(const nlohmann::json& list, const char* item) {
  return list.is_array() && std::count(list.begin(), list.end(), item) > 0;
}

// One that is not listed is not supported.
void ReadParameters(const nlohmann::json& features, VdaVehicle& vehicle) {
  std::set<std::string> listed = {"actions"};
  for (const nlohmann::json& parameter : Within(features, "optionalParameters")) {
    // Such as "order.nodes.nodePosition.allowedDeviationTheta", which implies the position.
    const std::vector<std::string> path = absl::StrSplit(TextWithin(parameter, "parameter"), '.');
    const std::string support = TextWithin(parameter, "support");
    if (support != "SUPPORTED" && support != "REQUIRED") continue;
    if (path[0] == "state" || path[0] == "instantActions" || path[0] == "visualization") continue;
    listed.insert(path.begin(), path.end());
    if (support == "REQUIRED") vehicle.required.insert(path.back());
  }
  for (const char* field : kOptionalFields) {
    if (!listed.contains(field)) vehicle.omitted.insert(field);
  }
}

void ReadAction(const nlohmann::json& features, VdaVehicle& vehicle) {
  const nlohmann::json& actions = Within(features, "agvActions");
  const auto action = std::find_if(actions.begin(), actions.end(), [&](const nlohmann::json& each) {
    return TextWithin(each, "actionType") == vehicle.cover_action &&
           Holds(Within(each, "actionScopes"), "EDGE");
  });
  const char* lack = action == actions.end() ? "is not among its actions on edges" : nullptr;
  if (lack == nullptr) {
    for (const nlohmann::json& parameter : Within(*action, "actionParameters")) {
      if (Within(parameter, "isOptional") != true) lack = "needs parameters";
    }
    const nlohmann::json& types = Within(*action, "blockingTypes");
    if (!types.empty() && !Holds(types, "NONE")) lack = "may not run while it drives";
  }
  if (lack == nullptr || !vehicle.omitted.insert("actions").second) return;
  vehicle.warnings.push_back(
      absl::StrCat("by the vehicle's factsheet, \"", vehicle.cover_action, "\" ", lack,
                   ", so the order does not say which edges are covered; name another with "
                   "orders.cover_action (--cover-action)"));
}

bool ReadFactsheet(const std::string& text, VdaVehicle& vehicle) {
  const auto is_shallow = [](int depth, nlohmann::json::parse_event_t, nlohmann::json&) {
    return depth < kDeepestFactsheet;
  };
  const nlohmann::json sheet = nlohmann::json::parse(text, is_shallow, /*allow_exceptions=*/false);
  if (!Within(sheet, "protocolFeatures").is_object()) return false;
  if (TextWithin(sheet, "version").starts_with("2.0")) vehicle.version = "2.0.0";
  vehicle.manufacturer = TextWithin(sheet, "manufacturer");
  vehicle.serial_number = TextWithin(sheet, "serialNumber");
  ReadParameters(sheet["protocolFeatures"], vehicle);
  ReadAction(sheet["protocolFeatures"], vehicle);
  const nlohmann::json& limits = Within(sheet, "protocolLimits");
  for (const nlohmann::json* group :
       {&Within(limits, "maxStringLens"), &Within(limits, "maxArrayLens"),
        &Within(sheet, "physicalParameters")}) {
    if (!group->is_object()) continue;
    for (const auto& [key, value] : group->items()) {
      // Zero is no limit.
      if (value.is_number() && value > 0) vehicle.limits[key] = value;
      if (value == true) vehicle.limits[key] = 1;
    }
  }
  return true;
}

}  // namespace

VdaVehicle VdaVehicle::Of(const OrderOptions& options, std::vector<Fault>& faults) {
  VdaVehicle vehicle;
  vehicle.cover_action = options.cover_action.empty() ? "cover" : options.cover_action;
  for (const std::string& field : options.omit) {
    if (field == "all") {
      vehicle.omitted.insert(kOptionalFields.begin() + 1, kOptionalFields.end());
    } else if (std::ranges::count(kOptionalFields, field) > 0) {
      vehicle.omitted.insert(field);
    } else {
      faults.push_back({"orders.omit",
                        absl::StrCat("may hold only all, ", absl::StrJoin(kOptionalFields, ", "))});
      break;
    }
  }
  if (options.factsheet.size() > kLongestFactsheet) {
    faults.push_back({"orders.factsheet", "is over the limit of 1 MiB"});
  } else if (!options.factsheet.empty() && !ReadFactsheet(options.factsheet, vehicle)) {
    faults.push_back(
        {"orders.factsheet", "is not a VDA 5050 factsheet in JSON, with its protocolFeatures"});
  }
  if (const std::string& version = options.vda_version; !version.empty()) {
    vehicle.version = version.size() == 3 ? version + ".0" : version;
    if (vehicle.version != "2.0.0" && vehicle.version != "2.1.0")
      faults.push_back({"orders.vda_version", "must be 2.0 or 2.1"});
  }
  if (vehicle.version != "2.0.0") vehicle.omitted.insert("allowedDeviationXy");
  if (!options.manufacturer.empty()) vehicle.manufacturer = options.manufacturer;
  if (!options.serial_number.empty()) vehicle.serial_number = options.serial_number;
  for (std::string* name : {&vehicle.manufacturer, &vehicle.serial_number}) {
    const std::string given = *name;
    std::ranges::replace_if(
        *name, [](char c) { return c == '+' || c == '#' || c == '/' || c == '$'; }, '_');
    if (*name == given) continue;
    vehicle.warnings.push_back(
        absl::StrCat("\"", given, "\" was written as \"", *name,
                     "\", since a level of an MQTT topic cannot hold + # / or $"));
  }
  if (vehicle.serial_number.empty()) {
    vehicle.warnings.emplace_back(
        "the orders have made-up serial numbers, which no vehicle listens for; set "
        "orders.serial_number "
        "(--serial-number) and orders.manufacturer (--manufacturer), or give a factsheet");
  }
  return vehicle;
}

}  // namespace linecover
