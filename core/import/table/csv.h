#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/import/reader.h"
#include "core/import/shared/table.h"

namespace linecover {

// Parses CSV as spreadsheets save it. The header is the first of the top lines for which, split at
// commas, semicolons, tabs or bars, `is_header` accepts the keys; nothing is returned if there is
// none. If it accepts "wkt" alone, a column of lines will do under any name. Empty rows are passed
// over, as are those of units and sums, and cells are trimmed unless they are in quotes.
absl::StatusOr<std::optional<Table>> ParseCsv(
    absl::string_view text, absl::FunctionRef<bool(const std::vector<std::string>&)> is_header,
    const Reading& reading);

}  // namespace linecover
