#pragma once

// Networks and plans as files, in the caller's own ids. docs/cli.md describes each format.

#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/graph/network.h"
#include "core/mission/plan.h"

namespace linecover {

// A CSV row for each edge, with the optional columns that the network needs. Only presets and
// vertices without edges are left out.
std::string WriteEdgeList(const Network& network);

// A CSV row for each step, in the order of LegsOf. FAILED_PRECONDITION before the tours stage.
absl::StatusOr<std::string> WriteStepsTable(const Plan& plan);

// A feature for each edge. FAILED_PRECONDITION for a network without coordinates.
absl::StatusOr<std::string> WriteGeoJson(const Network& network);

// Features for whatever the plan's stage has decided, told apart by their `kind` property.
// FAILED_PRECONDITION for a network without coordinates.
absl::StatusOr<std::string> WriteGeoJson(const Plan& plan);

absl::StatusOr<std::string> Gzip(std::string_view bytes);

}  // namespace linecover
