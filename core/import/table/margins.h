#pragma once

#include "core/import/shared/table.h"

namespace linecover {

// Takes out the rows that people add around their data: one of units under the header, and one of
// sums at the end.
void TrimMargins(Table& table, const Reading& reading);

}  // namespace linecover
