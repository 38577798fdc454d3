#include "server/convert/vector_files.h"

#include <utility>

#include "core/model/priorities.h"

namespace linecover {
namespace {

// Each takes a process of its own to read.
constexpr int kMaxVectorFiles = 256;

template <typename Item>
void MoveTo(std::vector<Item>& all, std::vector<Item> more) {
  std::ranges::move(more, std::back_inserter(all));
}

}  // namespace

template <typename Importer, typename Taker>
void VectorFileReader::ReadEach(const Repeated<v1::VectorFile>& list, const std::string& field,
                                Importer import, Taker take) {
  if (list.size() > kMaxVectorFiles)
    return faults_.push_back({field, absl::StrCat("has more than ", kMaxVectorFiles, " files")});
  for (int i = 0; i < list.size() && status_.ok(); ++i) {
    std::vector<InputFile> files;
    for (const v1::File& file : list[i].files()) files.push_back({file.name(), file.content()});
    ImportOptions options;
    options.layer = list[i].layer();
    options.crs = list[i].crs();
    auto read = import(files, options);
    if (read.ok()) {
      take(*std::move(read));
    } else if (absl::IsInvalidArgument(read.status())) {
      faults_.push_back({At(field, i), std::string(read.status().message())});
    } else {
      status_ = read.status();
    }
  }
}

std::vector<Polygon> VectorFileReader::ReadShapes(const Repeated<v1::VectorFile>& files,
                                                  ShapeKind kind, const std::string& field) {
  std::vector<Polygon> all;
  ReadEach(
      files, field,
      [&](const auto& own, const auto& options) {
        return ImportShapes(own, kind, frame_, options, context_);
      },
      [&](std::vector<Polygon> shapes) { MoveTo(all, std::move(shapes)); });
  return all;
}

GivenRoutes VectorFileReader::ReadRoutes(const Repeated<v1::VectorFile>& files,
                                         const std::string& field) {
  GivenRoutes all;
  int tours = 0;
  ReadEach(
      files, field,
      [&](const auto& own, const auto& options) {
        return ImportRoutes(own, frame_, options, warnings_, context_);
      },
      [&](GivenRoutes routes) {
        // Each file counts the tours of unknown robots from 1.
        const int before = tours;
        for (Track& track : routes.tracks) {
          if (track.robot == 0 && track.tour > 0) tours = std::max(tours, track.tour += before);
        }
        MoveTo(all.steps, std::move(routes.steps));
        MoveTo(all.tracks, std::move(routes.tracks));
      });
  return all;
}

void VectorFileReader::AddAreas(const v1::Selection& message, const std::string& field,
                                Selection& selection) {
  MoveTo(selection.polygons,
         ReadShapes(message.area_files(), ShapeKind::kAreas, field + ".area_files"));
}

void VectorFileReader::AddTracks(const Repeated<v1::VectorFile>& files, const std::string& field,
                                 std::vector<Track>& tracks) {
  GivenRoutes routes = ReadRoutes(files, field);
  if (!routes.steps.empty())
    faults_.push_back({field, "a table needs the columns lon and lat, or x and y"});
  MoveTo(tracks, std::move(routes.tracks));
}

GivenRoutes VectorFileReader::Read(const v1::Routes& message, const std::string& field) {
  GivenRoutes routes = ReadRoutes(message.files(), field + ".files");
  std::vector<Track> tracks = FromProto(message.tracks());
  MoveTo(tracks, std::move(routes.tracks));
  return {std::move(routes.steps), std::move(tracks)};
}

void VectorFileReader::Add(const v1::Scope& message, Scope& scope) {
  const size_t known_faults = faults_.size();
  if (scope.cover) AddAreas(message.cover(), "scope.cover", *scope.cover);
  // That it then selects nothing would be no further fault.
  if (faults_.size() > known_faults) scope.cover.reset();
  AddAreas(message.closed(), "scope.closed", scope.closed);
  for (int i = 0; i < std::min(message.priorities_size(), kMaxPriorities); ++i)
    AddAreas(message.priorities(i), At("scope.priorities", i), scope.priorities[i]);
  AddTracks(message.done_track_files(), "scope.done_track_files", scope.timed_tracks);
  ReadEach(
      message.no_fly_files(), "scope.no_fly_files",
      [&](const auto& own, const auto& options) {
        return ImportZones(own, frame_, options, warnings_, context_);
      },
      [&](std::vector<Zone> zones) { MoveTo(scope.no_fly, std::move(zones)); });
  if (message.has_keep()) scope.keep = Read(message.keep(), "scope.keep");
}

void VectorFileReader::Add(const v1::Depots& message, Depots& depots) {
  const auto add = [&](const auto& files, const char* field, std::vector<Place>& places) {
    for (const Polygon& point : ReadShapes(files, ShapeKind::kPoints, field))
      places.emplace_back(point[0][0]);
  };
  add(message.fixed_files(), "depots.fixed_files", depots.fixed);
  add(message.candidate_files(), "depots.candidate_files", depots.candidates);
}

void VectorFileReader::Add(const v1::Situation& message, Situation& situation) {
  AddAreas(message.closed(), "situation.closed", situation.closed);
  AddTracks(message.done_track_files(), "situation.done_track_files", situation.timed_tracks);
}

}  // namespace linecover
