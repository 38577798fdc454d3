#pragma once

// Results for people. Each function gives whole lines, and ids in them are Printable.

#include <string>

#include "linecover/v1/graph.pb.h"
#include "linecover/v1/plan.pb.h"

namespace linecover::cli {

// `text` with its control characters escaped, so that a map cannot steer the terminal.
std::string Printable(const std::string& text);

// A label, then `text` in the second column.
std::string Row(const std::string& label, const std::string& text);

// Without a line end, such as "120 edges, 8.40 km, 1 component".
std::string Describe(const v1::Graph& graph);

std::string Summarise(const v1::Plan& plan);
std::string Summarise(const v1::Review& review);

// Names the first few skipped edges. Empty if there are none.
std::string SkippedWarning(const v1::Plan& plan);

}  // namespace linecover::cli
