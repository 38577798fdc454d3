#pragma once

// The areas, tracks, places and routes that a request gives as files.

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "core/base/context.h"
#include "core/base/fault.h"
#include "core/import/import.h"
#include "core/model/request.h"
#include "server/convert/request_conversion.h"

namespace linecover {

// Each Add reads the files in `message`, and adds what they hold to its counterpart. What is wrong
// with a file goes to `faults`, and what was guessed to `warnings`.
class VectorFileReader {
 public:
  VectorFileReader(Frame frame, const Context& context, std::vector<Fault>& faults,
                   std::vector<std::string>& warnings)
      : frame_(frame), context_(context), faults_(faults), warnings_(warnings) {}

  void Add(const v1::Scope& message, Scope& scope);
  void Add(const v1::Depots& message, Depots& depots);
  void Add(const v1::Situation& message, Situation& situation);
  void AddTracks(const Repeated<v1::VectorFile>& files, const std::string& field,
                 std::vector<Track>& tracks);
  GivenRoutes Read(const v1::Routes& message, const std::string& field);

  // Of anything else that went wrong.
  const absl::Status& status() const { return status_; }

 private:
  template <typename Importer, typename Taker>
  void ReadEach(const Repeated<v1::VectorFile>& list, const std::string& field, Importer import,
                Taker take);
  GivenRoutes ReadRoutes(const Repeated<v1::VectorFile>& files, const std::string& field);
  std::vector<Polygon> ReadShapes(const Repeated<v1::VectorFile>& files, ShapeKind kind,
                                  const std::string& field);
  void AddAreas(const v1::Selection& message, const std::string& field, Selection& selection);

  const Frame frame_;
  const Context& context_;
  std::vector<Fault>& faults_;
  std::vector<std::string>& warnings_;
  absl::Status status_;
};

}  // namespace linecover
