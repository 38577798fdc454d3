#pragma once

#include <array>

#include "core/import/shared/columns.h"

namespace linecover {

// An edge list's barriers and turn restrictions, which name its own vertices and edges.
class TurnColumns {
 public:
  // `columns` must outlive it.
  explicit TurnColumns(Columns& columns);

  bool empty() const;
  // Adds those of a row, once the network has all edges. `ends` are the ids of its two vertices.
  absl::Status Add(int row, const std::string& edge, std::array<absl::string_view, 2> ends,
                   NetworkBuilder& builder) const;
  bool HasAny(int row) const;

 private:
  const Columns& columns_;
  std::array<int, 2> barriers_ = {};
  std::array<int, 3> restrictions_ = {};
};

}  // namespace linecover
