#pragma once

// Mission time against fleet size, for `linecover compare`.

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "clients/cli/flags/flag.h"
#include "clients/cli/flags/request_flags.h"
#include "linecover/v1/planner_service.pb.h"

namespace linecover::cli {

// The fleets to compare: each number of teams, with each number of robots.
struct CompareSettings {
  std::vector<int> team_counts = {1, 2, 3, 4};
  std::vector<int> robot_counts = {kDefaultRobotCount};
  std::optional<double> target_s;
  std::optional<int> target_days;
};

// Flags that fill in `settings`, which must outlive them.
Flags CompareFlags(CompareSettings& settings);

struct FleetSize {
  int teams = 0;
  int robots = 0;  // In each team.

  int total() const { return teams * robots; }
};

// At least one, from the smallest up: by coverage robots in all, then by teams.
absl::StatusOr<std::vector<FleetSize>> FleetsOf(const CompareSettings& settings);

v1::PlanMissionRequest WithFleet(v1::PlanMissionRequest request, FleetSize size);

// The table, as it grows. Text comes in whole lines.
class Comparison {
 public:
  // Plans' ids are told only if the server `keeps_plans` after the command. With a shift, times are
  // told in days.
  Comparison(std::optional<double> target_s, std::optional<double> shift_s, bool keeps_plans)
      : target_s_(target_s), shift_s_(shift_s), keeps_plans_(keeps_plans) {}

  std::string Heading() const;
  // Gives the fleet's row. Add the fleets from the smallest up.
  std::string Add(FleetSize size, const v1::Plan& plan);

  // `fleet_count` is how many were to be added, had Ctrl-C not come.
  std::string Verdict(size_t fleet_count) const;
  std::string Json(size_t fleet_count) const;

  // Of the smallest fleet that meets the target. Empty if there is none.
  std::string chosen_plan_id() const { return chosen_ ? trials_[*chosen_].plan_id : ""; }
  // For the chosen plan, or else the first.
  const std::string& skipped_warning() const { return skipped_warning_; }

 private:
  struct Trial {
    FleetSize size;
    std::string plan_id;
    v1::StopReason stop_reason;
    v1::Metrics metrics;
    std::optional<v1::BaseWarning> base_warning = {};  // With one, it meets no target.
  };

  std::string Span(double seconds) const;
  bool Meets(const Trial& trial) const;
  std::string Remark(const Trial& trial) const;
  std::string JsonOf(const Trial& trial) const;

  std::optional<double> target_s_;
  std::optional<double> shift_s_;
  bool keeps_plans_;
  std::vector<Trial> trials_;
  std::optional<size_t> chosen_;
  std::string skipped_warning_;
};

}  // namespace linecover::cli
