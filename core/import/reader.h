#pragma once

// What the readers of all formats share.

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "core/base/context.h"
#include "core/base/invalid.h"
#include "core/base/status_macros.h"
#include "core/graph/network_builder.h"
#include "core/import/format.h"
#include "core/import/import.h"

namespace linecover {

// An unpacked file. Its bytes belong to the caller of ImportNetwork, or to an Unpacker.
struct FileView {
  std::string name;
  absl::string_view bytes;
  Format format = Format::kUnknown;
};

// One call of a reader: its input, and the report that it adds to.
struct Reading {
  FileView file;
  std::vector<FileView> sidecars;
  const ImportOptions& options;
  const Context& context;
  ImportReport& report;

  template <typename... Parts>
  void Note(const Parts&... parts) const {
    report.notes.push_back(absl::StrCat(parts...));
  }
  template <typename... Parts>
  void Warn(const Parts&... parts) const {
    report.warnings.push_back(absl::StrCat(parts...));
  }
  // For each turn of a long loop: checks the context on one `step` in a few thousand.
  absl::Status Poll(size_t step) const {
    return step % 4096 == 0 ? context.Check() : absl::OkStatus();
  }
};

// Debian's Abseil has a string_view of its own.
inline std::string_view Std(absl::string_view text) { return {text.data(), text.size()}; }

// The readers, each in the folder of its family of formats.
absl::StatusOr<Network> ReadEdgeList(const Reading& reading);
absl::StatusOr<Network> ReadCarplib(const Reading& reading);
absl::StatusOr<Network> ReadOsm(const Reading& reading);
absl::StatusOr<Network> ReadWorkbook(const Reading& reading);
absl::StatusOr<Network> ReadNav2(const Reading& reading);
absl::StatusOr<Network> ReadLif(const Reading& reading);
absl::StatusOr<Network> ReadRmf(const Reading& reading);
absl::StatusOr<Network> ReadJsonTable(const Reading& reading);
absl::StatusOr<Network> ReadGraphMl(const Reading& reading);
absl::StatusOr<Network> ReadVectorLayer(const Reading& reading);
absl::StatusOr<Network> ReadGrid(const Reading& reading);

absl::StatusOr<std::vector<Polygon>> ReadShapes(const Reading& reading, ShapeKind kind,
                                                Frame frame);
absl::StatusOr<GivenRoutes> ReadGivenRoutes(const Reading& reading, Frame frame);
absl::StatusOr<std::vector<Zone>> ReadZones(const Reading& reading, Frame frame);

// What `bold` reads. If that is refused, what `plain` does, with a warning that says what it went
// `without`; and if that is refused too, the first error.
template <typename Bold, typename Plain>
absl::StatusOr<Network> ReadOrDoWithout(const Reading& reading, absl::string_view without,
                                        Bold bold, Plain plain) {
  const ImportReport before = reading.report;
  absl::StatusOr<Network> first = bold();
  if (!absl::IsInvalidArgument(first.status())) return first;
  reading.report = before;
  absl::StatusOr<Network> second = plain();
  if (!second.ok()) return first;
  reading.Warn(without, " could not be read: ", first.status().message());
  return second;
}

inline constexpr char kOsmCredit[] = "Map data © OpenStreetMap contributors, ODbL";

// Ends a reader's work. The option's credit comes before the `credit` that the file implies.
inline absl::StatusOr<Network> FinishNetwork(NetworkBuilder builder, absl::string_view credit,
                                             const Reading& reading) {
  RETURN_IF_ERROR(builder.SetCredit(reading.options.credit.empty() ? std::string(credit)
                                                                   : reading.options.credit));
  return std::move(builder).Build();
}

}  // namespace linecover
