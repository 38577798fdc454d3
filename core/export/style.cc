#include "core/export/style.h"

#include <algorithm>
#include <string>
#include <string_view>

namespace linecover {

std::string CreditOf(const Network& network) {
  if (!network.credit().empty()) return network.credit();
  static constexpr std::array<std::string_view, 13> kHighways = {
      "motorway",      "trunk",   "primary", "secondary", "tertiary", "unclassified", "residential",
      "living_street", "service", "track",   "path",      "footway",  "cycleway"};
  if (network.frame() != Frame::kGeographic) return "";
  bool highways = false;
  for (EdgeId id = 0; id < network.edge_count(); ++id) {
    const std::string& name = network.edge_name(id);
    if (name.find('_') == std::string::npos ||
        name.find_first_not_of("0123456789_") != std::string::npos) {
      return "";
    }
    highways = highways || std::ranges::count(kHighways, network.road_class(id)) > 0;
  }
  return highways ? "Map data © OpenStreetMap contributors, ODbL" : "";
}

}  // namespace linecover
