#pragma once

// Tables and layers of points: places, or the towers of lines in their order.

#include <optional>
#include <string>

#include "core/import/shared/rows.h"

namespace linecover {

// The reading's file, if it is CSV with the columns of a position.
absl::StatusOr<std::optional<Table>> ParsePointTable(const Reading& reading);

// A line of one point for each row that has one. Sets `hint` by the columns' names.
absl::StatusOr<Lines> ReadPoints(Columns& columns, CrsHint& hint, const Reading& reading);

// Whether a column says which line each point is of, or its place in that.
bool ListsTowers(const Table& table, const FieldNames& fields);
// The end of an error about points where lines were wanted.
std::string ToReadTowers();

// A network with an edge from each tower of a line to the next. Towers at one place are one.
absl::StatusOr<Network> LinkTowers(Columns& columns, Lines points, const CrsHint& hint,
                                   const Reading& reading);
absl::StatusOr<Network> ReadTowerTable(const Table& table, const Reading& reading);

}  // namespace linecover
