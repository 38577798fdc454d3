#pragma once

#include <google/protobuf/message.h>

#include <string>

#include "absl/status/status.h"

namespace linecover::cli {

// Reads `text` into the field at `path`, such as "fleet.range_m"; a list is added to. The field's
// type and the unit in its name decide how the text is read (see values.h). An enum value is given
// in lower case, with hyphens and without its prefix. A file is given by its path.
absl::Status SetField(google::protobuf::Message& message, const std::string& path,
                      const std::string& text);

// Adds a place to the list at `path`, or those on the lines of "@FILE". A GIS file, or a table with
// a header of coordinates, goes into the list at `files_path`.
absl::Status AddPlaces(google::protobuf::Message& message, const std::string& path,
                       const std::string& files_path, const std::string& text);

}  // namespace linecover::cli
