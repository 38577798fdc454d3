#include "core/import/shared/turn_columns.h"

#include <algorithm>

#include "core/graph/turn_text.h"
#include "core/import/shared/directions.h"
#include "core/import/shared/text.h"

namespace linecover {
namespace {

std::optional<Robots> ParseBarrier(absl::string_view cell) {
  for (const Robots robots :
       {Robots::kNeither, Robots::kCoverage, Robots::kTransport, Robots::kAll}) {
    if (IsOneOf(cell, BarrierText(robots))) return robots;
  }
  const std::optional<bool> flag = ParseFlag(cell);
  if (!flag) return std::nullopt;
  return *flag ? Robots::kAll : Robots::kNeither;
}

absl::Status AddRestrictions(absl::string_view cell, const std::string& first, Robots robots,
                             NetworkBuilder& builder) {
  const Network& network = builder.network();
  auto restrictions = SplitTurnsText(Std(cell));
  if (!restrictions) return Invalid("write % in an id as %25");
  for (std::vector<std::string>& ids : *restrictions) {
    if (ids.size() < 2) return Invalid(Quote(cell), " is not of the form VERTEX>EDGE");
    RestrictionInput input = {.path = {},
                              .via = network.FindVertex(ids[0]).value_or(kNone),
                              .next = {},
                              .robots = robots};
    if (input.via == kNone) return Invalid("no vertex has the id ", Quote(ids[0]));
    ids[0] = first;
    for (const std::string& id : ids) {
      const std::optional<EdgeId> edge = network.FindEdge(id);
      if (!edge) return Invalid("no edge has the id ", Quote(id));
      (&id == &ids.back() ? input.next : input.path).push_back(*edge);
    }
    RETURN_IF_ERROR(builder.AddRestriction(input));
  }
  return absl::OkStatus();
}

}  // namespace

TurnColumns::TurnColumns(Columns& columns) : columns_(columns) {
  const auto find = [&](const char* name) {
    return columns.Use(FindKey(columns.table().keys(), ColumnKey(name)));
  };
  std::ranges::transform(kBarrierColumns, barriers_.begin(), find);
  std::ranges::transform(kTurnColumns, restrictions_.begin(), find, &TurnColumn::name);
}

bool TurnColumns::empty() const {
  return std::ranges::max(barriers_) == kNone && std::ranges::max(restrictions_) == kNone;
}

bool TurnColumns::HasAny(int row) const {
  const auto filled = [&](int column) { return !columns_.Text(row, column).empty(); };
  return std::ranges::any_of(barriers_, filled) || std::ranges::any_of(restrictions_, filled);
}

absl::Status TurnColumns::Add(int row, const std::string& edge,
                              std::array<absl::string_view, 2> ends,
                              NetworkBuilder& builder) const {
  const Table& table = columns_.table();
  for (const int end : {0, 1}) {
    const absl::string_view cell = Trim(columns_.Text(row, barriers_[end]));
    const std::optional<Robots> robots = ParseBarrier(cell);
    if (!robots)
      return Invalid(table.Place(row, barriers_[end]), ": ", Quote(cell),
                     " is not all, coverage or transport");
    RETURN_IF_ERROR(
        builder.AddBarrier(builder.network().FindVertex(Std(ends[end])).value_or(kNone), *robots));
  }
  for (size_t i = 0; i < restrictions_.size(); ++i) {
    const absl::Status status = AddRestrictions(columns_.Text(row, restrictions_[i]), edge,
                                                kTurnColumns[i].robots, builder);
    if (!status.ok()) return At(table.Place(row, restrictions_[i]), status);
  }
  return absl::OkStatus();
}

}  // namespace linecover
