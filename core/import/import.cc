#include "core/import/import.h"

#include <utility>

#include "absl/strings/match.h"
#include "core/import/reader.h"
#include "core/import/text.h"
#include "core/import/unpack.h"

namespace linecover {

absl::StatusOr<Imported> ImportNetwork(const std::vector<InputFile>& files,
                                       const ImportOptions& options, const Context& context) {
  if (files.empty()) return Invalid("there is no file to read");
  Unpacker unpacker(context);
  std::vector<FileView> views;
  RETURN_IF_ERROR(unpacker.Unpack({files[0].name, files[0].bytes}, views));
  ImportReport report;
  const Reading reading{views[0], {}, options, context, report};
  const absl::string_view head = views[0].bytes.substr(0, 4096);
  const bool osm = absl::StrContains(head, "OSMHeader") || absl::StrContains(head, "<osm");
  const bool carplib = absl::StrContains(head, "_REQ :");
  report.format = osm ? "OpenStreetMap" : carplib ? "CARPLIB" : "edge list";
  absl::StatusOr<Network> network = (osm ? ReadOsm : carplib ? ReadCarplib : ReadEdgeList)(reading);
  if (!network.ok()) return At(Printable(files[0].name), network.status());
  return Imported{*std::move(network), std::move(report)};
}

}  // namespace linecover
