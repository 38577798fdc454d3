#pragma once

// The files that a command writes, and the flags that ask for them.

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "clients/cli/flags/flag.h"
#include "linecover/v1/planner_service.pb.h"

namespace linecover::cli {

// A file that --out names.
struct Output {
  std::string path;
  v1::ExportFormat format = v1::EXPORT_FORMAT_UNSPECIFIED;
  bool gzip = false;
};

struct OutputSettings {
  std::vector<Output> files;
  v1::ExportPlanRequest part;  // Its team, robot, day and tiles.
};

// What a command has to write, which decides the formats and flags that it takes.
enum class Product { kGraph, kRegions, kPlan, kStoredPlan };

// Flags that fill in `settings`, which must outlive them.
Flags OutputFlags(Product product, OutputSettings& settings);

// Refuses a flag that no file has a use for.
absl::Status CheckOutputFlags(const OutputSettings& settings);

// Refuses a team or robot that `fleet` does not have, before the work is done.
absl::Status CheckPartExists(const OutputSettings& settings, const v1::Fleet& fleet);

// Refuses a format that a map in `frame` cannot have, before the work is done.
absl::Status CheckOutputsFit(const OutputSettings& settings, v1::Frame frame);

}  // namespace linecover::cli
