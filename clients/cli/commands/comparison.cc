#include "clients/cli/commands/comparison.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "clients/cli/errors.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/print/json.h"
#include "clients/cli/print/summary.h"
#include "clients/cli/print/text.h"
#include "core/base/status_macros.h"

namespace linecover::cli {
namespace {

constexpr size_t kMaxFleets = 500;

Flag CountsFlag(const char* name, const char* help, std::vector<int>& counts) {
  return {name, "COUNTS", help, [&counts](const std::string& text) -> absl::Status {
            ASSIGN_OR_RETURN(counts, ParseCounts(text));
            return absl::OkStatus();
          }};
}

template <typename... Cells>
std::string Line(const Cells&... cells) {
  const std::string line = absl::StrFormat("%5s %6s %6s  %12s  %12s %7s  %10s  %s", cells...);
  return absl::StrCat(absl::StripTrailingAsciiWhitespace(line), "\n");
}

std::string Words(FleetSize size) {
  return absl::StrCat(Count(size.teams, "team"), " of ", Count(size.robots, "robot"));
}

const char* JsonBool(bool value) { return value ? "true" : "false"; }

}  // namespace

Flags CompareFlags(CompareSettings& settings) {
  return {
      CountsFlag("--teams", "Such as 2,4 or 1-8, or 2-20:2 in steps of 2 (default: 1-4)",
                 settings.team_counts),
      CountsFlag("--robots", "In each team, written likewise (default: 5)", settings.robot_counts),
      {"--target", "TIME", "Name the smallest fleet that is done within this time",
       [&settings](const std::string& text) -> absl::Status {
         ASSIGN_OR_RETURN(settings.target_s, ParsePositiveDuration(text));
         return absl::OkStatus();
       }},
      {"--target-days", "N", "Likewise within so many shifts",
       [&settings](const std::string& text) -> absl::Status {
         ASSIGN_OR_RETURN(settings.target_days, ParseCount(text));
         return absl::OkStatus();
       }}};
}

absl::StatusOr<std::vector<FleetSize>> FleetsOf(const CompareSettings& settings) {
  const size_t count = settings.team_counts.size() * settings.robot_counts.size();
  if (count > kMaxFleets) {
    return UsageError(absl::StrCat("--teams and --robots make ", count, " fleets, and at most ",
                                   kMaxFleets, " can be compared"));
  }
  std::vector<FleetSize> fleets;
  for (const int teams : settings.team_counts) {
    for (const int robots : settings.robot_counts) fleets.push_back({teams, robots});
  }
  std::ranges::sort(fleets, {}, [](FleetSize size) { return std::pair(size.total(), size.teams); });
  return fleets;
}

v1::PlanMissionRequest WithFleet(v1::PlanMissionRequest request, FleetSize size) {
  request.mutable_fleet()->set_team_count(size.teams);
  request.mutable_fleet()->set_robot_count(size.robots);
  return request;
}

std::string Comparison::Heading() const {
  return "\n" + Line("Teams", "Robots", "In all", shift_s_ ? "Days" : "Mission", "Lower bound",
                     "Gap", "Tours", target_s_ ? "In time" : "");
}

std::string Comparison::Add(FleetSize size, const v1::Plan& plan) {
  Trial& trial = trials_.emplace_back(Trial{size, plan.id(), plan.stop_reason(), plan.metrics()});
  if (plan.has_base_warning()) trial.base_warning = plan.base_warning();
  const bool chosen = !chosen_ && Meets(trial);
  if (chosen) chosen_ = trials_.size() - 1;
  if (chosen || trials_.size() == 1) skipped_warning_ = SkippedWarning(plan);
  const v1::Metrics& metrics = trial.metrics;
  return Line(absl::StrCat(size.teams), absl::StrCat(size.robots), absl::StrCat(size.total()),
              Span(metrics.mission_time_s()), Span(metrics.lower_bound_s()),
              trial.base_warning ? "-" : Gap(metrics.mission_time_s(), metrics.lower_bound_s()),
              Distance(metrics.total_distance_m()), Remark(trial));
}

std::string Comparison::Verdict(size_t fleet_count) const {
  std::string text;
  if (trials_.size() < fleet_count) {
    absl::StrAppend(&text, "Stopped after ", trials_.size(), " of ", fleet_count, " fleets.\n");
  }
  if (target_s_ && chosen_) {
    const Trial& trial = trials_[*chosen_];
    absl::StrAppend(&text, "The smallest fleet done within ", Span(*target_s_), " is ",
                    Words(trial.size), ".\n",
                    keeps_plans_ ? Row("Plan id", Printable(trial.plan_id)) : "");
  } else if (target_s_ && !trials_.empty()) {
    const Trial& fastest = *std::ranges::min_element(trials_, {}, [](const Trial& trial) {
      return std::pair(trial.base_warning.has_value(), trial.metrics.mission_time_s());
    });
    absl::StrAppend(&text, "No fleet here is done within ", Span(*target_s_),
                    fastest.base_warning ? ": from this base, most of the work is skipped"
                                         : ". The fastest is " + Words(fastest.size),
                    ".\n");
  }
  return text.empty() ? "" : "\n" + text;
}

std::string Comparison::Json(size_t fleet_count) const {
  std::vector<std::string> fleets;
  fleets.reserve(trials_.size());
  for (const Trial& trial : trials_) fleets.push_back(JsonOf(trial));
  return JsonObject({{"fleets", JsonArray(fleets)},
                     {"untried_count", absl::StrCat(fleet_count - trials_.size())},
                     {"target_s", target_s_ ? JsonNumber(*target_s_) : "null"},
                     {"smallest", chosen_ ? fleets[*chosen_] : "null"}});
}

std::string Comparison::Span(double seconds) const {
  if (!shift_s_) return Duration(seconds);
  // Rounded up, so that work which runs into a further day shows it.
  return absl::StrFormat("%.2f days", std::ceil(100 * seconds / *shift_s_ - 1e-9) / 100);
}

bool Comparison::Meets(const Trial& trial) const {
  return target_s_ && !trial.base_warning && trial.metrics.mission_time_s() <= *target_s_;
}

std::string Comparison::Remark(const Trial& trial) const {
  std::vector<std::string> remarks;
  if (Meets(trial)) {
    remarks.emplace_back("yes");
  } else if (target_s_) {
    // Only the bound proves that no longer search would get there.
    remarks.emplace_back(trial.metrics.lower_bound_s() > *target_s_ ? "never" : "no");
  }
  if (trial.base_warning) remarks.emplace_back("(skips most of the work)");
  if (trial.stop_reason == v1::STOP_REASON_INTERRUPTED) remarks.emplace_back("(cut short)");
  const int skipped = trial.metrics.skipped_edge_count();
  if (skipped != trials_.front().metrics.skipped_edge_count()) {
    remarks.push_back(absl::StrCat("(skips ", Count(skipped, "edge"), ")"));
  }
  return absl::StrJoin(remarks, " ");
}

std::string Comparison::JsonOf(const Trial& trial) const {
  return JsonObject({{"team_count", absl::StrCat(trial.size.teams)},
                     {"robot_count", absl::StrCat(trial.size.robots)},
                     {"meets_target", target_s_ ? JsonBool(Meets(trial)) : "null"},
                     {"plan_id", keeps_plans_ ? JsonString(trial.plan_id) : "null"},
                     {"stop_reason", JsonString(v1::StopReason_Name(trial.stop_reason))},
                     {"base_warning", trial.base_warning ? ToJson(*trial.base_warning) : "null"},
                     {"metrics", ToJson(trial.metrics)}});
}

}  // namespace linecover::cli
