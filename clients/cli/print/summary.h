#pragma once

// Results for people. Each function gives whole lines, and ids in them are Printable.

#include <string>

#include "linecover/v1/graph.pb.h"
#include "linecover/v1/planner_service.pb.h"

namespace linecover::cli {

// Without a line end, such as "120 edges, 8.40 km, 1 component".
std::string Describe(const v1::Graph& graph);
std::string Describe(const v1::Progress& progress);

// Its id, its size and its names.
std::string GraphLine(const v1::Graph& graph);

std::string Summarise(const v1::Plan& plan);
std::string Summarise(const v1::ServiceTotals& totals);
std::string ViolationRows(const v1::Plan& plan);
std::string Summarise(const v1::Review& review);

// Names the base to use instead. Empty for a warning that is not set.
std::string BaseAlert(const v1::BaseWarning& warning);

// A line for each warning of a plan or a review.
std::string RequestWarnings(const google::protobuf::RepeatedPtrField<std::string>& warnings);

// Names the first few skipped edges. Empty if there are none.
std::string SkippedWarning(const v1::Plan& plan);

}  // namespace linecover::cli
