#pragma once

// What KML has beside its lines: links to other files, and fields inside descriptions.

#include <span>
#include <string>
#include <vector>

#include "core/import/vector/layers.h"

namespace linecover {

// Of the members of an archive, takes the format from each KML file that another links to, or that
// is only an index of files elsewhere. They are then not taken for the map.
void LeaveKmlRoots(std::span<FileView> members, const Context& context);

// The reading's file, and all that it links to within its archive. Warns of the other links, which
// are never followed, and of the KML files that nothing links to.
std::vector<FileView> FollowKmlLinks(const Reading& reading);

// The names and values in a description: the rows of an HTML table, or lines such as "NAME: value".
std::vector<std::pair<std::string, std::string>> FieldsOfDescription(absl::string_view html);

}  // namespace linecover
