#pragma once

// A caller's routes in the numbers of a job's network.

#include <optional>
#include <string>
#include <vector>

#include "core/base/context.h"
#include "core/follow/way_finder.h"

namespace linecover {

// A tour, a drive or a transport robot's break. Its numbers count from 0.
struct GivenLeg {
  struct Times {
    std::optional<double> start_s = {};
    std::optional<double> duration_s = {};
  };

  int team = 0;
  int day = 0;
  int robot = kNone;   // kNone for the transport robot.
  int region = kNone;  // The caller's own, as is the next.
  int tour = kNone;
  std::vector<Step> steps = {};   // Never empty.
  std::vector<Times> times = {};  // For each step, or empty.
  bool drawn = false;             // Whether it is from a line or a track.

  std::optional<double> start_s() const { return times.empty() ? std::nullopt : times[0].start_s; }
};

// One reading of a request's routes.
struct RouteReading {
  const Job& job;
  const Request& request;
  std::string field;  // What faults call the routes.
  // Whether they may be of another map. What this one lacks is then left out, with a warning.
  bool lenient = false;
  const Context& context;
  std::vector<Fault>& faults;
  std::vector<std::string>& warnings;
};

// In the order of their first steps.
std::vector<GivenLeg> LegsOfSteps(const std::vector<GivenStep>& steps, const RouteReading& reading);
// A row does not tell which way round a loop it goes. Takes the way that fits the rules and the
// row's duration.
void TurnLoops(const Job& job, std::vector<GivenLeg>& legs);
// Each covers what it is the first to follow while working. Its gaps are filled, but it is not
// closed.
std::vector<GivenLeg> LegsOfTracks(const std::vector<Track>& tracks, const WayFinder& ways,
                                   const RouteReading& reading);

}  // namespace linecover
