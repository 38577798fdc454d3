#pragma once

// What the formats for drones have in common.

#include <optional>
#include <vector>

#include "core/export/orders/orders.h"

namespace linecover {

// One tour as a drone flies it, from the top of its take-off to the top of its landing.
class Flight {
 public:
  struct Fix {
    Point point;
    double height_m = 0;  // Above what `datum` says.
    // On the way to the next.
    bool films = false;
    double speed_mps = 0;  // Over the ground.
  };
  enum class Datum { kTakeOff, kGround, kSea };

  // The arguments must outlive the result. `format` names it in errors.
  static absl::StatusOr<Flight> Of(const Plan& plan, Part part, const OrderOptions& options,
                                   const char* format);

  const Plan& plan() const { return plan_; }
  const PlanLeg& tour() const { return tour_; }
  const OrderOptions& options() const { return options_; }
  const TeamFigures& team() const { return team_; }
  // Whether it was planned with heights or among zones, and so has to be flown as it is.
  bool exact() const;
  double tolerance_m() const { return options_.tolerance_m.value_or(exact() ? 0.25 : 5); }
  double photo_distance_m() const { return options_.photo_distance_m.value_or(25); }
  // The sea for a drone that is in the air over terrain, since its take-off is not known.
  Datum datum() const;
  // Of the ground above the terrain's datum, or 0.
  double take_off_m() const;
  // Of the ground above `datum`.
  double landing_m() const;

  std::vector<Fix> Fixes(double tolerance_m) const;

 private:
  Flight(const Plan& plan, const PlanLeg& tour, const OrderOptions& options)
      : plan_(plan), tour_(tour), options_(options), team_(FiguresOfOwner(plan, tour)) {}

  bool has_heights() const { return HasHeights(tour_.steps[0]); }
  double GroundSpeed(const Corner& corner, Point next) const;

  const Plan& plan_;
  PlanLeg tour_;
  const OrderOptions& options_;
  TeamFigures team_;
};

// DJI's numbers for an aircraft and its camera.
struct DjiModel {
  const char* name;
  int drone;
  int variant;
  int camera;
  const char* lens;
};

std::optional<DjiModel> DjiModelOf(const OrderOptions& options);

}  // namespace linecover
