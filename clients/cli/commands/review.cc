#include "clients/cli/commands/review.h"

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"

namespace linecover::cli {

absl::StatusOr<v1::Review> Review(const v1::PlanMissionRequest& request, const Invocation& run) {
  run.console.status().Show("Checking");
  absl::StatusOr<v1::Review> review = run.connection.client().ReviewMission(request);
  run.console.status().Hide();
  return review;
}

absl::Status RefuseFaults(const v1::Review& review) {
  std::vector<std::string> lines;
  for (const v1::Fault& fault : review.faults()) {
    lines.push_back(absl::StrCat(fault.field(), ": ", fault.description()));
  }
  return lines.empty() ? absl::OkStatus() : absl::InvalidArgumentError(absl::StrJoin(lines, "\n"));
}

}  // namespace linecover::cli
