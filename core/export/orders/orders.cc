#include "core/export/orders/orders.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "core/base/status_macros.h"
#include "core/export/orders/flight.h"
#include "core/export/orders/vda_vehicle.h"

namespace linecover {
namespace {

constexpr size_t kLongestOrderText = 200;
// Simplifying can take the square of this.
constexpr size_t kLongestSimplified = 2000;

// On the globe, a chord is never nearer to a line than the way that a robot takes.
using Space = std::array<double, 3>;

// The point that is farthest from a walker who only goes forward from the first to the last.
std::pair<double, size_t> Farthest(std::span<const Space> points) {
  const auto from_first = [&](const Space& point) {
    return Space{point[0] - points[0][0], point[1] - points[0][1], point[2] - points[0][2]};
  };
  const auto dot = [](const Space& a, const Space& b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  };
  const Space chord = from_first(points.back());
  const double square = dot(chord, chord);
  std::pair<double, size_t> farthest = {0, 0};
  double share = 0;
  for (size_t i = 1; i + 1 < points.size(); ++i) {
    const Space at = from_first(points[i]);
    if (square > 0) share = std::clamp(dot(at, chord) / square, share, 1.0);
    farthest = std::max(farthest, {std::hypot(at[0] - share * chord[0], at[1] - share * chord[1],
                                              at[2] - share * chord[2]),
                                   i});
  }
  return farthest;
}

}  // namespace

void CheckOrderOptions(const OrderOptions& options, std::vector<Fault>& faults) {
  const auto check = [&](const char* field, std::optional<double> value, double low, double high) {
    if (!value || (*value >= low && *value <= high)) return;
    faults.push_back({absl::StrCat("orders.", field), OutOfRange(*value, low, high)});
  };
  check("tolerance_m", options.tolerance_m, 0, 10'000);
  check("max_items", options.max_items, 1, 65'535);
  check("height_m", options.height_m, 1, 10'000);
  check("photo_distance_m", options.photo_distance_m, 0.1, 10'000);
  if (options.follow_terrain && options.autopilot != Autopilot::kArduPilot)
    faults.push_back(
        {"orders.follow_terrain", "needs the autopilot ArduPilot (--autopilot ardupilot)"});
  for (const auto& [field, text] : {std::pair("orders.manufacturer", &options.manufacturer),
                                    std::pair("orders.serial_number", &options.serial_number),
                                    std::pair("orders.map_id", &options.map_id),
                                    std::pair("orders.cover_action", &options.cover_action)}) {
    if (text->size() > kLongestOrderText)
      faults.push_back({field, absl::StrCat("is over the limit of ", kLongestOrderText, " bytes")});
  }
  if (!DjiModelOf(options))
    faults.push_back(
        {"orders.dji_model", "is not one of m3e, m3t, m3m, m3d, m3td, m30, m30t, m300 and m350"});
  check("allowed_deviation_m", options.allowed_deviation_m, 0, 1000);
  VdaVehicle::Of(options, faults);
  // Both become levels of an MQTT topic.
  if (options.manufacturer.find_first_of("/$") != std::string::npos)
    faults.push_back({"orders.manufacturer", "may hold no / or $"});
  if (!std::ranges::all_of(
          absl::StrReplaceAll(options.serial_number, {{"{team}", ""}, {"{robot}", ""}}),
          [](char c) { return absl::ascii_isalnum(c) || absl::StrContains("_.:-", c); })) {
    faults.push_back(
        {"orders.serial_number", "may hold only letters, digits, _ . : - and {team} and {robot}"});
  }
}

absl::StatusOr<PlanLeg> OnlyTourOf(const Plan& plan, Part part, const OrderOptions& options,
                                   const char* format) {
  std::vector<Fault> faults;
  CheckPart(plan, part, faults);
  CheckOrderOptions(options, faults);
  RETURN_IF_ERROR(ToStatus(faults));
  RETURN_IF_ERROR(RequireSteps(plan));
  std::vector<PlanLeg> tours = LegsOf(plan, part);
  std::erase_if(tours, [](const PlanLeg& leg) { return leg.tour == 0; });
  if (tours.size() == 1 && std::ranges::any_of(tours[0].steps, IsPause, &Step::action)) {
    Warn(options, "an order holds no refills, breaks or waits for windows; its cue sheet has them");
  }
  if (tours.size() == 1) return tours[0];
  return absl::FailedPreconditionError(absl::StrCat(
      format, " holds one tour, and ",
      tours.empty()
          ? "there is none that has any steps"
          : absl::StrCat("there are ", tours.size(), ": name its region and number (--only-tour ",
                         tours[0].region, ".", tours[0].tour,
                         "), or ask for a file for each (a further .zip)")));
}

TeamFigures FiguresOfOwner(const Plan& plan, const PlanLeg& tour) {
  return FiguresOfTeams(plan.network, plan.request)[std::max(0, tour.team - 1)];
}

double GroundTolerance(const Network& network, const OrderOptions& options) {
  return options.tolerance_m.value_or(network.frame() == Frame::kGeographic ? 0.5 : 0.05);
}

std::vector<size_t> PointsToKeep(Frame frame, std::span<const Point> line, double tolerance_m,
                                 std::span<const double> heights_m) {
  std::vector<Space> points;
  points.reserve(line.size());
  for (const Point point : line) points.push_back(InSpace(frame, point));
  for (size_t i = 0; i < heights_m.size(); ++i) {
    if (frame != Frame::kGeographic) {
      points[i][2] = heights_m[i];
    } else {
      for (double& part : points[i]) part *= 1 + heights_m[i] / kEarthRadiusM;
    }
  }
  std::vector<size_t> kept = {0};
  std::vector<size_t> ends;
  for (size_t first = 0; first + 1 < line.size();) {
    if (ends.empty()) ends = {std::min(line.size() - 1, first + kLongestSimplified)};
    const auto [distance_m, at] =
        Farthest(std::span(points).subspan(first, ends.back() - first + 1));
    if (distance_m > tolerance_m) {
      ends.push_back(first + at);
      continue;
    }
    first = ends.back();
    ends.pop_back();
    kept.push_back(first);
  }
  return kept;
}

Polyline Simplify(Frame frame, std::span<const Point> line, double tolerance_m) {
  Polyline kept;
  for (const size_t index : PointsToKeep(frame, line, tolerance_m)) kept.push_back(line[index]);
  return kept;
}

std::vector<Corner> CornersOf(const Network& network, const PlanLeg& tour, double tolerance_m) {
  std::vector<Corner> corners;
  Polyline run;
  std::vector<double> heights_m;
  for (const Step& step : tour.steps) {
    const Polyline line = LineOf(network, step);
    const bool lands = HasHeights(step) && &step == &tour.steps.back();
    const bool takes_off = &step == tour.steps.data() && TakesOff(step);
    for (size_t i = !run.empty() || takes_off ? 1 : 0; i < line.size() - (lands ? 1 : 0); ++i) {
      run.push_back(line[i]);
      if (HasHeights(step)) heights_m.push_back((*step.path)[i].height_m);
    }
    if (&step != &tour.steps.back() && (&step + 1)->action == step.action) continue;
    for (const size_t i : PointsToKeep(network.frame(), run, tolerance_m, heights_m)) {
      if (corners.empty() || corners.back().point != run[i])
        corners.push_back({run[i], false, heights_m.empty() ? 0 : heights_m[i]});
      corners.back().covers = step.action == Action::kCover;
    }
    run.clear();
    heights_m.clear();
  }
  corners.back().covers = false;
  return corners;
}

}  // namespace linecover
