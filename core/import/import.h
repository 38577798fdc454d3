#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/base/fault.h"
#include "core/graph/network.h"
#include "core/graph/track.h"

namespace linecover {

// A file as its caller named it. The name is a hint to the format, never a path to open.
struct InputFile {
  std::string name;
  std::string bytes;
};

enum class OsmProfile { kDrive, kCycle, kWalk, kPower, kPipeline, kRailway };

// What becomes of a way whose access tags keep the profile's traffic out.
enum class RestrictedWays {
  kTravelOnly,  // It stays in the network, but is not covered and is closed to transport robots.
  kLeaveOut,
  kCover,  // Access tags are ignored.
};

enum class DecimalMark { kDetect, kPoint, kComma };

// What becomes of an edge that has the ends, the length and the shape of an earlier one.
enum class DoubledRows {
  kDetect,  // Merged where the format has a row for each direction; else kept, with a warning.
  kMerge,
  kKeep,
};

// The columns of a table, or fields of a layer, that hold each property. Empty: by the usual names.
struct FieldNames {
  std::string id;
  std::string source;
  std::string target;
  std::string length;
  std::string direction;
  std::string required;
  std::string demand;
  std::string road_class;
  std::string name = {};
  std::string priority = {};
  std::string level = {};  // One column, or those of a line's two ends with a comma between.
  std::string line = {};   // In a list of towers: which line each is of, and its place in that.
  std::string order = {};
  std::string kerb = {};
  // One column of opening hours, or those of the weekday, the start and the end.
  std::vector<std::string> window = {};
  std::string speed_limit = {};
};

// An option that the file's format has no use for gets a warning.
struct ImportOptions {
  // OpenStreetMap.
  OsmProfile profile = OsmProfile::kDrive;
  std::vector<std::string> highway_classes;  // In place of the profile's.
  RestrictedWays restricted_ways = RestrictedWays::kTravelOnly;

  // Tables and vector layers.
  FieldNames fields;
  std::string encoding;     // Of text without a byte-order mark, such as "windows-1250".
  std::string length_unit;  // Of a length column: m, km, cm, mm, ft, yd, mi or nmi.
  DecimalMark decimal_mark = DecimalMark::kDetect;
  std::string layer;  // Default: the one layer with lines.
  std::string crs;    // "EPSG:code", or "planar" for metres. In place of the file's own.
  std::optional<double> snap_tolerance_m;  // 0.5.
  bool join_crossings = false;

  // Occupancy grids.
  std::optional<double> resolution_m;  // The side of a cell. In place of the file's own.
  double robot_radius_m = 0;
  std::optional<double> min_spur_m;  // Shorter dead ends are pruned. Default: by their width.
  bool unknown_is_free = false;

  // Tables and vector layers: what the direction column's values mean, each as "VALUE=MEANING". A
  // meaning is forward, backward, both or closed.
  std::vector<std::string> direction_values = {};
  DoubledRows doubled_rows = DoubledRows::kDetect;

  std::string credit = {};  // To be shown with the map, in place of its file's.

  bool ignore_levels = false;     // Tables and vector layers: lines join whatever their heights.
  std::string vehicle_type = {};  // LIF. Default: the type that may use the most edges.

  // The names of the files that hold the transport robots' roads: a map and its sidecars, or only
  // "same" for the first file once more. It is read with the drive profile and no other option.
  std::vector<std::string> roads = {};
  std::string roads_layer = {};
  // The names of SRTM tiles and GeoTIFF files, which become the network's terrain.
  std::vector<std::string> elevation = {};
  bool as_roads = false;  // Readers mark the edges where no van may stop. `roads` are read so.

  // Each is "KEY=VALUE", or has several values with "|" between. Only what has all of these tags or
  // fields is required.
  std::vector<std::string> cover_where = {};
  std::string speed_unit = {};  // Of a column of speed limits: kmh, mph or mps.
};

// Adds a fault under "options." for each thing that is wrong with `options`, whatever the file.
void CheckImportOptions(const ImportOptions& options, std::vector<Fault>& faults);

// What was read, joined and left out.
struct ImportReport {
  std::string format;
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
  int joined_count = 0;   // Near misses, T-junctions and crossings that became junctions.
  int dropped_count = 0;  // Features, segments or spurs that did not become edges.
};

struct Imported {
  Network network;
  ImportReport report;
};

// Reads a map from the first of `files`; the others are its sidecars. Bad input gets
// INVALID_ARGUMENT, with the cause and the place. Nothing in a file can make it open a path or a
// connection, and the limits in docs/formats.md bound the work. Safe to call from several threads
// at once.
absl::StatusOr<Imported> ImportNetwork(const std::vector<InputFile>& files,
                                       const ImportOptions& options, const Context& context = {});

enum class ShapeKind { kAreas, kLines, kPoints };

// Reads the polygons, lines or points of a vector file into `frame`, as ImportNetwork reads a map.
// Points may also be a table. Each line or point is given as a polygon of one ring. Of the options,
// only `layer` and `crs` apply.
absl::StatusOr<std::vector<Polygon>> ImportShapes(const std::vector<InputFile>& files,
                                                  ShapeKind kind, Frame frame,
                                                  const ImportOptions& options,
                                                  const Context& context = {});

// Reads a steps table, a table of a track's points, or the lines of a vector file, likewise. What
// it guesses is added to `warnings`.
absl::StatusOr<GivenRoutes> ImportRoutes(const std::vector<InputFile>& files, Frame frame,
                                         const ImportOptions& options,
                                         std::vector<std::string>& warnings,
                                         const Context& context = {});

// Reads the zones of an ED-269 or ED-318 file, or the polygons of a vector file, likewise. What it
// leaves out that may be a zone is added to `warnings`.
absl::StatusOr<std::vector<Zone>> ImportZones(const std::vector<InputFile>& files, Frame frame,
                                              const ImportOptions& options,
                                              std::vector<std::string>& warnings,
                                              const Context& context = {});

}  // namespace linecover
