#pragma once

#include <span>

#include "core/import/reader.h"
#include "core/import/shared/table.h"

namespace linecover {

// Whether ReadEdgeList would take its edges from this table, which is in UTF-8.
bool HasEdgeHeader(const FileView& file, const Reading& reading);

bool IsEdgeTable(const Table& table, const FieldNames& fields);
absl::StatusOr<Network> ReadEdgeTable(const Table& table, std::span<const FileView> node_tables,
                                      const Reading& reading);

}  // namespace linecover
