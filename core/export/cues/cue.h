#pragma once

// A plan as a person follows it: a sheet for each tour, and one for each driver's day.

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/export/legs.h"

namespace linecover {

enum class Turn {
  kUnknown,  // The map has no coordinates, or the edge no extent.
  kHead,     // By the compass, for there is no way that the robot came by.
  kStraight,
  kSlightRight,
  kRight,
  kSharpRight,
  kBack,  // Along the edge that it came by.
  kSharpLeft,
  kLeft,
  kSlightLeft,
};

// How to find a street from a junction.
struct Direction {
  Turn turn = Turn::kUnknown;
  std::optional<double> heading = {};  // As the map is seen.
  // If several streets fit the turn and the name, which: from 1, from the left. Else 0.
  int choice = 0;
};

// Steps of one action and one street, without a turn back.
struct CueStretch {
  Action action = Action::kCover;
  Length length = 0;
  std::string_view street = {};
  bool turns_back = false;  // At its start.
  // Set if it leads into a side street. The next stretch comes back out, and the one after that
  // goes on as if there had been neither.
  std::optional<Direction> side_trip = {};
  Kerb kerb = Kerb::kNone;  // That it covers, as the driver sees it.
};

// One line of a sheet.
struct Cue {
  enum Kind { kMove, kStop, kDrop, kCollect, kEnd, kRefill, kBreak, kWait };

  Kind kind = kMove;
  double start_s = 0;
  VertexId vertex = kNone;  // Where it starts.
  // Of a stop, of where a drive leads, or of where a tour is collected. From 1; 0 for home.
  int region = 0;

  // Of a move, which is one straight flight, or keeps to one road under whatever names it has.
  Direction direction = {};
  std::span<const Step> steps = {};
  std::vector<CueStretch> stretches = {};

  std::vector<Numbers> tours = {};  // Those that are dropped or collected.
  double wait_s = 0;                // At a tour's end, or the length of a pause.
  std::string note = {};            // For a pilot: where a site lies, and the batteries to take.

  Length length() const;
  // In order, without those of side trips.
  std::vector<std::string_view> streets() const;
};

// Points into the plan.
struct CueSheet {
  Numbers numbers;  // A driver's has only a team and a day.
  const Itinerary* driver = nullptr;
  PlanLeg tour = {};
};

// In mission order, with each driver's before the tours of that day. The part must be checked.
std::vector<CueSheet> SheetsOf(const Plan& plan, Part part);

}  // namespace linecover
