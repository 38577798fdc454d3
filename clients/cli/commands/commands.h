#pragma once

// What each command does, in the file of its name. docs/cli.md describes them.

#include "absl/status/status.h"
#include "clients/cli/connection/connection.h"
#include "clients/cli/flags/settings.h"
#include "clients/cli/print/console.h"

namespace linecover::cli {

// One run of a command.
struct Invocation {
  const Settings& settings;
  Console& console;
  Connection& connection;
};

absl::Status RunPlan(const Invocation& run);
absl::Status RunCompare(const Invocation& run);
absl::Status RunPartition(const Invocation& run);
absl::Status RunTours(const Invocation& run);
absl::Status RunAssign(const Invocation& run);
absl::Status RunReplan(const Invocation& run);
absl::Status RunScore(const Invocation& run);
absl::Status RunAudit(const Invocation& run);
absl::Status RunWait(const Invocation& run);
absl::Status RunCancel(const Invocation& run);
absl::Status RunListPlans(const Invocation& run);
absl::Status RunExtend(const Invocation& run);
absl::Status RunGetPlan(const Invocation& run);
absl::Status RunExportPlan(const Invocation& run);
absl::Status RunDeletePlan(const Invocation& run);

absl::Status RunConvert(const Invocation& run);
absl::Status RunLoadGraph(const Invocation& run);
absl::Status RunPatchGraph(const Invocation& run);
absl::Status RunGetGraph(const Invocation& run);
absl::Status RunListGraphs(const Invocation& run);
absl::Status RunDeleteGraph(const Invocation& run);

}  // namespace linecover::cli
