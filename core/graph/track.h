#pragma once

// What a caller says that robots do or did. Its numbers count from 1, and are 0 if not known.

#include <optional>
#include <string>
#include <vector>

#include "core/graph/action.h"
#include "core/graph/edge_rules.h"
#include "core/graph/geometry.h"

namespace linecover {

// Where one robot has been, in the order of time.
struct Track {
  Polyline points;
  // Empty, or one for each point: on the mission's clock, or from the start of `day` if that is
  // set.
  std::vector<double> times_s = {};
  bool since_1970 = false;         // Whether they are Unix times instead.
  std::vector<bool> working = {};  // Whether its brush or camera is on. Empty if it always is.
  int team = 0;
  int robot = 0;
  int region = 0;
  int tour = 0;
  int day = 0;
  bool transport = false;  // Whether it is that of the team's transport robot.

  bool IsWorking(size_t point) const { return working.empty() || working[point]; }
};

// A row of a steps table.
struct GivenStep {
  std::string edge_id;  // Empty for a straight line or a pause.
  std::string from_vertex_id = {};
  std::string to_vertex_id = {};
  Action action = Action::kCover;
  Kerb kerb = Kerb::kNone;
  int team = 0;
  int robot = 0;
  int region = 0;
  int tour = 0;
  int day = 0;
  std::optional<double> start_s = {};  // From the start of its day.
  std::optional<double> duration_s = {};
  int64_t line = 0;  // Of the file that it is from, for messages.
};

// The routes that a fleet has: steps, or else tracks or lines.
struct GivenRoutes {
  std::vector<GivenStep> steps = {};
  std::vector<Track> tracks = {};
};

}  // namespace linecover
