#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/graph/network.h"

namespace linecover {

// A file as its caller named it. The name is a hint to the format, never a path to open.
struct InputFile {
  std::string name;
  std::string bytes;
};

enum class OsmProfile { kDrive, kCycle, kWalk };

struct ImportOptions {
  OsmProfile profile = OsmProfile::kDrive;
  std::vector<std::string> highway_classes;  // In place of the profile's.
};

// What was read, joined and left out.
struct ImportReport {
  std::string format;
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
};

struct Imported {
  Network network;
  ImportReport report;
};

// Reads a map from the first of `files`; the others are its sidecars. Bad input gets
// INVALID_ARGUMENT, with the cause and the place.
absl::StatusOr<Imported> ImportNetwork(const std::vector<InputFile>& files,
                                       const ImportOptions& options, const Context& context = {});

}  // namespace linecover
