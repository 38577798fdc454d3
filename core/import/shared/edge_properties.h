#pragma once

#include <array>
#include <optional>

#include "absl/status/statusor.h"
#include "core/graph/network_builder.h"
#include "core/import/shared/columns.h"

namespace linecover {

// The metres in a unit such as "km" or "miles"; nothing for an unknown one.
std::optional<double> MetresIn(absl::string_view unit);

// Turns `edge` round. It remains the same street, but if it is one-way its arrow is turned too.
void Reverse(EdgeInput& edge);

// Reads what a row says of its edge, apart from its ends and its shape.
class EdgeProperties {
 public:
  struct Row {
    EdgeInput edge;
    bool backward = false;  // One-way against the order of its ends: Reverse it once they are set.
  };

  // `columns` must outlive the result. Unless `with_length`, only a length column that the options
  // name is read. GIS files are made for other uses, so in them a field that only has a fitting
  // name is passed over if its values do not fit.
  static absl::StatusOr<EdgeProperties> Find(Columns& columns, bool with_length,
                                             const Reading& reading);

  bool has_length() const { return length_ != kNone; }

  // Without an id column, an edge's id is its row's position, from 0. Errors name their place.
  absl::StatusOr<Row> Read(int row) const;
  absl::StatusOr<std::optional<double>> LengthM(int row) const;

 private:
  explicit EdgeProperties(Columns& columns) : columns_(&columns) {}

  absl::Status FindLength(bool usual_names, const Reading& reading);
  void PassOverMisfits(const Reading& reading);
  absl::StatusOr<std::optional<double>> Bounded(int row, int column, double low, double high) const;

  Columns* columns_;
  int id_ = kNone;
  int length_ = kNone;
  double unit_m_ = 1;
  int direction_ = kNone;
  int required_ = kNone;
  int demand_ = kNone;
  int road_class_ = kNone;
  int transport_ = kNone;
  std::array<int, 8> effort_ = {};
};

}  // namespace linecover
