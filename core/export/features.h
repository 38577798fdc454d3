#pragma once

// A plan as lines and points with properties: what GeoJSON, KML and SVG each spell in their way.

#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/base/context.h"
#include "core/export/legs.h"

namespace linecover {

struct Feature {
  enum Kind { kRegion, kCover, kTravel, kDrive, kSkipped, kDepot, kBase };

  Kind kind = kRegion;
  Numbers numbers;
  const char* colour = "";
  // A region's edges, or the unbroken runs of a leg in the order of travel, or one skipped edge.
  std::vector<Polyline> lines = {};  // None for a depot or a base.
  Point point = {};
  Length length = 0;
  double start_s = 0;           // Of the whole leg.
  std::string start_time = {};  // Likewise, if the plan has clock times.
  std::string end_time = {};
  const Tour* tour = nullptr;  // That it is a part of.
  std::string_view id = {};    // Of a skipped edge, or of a point's vertex.
  const char* reason = "";     // Why an edge is skipped.
};

// Visits each region with its depot, then the legs in order, the skipped edges and the bases. A
// robot's part has no regions or bases. Without `regions_under_tours`, a plan that has tours gives
// only the depots of its regions. The network needs coordinates.
absl::Status VisitFeatures(const Plan& plan, Part part, const Excerpt& excerpt,
                           bool regions_under_tours, const Context& context,
                           absl::FunctionRef<void(const Feature&)> visit);

// Such as "cover".
const char* NameOf(Feature::Kind kind);

// For people, such as "Team 1, region 3, depot".
std::string TitleOf(const Feature& feature);

struct Property {
  const char* name;
  std::variant<int, double, std::string_view> value;
};

// Those that apply to the feature, starting with its kind.
std::vector<Property> PropertiesOf(const Feature& feature);

// In the geographic frame, `lines` cut wherever their short way crosses the antimeridian.
std::vector<Polyline> CutAtAntimeridian(Frame frame, const std::vector<Polyline>& lines);

}  // namespace linecover
