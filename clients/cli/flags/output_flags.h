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
  bool zip = false;
};

struct OutputSettings {
  std::vector<Output> files;
  v1::ExportPlanRequest part;      // What the flags set, for whichever file has a use for it.
  std::vector<std::string> given;  // The flags among those that only some files use.
};

// What a command has to write, which decides the formats and flags that it takes.
enum class Product { kGraph, kRegions, kPlan, kStoredPlan, kAudit };

// Flags that fill in `settings`, which must outlive them.
Flags OutputFlags(Product product, OutputSettings& settings);

// The flag that sets a field of ExportPlanRequest. Null if there is none.
const char* OutputFlagSetting(const std::string& path);

// With only the fields that the file has a use for, and without a plan's id.
v1::ExportPlanRequest RequestFor(const Output& output, const OutputSettings& settings);

// Refuses a flag that no file has a use for.
absl::Status CheckOutputFlags(const OutputSettings& settings);

// Refuses a team or robot that `fleet` does not have, before the work is done.
absl::Status CheckPartExists(const OutputSettings& settings, const v1::Fleet& fleet);

// Refuses a format that a map in `frame` cannot have, before the work is done.
absl::Status CheckOutputsFit(const OutputSettings& settings, v1::Frame frame);

}  // namespace linecover::cli
