#pragma once

#include <array>
#include <optional>
#include <utility>

#include "absl/status/statusor.h"
#include "core/graph/network_builder.h"
#include "core/import/shared/columns.h"
#include "core/import/shared/directions.h"
#include "core/import/shared/overture.h"
#include "core/import/shared/row_lengths.h"
#include "core/import/shared/row_rules.h"
#include "core/import/shared/row_tags.h"

namespace linecover {

// Turns `edge` round. It remains the same street, but if it is one-way its arrow is turned too.
void Reverse(EdgeInput& edge);

// Reads what a row says of its edge, apart from its ends and its shape.
class EdgeProperties {
 public:
  struct Row {
    EdgeInput edge;
    bool backward = false;  // One-way against the order of its ends: Reverse it once they are set.
  };

  // `columns` and `reading` must outlive the result. Unless `with_length`, only a length column
  // that the options name is read. GIS files are made for other uses, so in them a field that only
  // has a fitting name is passed over if its values do not fit.
  static absl::StatusOr<EdgeProperties> Find(Columns& columns, bool with_length,
                                             const Reading& reading);

  RowLengths& lengths() { return lengths_; }
  // That the table states or implies.
  absl::string_view credit() const;

  // Whether its tags and the options leave it out of the network.
  bool IsLeftOut(int row) const {
    return tags_ ? !tags_->Read(row, directions_) : overture_ && overture_->IsLeftOut(row);
  }
  // Without an id column, an edge's id is its row's position, from 0. Errors name their place.
  absl::StatusOr<Row> Read(int row) const;

 private:
  EdgeProperties(Columns& columns, RowDirections directions, const RowLengths& lengths,
                 RowRules rules)
      : columns_(&columns),
        directions_(std::move(directions)),
        lengths_(lengths),
        rules_(std::move(rules)) {}

  absl::Status FindLabels(const Reading& reading);
  absl::Status FindPriorities(const Reading& reading);
  void PassOverMisfits(const Reading& reading);
  absl::StatusOr<EdgeKind> KindOf(int row, const EdgeInput& edge) const;
  absl::Status ReadRules(int row, Row& result) const;

  Columns* columns_;
  RowDirections directions_;
  RowLengths lengths_;
  RowRules rules_;
  std::optional<RowTags> tags_;
  std::optional<OvertureRows> overture_;
  int id_ = kNone;
  int required_ = kNone;
  int demand_ = kNone;
  int road_class_ = kNone;
  int name_ = kNone;
  int backward_id_ = kNone;
  int priority_ = kNone;
  int credit_ = kNone;
  int transport_ = kNone;
  int road_ = kNone;
  std::vector<int> off_ground_;  // Of roads: the columns that mark bridges and tunnels.
  bool as_roads_ = false;
  std::array<int, 8> effort_ = {};
};

}  // namespace linecover
