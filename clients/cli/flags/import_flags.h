#pragma once

// The flags that say how to read a map, and the files that belong to one.

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "clients/cli/flags/flag.h"
#include "linecover/v1/graph.pb.h"
#include "linecover/v1/import.pb.h"
#include "linecover/v1/request.pb.h"

namespace linecover::cli {

// What the user said about the map.
struct ImportSettings {
  v1::ImportOptions options;
  std::string nodes_path;  // A table of nodes, for an edge list.
  std::string roads;       // "same", PATH or PATH:LAYER.
  std::vector<std::string> elevation_paths;
};

// Flags that fill in `settings`, which must outlive them.
Flags ImportFlags(ImportSettings& settings);

// The map at `path`, then its sidecars: a Shapefile's parts, a ROS map's image, an image's YAML
// file, or the table of nodes.
absl::StatusOr<std::vector<v1::File>> ReadMapFiles(const std::string& path,
                                                   const ImportSettings& settings);

// Adds the files of the roads and the elevation to those of the map, and names them in `options`.
absl::Status AddFlightFiles(const ImportSettings& settings, std::vector<v1::File>& files,
                            v1::ImportOptions& options);

// As ReadMapFiles, for a file of areas or tracks, which is named as PATH or PATH:LAYER.
absl::StatusOr<v1::VectorFile> ReadVectorFile(const std::string& text);

// Whether a path is the folder of a file geodatabase.
bool IsGeodatabase(const std::string& path);

}  // namespace linecover::cli
