#pragma once

#include <optional>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "core/import/osm/way_rules.h"
#include "core/import/shared/columns.h"
#include "core/import/shared/directions.h"

namespace linecover {

// The first item of a Python list, as OSMnx writes for an edge that it merged from several ways; or
// else `cell` itself.
absl::string_view FirstOfList(absl::string_view cell);

// OpenStreetMap's tags in the columns of a table.
class RowTags {
 public:
  // Nothing if the table does not come from OpenStreetMap. Reports what the tags make of its rows.
  // `columns` and `reading` must outlive the result.
  static std::optional<RowTags> Find(Columns& columns, const RowDirections& directions,
                                     const Reading& reading);

  // Nothing if the row is left out.
  std::optional<WayRules> Read(int row, const RowDirections& directions) const;
  absl::string_view ClassOf(int row) const;

 private:
  RowTags(Columns& columns, const Reading& reading);

  absl::string_view Tag(int row, absl::string_view key) const;
  bool IsWanted(int row) const;
  void Report(const RowDirections& directions) const;

  Columns* columns_;
  const Reading* reading_;
  int other_tags_ = kNone;  // GDAL's column of the tags that have none of their own.
  mutable absl::flat_hash_map<std::string, int> by_key_;
};

}  // namespace linecover
