#include "core/export/text_columns.h"

#include <array>

#include "core/graph/turn_text.h"

namespace linecover {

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
  columns.push_back(
      {"map_credit", [&network](EdgeId edge) { return edge == 0 ? network.credit() : ""; }});
  return columns;
}

const char* AccessText(Access access) {
  constexpr std::array kWords = {"closed", "forward", "backward", "both"};
  return kWords[static_cast<int>(access)];
}

}  // namespace linecover
