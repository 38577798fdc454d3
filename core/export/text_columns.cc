#include "core/export/text_columns.h"

#include <array>

#include "absl/strings/str_format.h"
#include "core/graph/turn_text.h"

namespace linecover {
namespace {

void AddRuleColumns(const Network& network, std::vector<TextColumn>& columns) {
  const auto add = [&](const char* name, auto cell) {
    columns.push_back(
        {name, [&network, cell](EdgeId edge) -> std::string { return cell(network.rules(edge)); }});
  };
  const auto limit = [](double value) { return value > 0 ? absl::StrFormat("%.12g", value) : ""; };
  add("speed_limit_kmh",
      [=](const EdgeRules& rules) { return limit(3.6 * rules.speed_limit_mps[0]); });
  add("speed_limit_backward_kmh", [=](const EdgeRules& rules) -> std::string {
    const auto [forward, backward] = rules.speed_limit_mps;
    return backward == forward ? "" : backward == 0 ? "none" : limit(3.6 * backward);
  });
  constexpr std::array kSizes = {"max_height_m", "max_width_m", "max_length_m", "max_weight_t"};
  for (size_t i = 0; i < kSizes.size(); ++i)
    add(kSizes[i], [=](const EdgeRules& rules) { return limit(rules.limits.*kDimensions[i]); });
  add("kerbs", [](const EdgeRules& rules) { return NameOf(rules.kerbs); });
  add("passes", [=](const EdgeRules& rules) { return limit(rules.passes > 1 ? rules.passes : 0); });
  constexpr std::array kWindows = {"window", "window_left", "window_right"};
  for (size_t i = 0; i < kWindows.size(); ++i)
    add(kWindows[i], [=](const EdgeRules& rules) { return rules.windows[i]; });
}

}  // namespace

std::vector<TextColumn> TextColumnsOf(const Network& network) {
  std::vector<TextColumn> columns = {
      {"name", [&network](EdgeId edge) { return network.street_name(edge); }},
      {"backward_id", [&network](EdgeId edge) { return network.backward_name(edge); }}};
  columns.push_back({"transport_road", [&network](EdgeId edge) -> std::string {
                       constexpr std::array kWords = {"", "stops", "no_stops"};
                       return kWords[static_cast<int>(network.edge(edge).kind)];
                     }});
  for (const bool target : {false, true}) {
    columns.push_back({target ? "target_map_id" : "source_map_id", [&network, target](EdgeId edge) {
                         return network.map_id(network.head({edge, !target}));
                       }});
    columns.push_back({kBarrierColumns[target ? 1 : 0], [&network, target](EdgeId edge) {
                         return BarrierText(network.barrier(network.head({edge, !target})));
                       }});
  }
  for (const TurnColumn& column : kTurnColumns) {
    columns.push_back({column.name, [&network, &column](EdgeId edge) {
                         return TurnsText(network, edge, column.robots);
                       }});
  }
  if (network.has_rules()) AddRuleColumns(network, columns);
  columns.push_back(
      {"map_credit", [&network](EdgeId edge) { return edge == 0 ? network.credit() : ""; }});
  return columns;
}

const char* AccessText(Access access) {
  constexpr std::array kWords = {"closed", "forward", "backward", "both"};
  return kWords[static_cast<int>(access)];
}

}  // namespace linecover
