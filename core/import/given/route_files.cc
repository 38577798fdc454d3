// A caller's routes or tracks, in any format.

#include "core/import/given/route_columns.h"
#include "core/import/shared/encoding.h"
#include "core/import/table/csv.h"
#include "core/import/table/point_columns.h"
#include "core/import/vector/layers.h"

namespace linecover {
namespace {

absl::StatusOr<GivenRoutes> ReadRouteTable(const Reading& reading, Frame frame) {
  ASSIGN_OR_RETURN(const std::string text, DecodeText(reading.file, reading));
  const auto is_header = [](const std::vector<std::string>& keys) {
    return FindKey(keys, "edgeid") != kNone || FindAxes(keys, "") != nullptr;
  };
  ASSIGN_OR_RETURN(const std::optional<Table> table, ParseCsv(text, is_header, reading));
  if (!table) return Invalid("found no header with the column edge_id, or with lon and lat");
  Columns columns(*table, reading);
  GivenRoutes routes;
  if (FindAxes(table->keys(), "") != nullptr) {
    ASSIGN_OR_RETURN(routes.tracks, ReadTrackRows(columns, frame, reading));
  } else {
    ASSIGN_OR_RETURN(routes.steps, ReadStepRows(columns, reading));
  }
  return routes;
}

absl::Status AddLines(Layer& layer, const Reading& reading, int& features,
                      std::vector<Track>& tracks) {
  Table table(layer.fields, "feature");
  const auto width = std::ssize(layer.fields);
  for (int row = 0; row < std::ssize(layer.numbers); ++row) {
    RETURN_IF_ERROR(
        table.AddRow({layer.cells.begin() + row * width, layer.cells.begin() + (row + 1) * width},
                     layer.numbers[row]));
  }
  Columns columns(table, reading);
  RouteColumns owners(columns, reading);
  int last = kNone;
  for (RowLine& line : layer.lines) {
    Track track = owners.WhoseIs(line.row);
    ASSIGN_OR_RETURN(const std::optional<Action> action, owners.ActionOf(line.row));
    if (std::exchange(last, line.row) != line.row) ++features;
    // The ways between the lines that are worked on are found anew.
    if (action != Action::kCover) continue;
    if (!owners.tells_robot() && track.tour == 0) track.tour = features;
    track.points = std::move(line.points);
    track.since_1970 = !line.times_s.empty();
    track.times_s = std::move(line.times_s);
    tracks.push_back(std::move(track));
  }
  owners.WarnOfNames();
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<GivenRoutes> ReadGivenRoutes(const Reading& reading, Frame frame) {
  if (reading.file.format == Format::kTable) return ReadRouteTable(reading, frame);
  std::deque<std::string> replies;
  ASSIGN_OR_RETURN(std::vector<Layer> layers,
                   ReadPlacedLayers(reading, ShapeKind::kLines, frame, replies));
  GivenRoutes routes;
  int features = 0;
  for (Layer& layer : layers) RETURN_IF_ERROR(AddLines(layer, reading, features, routes.tracks));
  return routes;
}

}  // namespace linecover
