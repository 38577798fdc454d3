#pragma once

// Networks and plans as files, in the caller's own ids, which must be UTF-8. docs/exports.md
// describes each format.
// A plan's writer takes the `part` to write, and gives INVALID_ARGUMENT if the plan has no such
// work. It gives FAILED_PRECONDITION if the plan or its network lacks what the part or the
// format needs, and it gives up when `context` says so.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/base/fault.h"
#include "core/export/orders/order_options.h"
#include "core/export/part.h"
#include "core/graph/network.h"
#include "core/model/audit.h"
#include "core/model/plan.h"

namespace linecover {

// A CSV row for each edge, with the optional columns that the network needs. Only presets, the
// backdrop, the terrain and vertices without edges are left out.
absl::StatusOr<std::string> WriteEdgeList(const Network& network, const Context& context = {});

// A feature for each edge. FAILED_PRECONDITION for a network without coordinates.
absl::StatusOr<std::string> WriteGeoJson(const Network& network, const Context& context = {});

// A CSV row for each step, team by team: a drive, the tours there, the next drive. Needs tours.
absl::StatusOr<std::string> WriteStepsTable(const Plan& plan, Part part = {},
                                            const Context& context = {});

// A CSV row for each point that a robot passes, with its time. Needs tours and coordinates.
absl::StatusOr<std::string> WriteWaypoints(const Plan& plan, Part part = {},
                                           const Context& context = {});

// Features for whatever the plan's stage has decided, told apart by their `kind` property. Needs
// coordinates.
absl::StatusOr<std::string> WriteGeoJson(const Plan& plan, Part part = {},
                                         const Context& context = {});

// A track for each tour and each drive, in that order too. Needs tours and a geographic frame.
absl::StatusOr<std::string> WriteGpx(const Plan& plan, Part part = {}, const Context& context = {});

// A track for each robot and day: its tours, and the drives that it is on board for. Needs teams
// too.
absl::StatusOr<std::string> WriteGpxDays(const Plan& plan, Part part = {},
                                         const Context& context = {});

struct GpxOptions {
  // A track for each robot's day, as WriteGpxDays gives, and then one for each driver's.
  bool one_track = false;
  bool zip = false;  // A .zip with a file for each tour and each driver's day.
  // A track with more points is simplified within the tolerance, and if need be cut into several.
  std::optional<int> max_points = {};
  double tolerance_m = 5;
};

// Adds a fault for each thing that is wrong with `options`.
void CheckGpxOptions(const GpxOptions& options, std::vector<Fault>& faults);
absl::StatusOr<std::string> WriteGpxTracks(const Plan& plan, Part part, const GpxOptions& options,
                                           const Context& context = {});

// A folder for each team or, until there are teams, for each region. Needs a geographic frame.
absl::StatusOr<std::string> WriteKml(const Plan& plan, Part part = {}, const Context& context = {});

// A picture with a legend and a scale. Needs coordinates.
absl::StatusOr<std::string> WriteSvg(const Plan& plan, Part part = {}, const Context& context = {});

// A CSV row for each line of each tour's and each driver's cue sheet. Needs tours.
absl::StatusOr<std::string> WriteCueSheets(const Plan& plan, Part part = {},
                                           const Context& context = {});

// What a plan is known by, which it does not hold itself. Any of it may be left out.
struct Caption {
  std::string plan_id = {};
  std::string graph_id = {};
  std::string map_name = {};
  int64_t create_s = 0;  // Since 1970.
};

// Adds a fault under "orders." for each thing that is wrong with `options`.
void CheckOrderOptions(const OrderOptions& options, std::vector<Fault>& faults);

// Each of these needs a part that has exactly one tour.

// A QGroundControl .plan. Needs a geographic frame, and a tour that fits the limit on items.
absl::StatusOr<std::string> WriteQgcPlan(const Plan& plan, Part part,
                                         const OrderOptions& options = {});
// ArduPilot's waypoint file, likewise.
absl::StatusOr<std::string> WriteArduPilotWaypoints(const Plan& plan, Part part,
                                                    const OrderOptions& options = {});
// DJI's WPML, in a .kmz. Needs a geographic frame.
absl::StatusOr<std::string> WriteWpml(const Plan& plan, Part part,
                                      const OrderOptions& options = {});
// A VDA 5050 order. Its nodes have positions only in a planar frame.
absl::StatusOr<std::string> WriteVda5050Order(const Plan& plan, Part part,
                                              const OrderOptions& options = {},
                                              const Caption& caption = {});
// Nav2 waypoints. Needs coordinates.
absl::StatusOr<std::string> WriteNav2Waypoints(const Plan& plan, Part part,
                                               const OrderOptions& options = {});

// A background that a page fetches.
struct Tiles {
  std::string url_template;  // http or https, with {z}, {x} and {y}.
  std::string attribution;   // Plain text.
};

// Adds a fault under "tiles." for each thing that is wrong with `tiles`.
void CheckTiles(const Tiles& tiles, std::vector<Fault>& faults);

// A page that fetches nothing but `tiles`, which need a geographic frame. Any plan has one.
absl::StatusOr<std::string> WriteHtml(const Plan& plan, Part part = {},
                                      const std::optional<Tiles>& tiles = {},
                                      const Context& context = {}, const Caption& caption = {});

// An audit of a plan on `network`: a CSV row for each required pass, a feature for each, which
// needs coordinates, and a page.
absl::StatusOr<std::string> WriteServiceTable(const Network& network, const Audit& audit,
                                              const Context& context = {});
absl::StatusOr<std::string> WriteServiceGeoJson(const Network& network, const Audit& audit,
                                                const Context& context = {});
absl::StatusOr<std::string> WriteServicePage(const Network& network, const Audit& audit,
                                             const Context& context = {},
                                             const Caption& caption = {});

// A .zip with what `write` gives for each tour of `part`, named after the tour and `extension`.
absl::StatusOr<std::string> ZipTours(const Plan& plan, Part part, const std::string& extension,
                                     absl::FunctionRef<absl::StatusOr<std::string>(Part)> write,
                                     const Context& context = {});
// A .zip with a table for each cue sheet, the drivers' too.
absl::StatusOr<std::string> ZipCueSheets(const Plan& plan, Part part = {},
                                         const Context& context = {});

absl::StatusOr<std::string> Gzip(std::string_view bytes, const Context& context = {});

}  // namespace linecover
