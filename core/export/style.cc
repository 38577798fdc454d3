#include "core/export/style.h"

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

namespace linecover {

std::vector<const char*> ColourRegions(const Plan& plan) {
  const Network& network = *plan.network;
  // For each vertex, a bit for each colour that meets there.
  std::vector<uint16_t> present(network.vertex_count());
  std::array<int, kPalette.size()> uses = {};
  std::vector<const char*> colours;
  for (const Region& region : plan.regions) {
    std::array<int, kPalette.size()> contacts = {};
    for (const EdgeId id : region.edges) {
      const int near = present[network.edge(id).source] | present[network.edge(id).target];
      for (size_t i = 0; near >> i != 0; ++i) contacts[i] += near >> i & 1;
    }
    size_t best = 0;
    for (size_t i = 1; i < kPalette.size(); ++i) {
      if (std::pair(contacts[i], uses[i]) < std::pair(contacts[best], uses[best])) best = i;
    }
    ++uses[best];
    colours.push_back(kPalette[best]);
    for (const EdgeId id : region.edges) {
      present[network.edge(id).source] |= 1 << best;
      present[network.edge(id).target] |= 1 << best;
    }
  }
  return colours;
}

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
