#pragma once

// What GPX and KML files say of their lines, and GDAL does not pass on.

#include <vector>

#include "absl/time/time.h"
#include "core/import/shared/xml.h"
#include "core/import/vector/layers.h"

namespace linecover {

class Recordings : public XmlHandler {
 public:
  absl::Status Start(absl::string_view name, const char** attributes, int64_t line) override;
  absl::Status End(absl::string_view name, absl::string_view text) override;

  // Gives Garmin's routes the shapes in their extensions, and tracks their times. It cuts tracks
  // where their recording paused.
  void Amend(std::vector<Layer>& layers, const Reading& reading);

 private:
  struct Track {
    Polyline points;
    std::vector<absl::Time> times;
  };

  std::vector<Polyline> routes_;
  bool shaped_ = false;
  std::vector<Track> tracks_;
  bool in_track_ = false;
  bool planned_ = false;  // Its times are those of a plan, which has no gaps.
};

}  // namespace linecover
