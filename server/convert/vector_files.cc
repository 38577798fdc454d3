#include "server/convert/vector_files.h"

#include <string>
#include <utility>

#include "core/import/import.h"
#include "core/model/priorities.h"
#include "server/convert/request_conversion.h"

namespace linecover {
namespace {

// Each takes a process of its own to read.
constexpr int kMaxVectorFiles = 256;

class VectorFileReader {
 public:
  VectorFileReader(Frame frame, const Context& context, std::vector<Fault>& faults)
      : frame_(frame), context_(context), faults_(faults) {}

  const absl::Status& status() const { return status_; }

  void AddAreas(const v1::Selection& message, const std::string& field, Selection& selection) {
    for (Polygon& area : Read(message.area_files(), ShapeKind::kAreas, field + ".area_files")) {
      selection.polygons.push_back(std::move(area));
    }
  }

  void AddTracks(const Repeated<v1::VectorFile>& files, const std::string& field,
                 std::vector<Polyline>& tracks) {
    for (Polygon& line : Read(files, ShapeKind::kLines, field))
      tracks.push_back(std::move(line[0]));
  }

  void AddPlaces(const Repeated<v1::VectorFile>& files, const std::string& field,
                 std::vector<Place>& places) {
    for (const Polygon& point : Read(files, ShapeKind::kPoints, field))
      places.emplace_back(point[0][0]);
  }

  void AddZones(const Repeated<v1::VectorFile>& list, std::vector<Zone>& zones,
                std::vector<std::string>& warnings) {
    std::ranges::move(ReadEach<Zone>(list, "scope.no_fly_files",
                                     [&](const auto& files, const ImportOptions& options) {
                                       return ImportZones(files, frame_, options, warnings,
                                                          context_);
                                     }),
                      std::back_inserter(zones));
  }

 private:
  std::vector<Polygon> Read(const Repeated<v1::VectorFile>& list, ShapeKind kind,
                            const std::string& field) {
    return ReadEach<Polygon>(list, field, [&](const auto& files, const ImportOptions& options) {
      return ImportShapes(files, kind, frame_, options, context_);
    });
  }

  template <typename Shape, typename Importer>
  std::vector<Shape> ReadEach(const Repeated<v1::VectorFile>& list, const std::string& field,
                              Importer import) {
    std::vector<Shape> all;
    if (list.size() > kMaxVectorFiles) {
      faults_.push_back({field, absl::StrCat("has more than ", kMaxVectorFiles, " files")});
      return all;
    }
    for (int i = 0; i < list.size() && status_.ok(); ++i) {
      std::vector<InputFile> files;
      for (const v1::File& file : list[i].files()) files.push_back({file.name(), file.content()});
      ImportOptions options;
      options.layer = list[i].layer();
      options.crs = list[i].crs();
      absl::StatusOr<std::vector<Shape>> shapes = import(files, options);
      if (shapes.ok()) {
        std::ranges::move(*shapes, std::back_inserter(all));
      } else if (absl::IsInvalidArgument(shapes.status())) {
        faults_.push_back({At(field, i), std::string(shapes.status().message())});
      } else {
        status_ = shapes.status();
      }
    }
    return all;
  }

  const Frame frame_;
  const Context& context_;
  std::vector<Fault>& faults_;
  absl::Status status_;
};

}  // namespace

absl::Status AddVectorFiles(const v1::Scope& message, Frame frame, const Context& context,
                            Scope& scope, std::vector<Fault>& faults,
                            std::vector<std::string>& warnings) {
  VectorFileReader reader(frame, context, faults);
  const size_t known_faults = faults.size();
  if (scope.cover) reader.AddAreas(message.cover(), "scope.cover", *scope.cover);
  // That it then selects nothing would be no further fault.
  if (faults.size() > known_faults) scope.cover.reset();
  reader.AddAreas(message.closed(), "scope.closed", scope.closed);
  for (int i = 0; i < std::min(message.priorities_size(), kMaxPriorities); ++i)
    reader.AddAreas(message.priorities(i), At("scope.priorities", i), scope.priorities[i]);
  reader.AddTracks(message.done_track_files(), "scope.done_track_files", scope.done_tracks);
  reader.AddZones(message.no_fly_files(), scope.no_fly, warnings);
  return reader.status();
}

absl::Status AddVectorFiles(const v1::Depots& message, Frame frame, const Context& context,
                            Depots& depots, std::vector<Fault>& faults) {
  VectorFileReader reader(frame, context, faults);
  reader.AddPlaces(message.fixed_files(), "depots.fixed_files", depots.fixed);
  reader.AddPlaces(message.candidate_files(), "depots.candidate_files", depots.candidates);
  return reader.status();
}

absl::Status AddVectorFiles(const v1::Situation& message, Frame frame, const Context& context,
                            Situation& situation, std::vector<Fault>& faults) {
  VectorFileReader reader(frame, context, faults);
  reader.AddAreas(message.closed(), "situation.closed", situation.closed);
  reader.AddTracks(message.done_track_files(), "situation.done_track_files", situation.done_tracks);
  return reader.status();
}

}  // namespace linecover
