#pragma once

// The columns that say whose a row is, and what that robot does.

#include <optional>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "core/graph/track.h"
#include "core/import/shared/columns.h"

namespace linecover {

class RouteColumns {
 public:
  RouteColumns(Columns& columns, const Reading& reading);

  // A track with the row's numbers, and no points. Robots that have names are numbered as they
  // come.
  Track WhoseIs(int row);
  // By `action`, our own GeoJSON's `kind`, or `working`. Nothing for a row that is no movement.
  absl::StatusOr<std::optional<Action>> ActionOf(int row) const;

  bool tells_action() const { return action_ != kNone || working_ != kNone; }
  bool tells_robot() const { return robot_ != kNone; }
  // Says which number each name has got.
  void WarnOfNames() const;

 private:
  Columns& columns_;
  const Reading& reading_;
  int team_, robot_, region_, tour_, day_, action_, working_;
  bool names_robots_ = false;
  absl::flat_hash_map<int, absl::flat_hash_map<std::string, int>> numbers_;  // By team.
  std::vector<std::string> names_;
};

absl::StatusOr<std::vector<GivenStep>> ReadStepRows(Columns& columns, const Reading& reading);
absl::StatusOr<std::vector<Track>> ReadTrackRows(Columns& columns, Frame frame,
                                                 const Reading& reading);

}  // namespace linecover
