#pragma once

// Whatever a file says that could change a plan is obeyed, or named in a warning. This is how the
// readers name it.

#include <map>
#include <string>

#include "core/import/reader.h"
#include "core/import/shared/columns.h"

namespace linecover {

// Counts what a reader knows of and no plan obeys, for one warning.
class Unheeded {
 public:
  // As in "3 ways with a limit of weight": the `noun` is "way".
  void Add(absl::string_view noun, absl::string_view what);
  bool empty() const { return counts_.empty(); }
  void Report(const Reading& reading) const;

 private:
  std::map<std::pair<std::string, std::string>, size_t> counts_;
};

// Counts the columns that speak of levels as read, where something else settles the junctions.
void PassOverLevelColumns(Columns& columns);

// Warns of the columns that were not read, and whose names speak of levels or of limits.
// RowDirections does so for directions, which their values also show.
void WarnOfUnreadColumns(const Columns& columns, const Reading& reading);

}  // namespace linecover
