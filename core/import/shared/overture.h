#pragma once

// The segments of Overture Maps' transportation theme, whose rules are JSON in a column.

#include <optional>
#include <string>
#include <vector>

#include "core/import/osm/way_rules.h"
#include "core/import/shared/columns.h"

namespace linecover {

bool IsOverture(const Table& table);

class OvertureRows {
 public:
  // Nothing for any other table. Reports what the rules make of its rows, and those that no plan
  // obeys. `columns` must outlive the result.
  static std::optional<OvertureRows> Find(Columns& columns, const Reading& reading);

  WayRules Read(int row) const { return rules_[row]; }
  bool IsLeftOut(int row) const { return leaves_out_ && rules_[row].restricted; }
  std::string NameOf(int row) const;

 private:
  explicit OvertureRows(const Columns& columns) : columns_(&columns) {}

  const Columns* columns_;
  int names_ = kNone;
  bool leaves_out_ = false;
  std::vector<WayRules> rules_;
};

}  // namespace linecover
