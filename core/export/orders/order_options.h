#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace linecover {

enum class Autopilot { kPx4, kArduPilot };

// How to write a tour as a robot's orders. Each format reads only what it has a use for.
struct OrderOptions {
  // How far a simplified way may stray from the tour: for a drone 5 m, or 0.25 m if it was planned
  // with heights or zones; else 0.05 m on a planar map and 0.5 m on a geographic one.
  std::optional<double> tolerance_m = {};

  // For flights. Where heights are planned, `height_m` and `follow_terrain` are refused.
  std::optional<int> max_items = {};            // 500.
  std::optional<double> height_m = {};          // 50, above the place of take-off.
  std::optional<double> photo_distance_m = {};  // 25, between photos while covering.
  Autopilot autopilot = Autopilot::kPx4;
  bool follow_terrain = false;  // The height is above the ground. Only ArduPilot does that.

  // For VDA 5050. Whatever is empty takes its default.
  std::string manufacturer = {};   // "unknown".
  std::string serial_number = {};  // "team-{team}.robot-{robot}", with those filled in.
  std::string map_id = {};         // The vertex's own, or "map".
  std::string cover_action = {};   // "cover": the type of the action on each edge that is covered.
  std::string vda_version = {};    // "2.1", or "2.0".
  // Optional fields to leave out, by the standard's names. "actions" is the cover action.
  std::vector<std::string> omit = {};
  // The vehicle's, in JSON. What it does not list is left out, and it has the vehicle's names.
  std::string factsheet = {};
  std::optional<double> allowed_deviation_m = {};  // From each node. Default: none is given.

  // Is told of what a robot may not carry out as it was planned.
  std::function<void(const std::string&)> warn = {};

  std::string dji_model = {};  // For WPML: "m3e".
};

}  // namespace linecover
