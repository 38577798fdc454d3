#pragma once

// What each command does. docs/cli.md describes them.

#include "absl/status/status.h"
#include "clients/cli/connection.h"

namespace linecover::cli {

absl::Status RunPlan(const Settings& settings, Connection& connection);
absl::Status RunPartition(const Settings& settings, Connection& connection);
absl::Status RunTours(const Settings& settings, Connection& connection);
absl::Status RunAssign(const Settings& settings, Connection& connection);
absl::Status RunReplan(const Settings& settings, Connection& connection);
absl::Status RunGetPlan(const Settings& settings, Connection& connection);
absl::Status RunExportPlan(const Settings& settings, Connection& connection);
absl::Status RunDeletePlan(const Settings& settings, Connection& connection);

absl::Status RunConvert(const Settings& settings, Connection& connection);
absl::Status RunLoadGraph(const Settings& settings, Connection& connection);
absl::Status RunGetGraph(const Settings& settings, Connection& connection);
absl::Status RunListGraphs(const Settings& settings, Connection& connection);
absl::Status RunDeleteGraph(const Settings& settings, Connection& connection);

}  // namespace linecover::cli
