#pragma once

// Import options and reports, between the API and core.

#include <vector>

#include "core/base/fault.h"
#include "core/import/import.h"
#include "linecover/v1/import.pb.h"

namespace linecover {

// Adds to `faults` whatever cannot be converted, with paths that start with "options.".
ImportOptions FromProto(const v1::ImportOptions& options, std::vector<Fault>& faults);

// Valid UTF-8 and well within a reply's size, whatever the file held.
v1::ImportReport ToProto(const ImportReport& report);

}  // namespace linecover
