#include "core/export/orders/flight.h"

#include <algorithm>
#include <cmath>

#include "core/base/status_macros.h"
#include "core/graph/drift.h"

namespace linecover {

absl::StatusOr<Flight> Flight::Of(const Plan& plan, Part part, const OrderOptions& options,
                                  const char* format) {
  RETURN_IF_ERROR(RequireGeographic(*plan.network, format));
  ASSIGN_OR_RETURN(const PlanLeg tour, OnlyTourOf(plan, part, options, format));
  Flight flight(plan, tour, options);
  if (flight.has_heights() && (options.height_m || options.follow_terrain)) {
    return ToStatus(
        {{options.height_m ? "orders.height_m" : "orders.follow_terrain",
          "the plan has heights of its own; change them with fleet.clearance (--clearance)"}});
  }
  if (flight.exact() && flight.tolerance_m() > 1)
    Warn(options, "flights may leave the clearance or enter a zone by the tolerance of ",
         flight.tolerance_m(), " m");
  return flight;
}

bool Flight::exact() const {
  return std::ranges::any_of(tour_.steps, [](const Step& step) { return step.path != nullptr; });
}

Flight::Datum Flight::datum() const {
  if (has_heights() && !TakesOff(tour_.steps[0]) && plan_.network->terrain()) return Datum::kSea;
  return options_.follow_terrain ? Datum::kGround : Datum::kTakeOff;
}

double Flight::take_off_m() const {
  return TakesOff(tour_.steps[0]) ? tour_.steps[0].path->front().height_m : 0;
}

double Flight::landing_m() const {
  return has_heights() ? ToTheMicrometre(tour_.steps.back().path->back().height_m - take_off_m())
                       : 0;
}

// A multirotor holds a speed over the ground, where the plan has one through the air.
double Flight::GroundSpeed(const Corner& corner, Point next) const {
  const double air_mps = corner.covers ? team_.speed_mps : team_.travel_speed_mps;
  const std::optional<Wind>& wind = plan_.request.fleet.wind;
  if (!wind) return air_mps;
  const Drift drift(wind->speed_mps / air_mps, wind->from_degrees);
  return air_mps / drift.AirFactor(Frame::kGeographic, corner.point, next);
}

std::vector<Flight::Fix> Flight::Fixes(double tolerance_m) const {
  const std::vector<Corner> corners = CornersOf(*plan_.network, tour_, tolerance_m);
  std::vector<Fix> fixes;
  for (const Corner& corner : corners) {
    const double height_m = has_heights() ? std::round(100 * (corner.height_m - take_off_m())) / 100
                                          : options_.height_m.value_or(50);
    fixes.push_back({corner.point, height_m, corner.covers,
                     &corner == &corners.back() ? team_.travel_speed_mps
                                                : GroundSpeed(corner, (&corner + 1)->point)});
  }
  return fixes;
}

std::optional<DjiModel> DjiModelOf(const OrderOptions& options) {
  constexpr DjiModel kModels[] = {
      {"m3e", 77, 0, 66, "wide"},  {"m3t", 77, 1, 67, "wide"},  {"m3m", 77, 2, 68, "visable"},
      {"m3d", 91, 0, 80, "wide"},  {"m3td", 91, 1, 81, "wide"}, {"m30", 67, 0, 52, "wide"},
      {"m30t", 67, 1, 53, "wide"}, {"m300", 60, 0, 42, "wide"}, {"m350", 89, 0, 42, "wide"}};
  for (const DjiModel& model : kModels) {
    if (options.dji_model.empty() || options.dji_model == model.name) return model;
  }
  return std::nullopt;
}

}  // namespace linecover
