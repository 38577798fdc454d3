#include "core/import/grid/clearance.h"

#include <algorithm>
#include <cmath>

#include "core/graph/planar.h"

namespace linecover {

absl::StatusOr<ClearanceMap> ClearanceMap::Measure(const OccupancyGrid& grid, bool unknown_is_free,
                                                   const Context& context) {
  ClearanceMap result;
  const int width = result.width_ = grid.width + 2;
  const int size = width * (grid.height + 2);
  result.distances_.resize(size);
  std::vector<int32_t>& nearest = result.nearest_;
  nearest.resize(size);
  for (int cell = 0; cell < size; ++cell) nearest[cell] = cell;

  // First the nearest obstacle in each column: from above, then from below.
  for (int row = 0; row < grid.height; ++row) {
    for (int column = 0; column < grid.width; ++column) {
      const Cell state = grid.cells[row * grid.width + column];
      const int cell = (row + 1) * width + column + 1;
      if (state == Cell::kFree || (unknown_is_free && state == Cell::kUnknown)) {
        nearest[cell] = nearest[cell - width];
      }
    }
  }
  for (int cell = size - width - 1; cell >= 0; --cell) {
    const int below = nearest[cell + width];
    if (below > cell && below - cell < cell - nearest[cell]) nearest[cell] = below;
  }
  for (int row = 1; row <= grid.height; ++row) {
    RETURN_IF_ERROR(context.Check());
    result.MeasureRow(row);
  }
  return result;
}

// Felzenszwalb and Huttenlocher's lower envelope of parabolas. To measure to an obstacle's side,
// not its centre, the parabolas stand on the borders between columns: border b is left of column b.
void ClearanceMap::MeasureRow(int row) {
  const int first = row * width_;
  const std::vector<int32_t> in_column(nearest_.begin() + first, nearest_.begin() + first + width_);
  std::vector<double> squares(width_);
  for (int x = 0; x < width_; ++x) {
    const int rows = std::abs(in_column[x] - first - x) / width_;
    squares[x] = rows == 0 ? 0 : (rows - 0.5) * (rows - 0.5);
  }
  const auto column_of = [&](int border) {
    return squares[border - 1] <= squares[border] ? border - 1 : border;
  };
  const auto lift = [&](int border) { return squares[column_of(border)] + 1.0 * border * border; };

  struct Parabola {
    int border;
    double start;  // Where it becomes the lowest.
  };
  std::vector<Parabola> envelope = {{1, -HUGE_VAL}};
  for (int border = 2; border < width_; ++border) {
    while (true) {
      const Parabola last = envelope.back();
      const double start = (lift(border) - lift(last.border)) / (2 * (border - last.border));
      if (start > last.start) {
        envelope.push_back({border, start});
        break;
      }
      envelope.pop_back();
    }
  }
  size_t lowest = 0;
  for (int x = 0; x < width_; ++x) {
    while (lowest + 1 < envelope.size() && envelope[lowest + 1].start < x + 0.5) ++lowest;
    const int border = envelope[lowest].border;
    const double square = squares[column_of(border)] + (x + 0.5 - border) * (x + 0.5 - border);
    if (square < squares[x]) nearest_[first + x] = in_column[column_of(border)];
    distances_[first + x] = static_cast<float>(std::sqrt(std::min(square, squares[x])));
  }
}

int ClearanceMap::CellAt(Point point) const {
  return static_cast<int>(point.y + 1) * width_ + static_cast<int>(point.x + 1);
}

bool ClearanceMap::IsClear(Point from, Point to, double radius) const {
  const double length = planar::Distance(from, to);
  for (double done = 0; done <= length;) {
    const Point point = planar::Between(from, to, length > 0 ? done / length : 0);
    const int cell = CellAt(point);
    // Clearance changes no faster than position, so this much of the way is safe.
    const double slack = at(cell) - planar::Distance(point, centre(cell)) - radius;
    done += std::max(slack, 0.5);
    if (slack >= 0.5) continue;
    const Point next = done < length ? planar::Between(from, to, done / length) : to;
    if (!IsShortSegmentClear(point, next, radius)) return false;
  }
  return true;
}

// A segment of half a cell that meets a square has an end within 0.25 of it. If they do not meet,
// they are nearest at an end of the one or a corner of the other.
bool ClearanceMap::IsShortSegmentClear(Point from, Point to, double radius) const {
  const int own = CellAt(from);
  const int reach = static_cast<int>(radius + 1.5);
  const int height = size() / width_;
  const int row = own / width_;
  const int column = own % width_;
  for (int y = std::max(row - reach, 0); y <= std::min(row + reach, height - 1); ++y) {
    for (int x = std::max(column - reach, 0); x <= std::min(column + reach, width_ - 1); ++x) {
      const double free = at(y * width_ + x);
      if (free > 0) {
        x += std::max(static_cast<int>(free) - 1, 0);
        continue;
      }
      const Point middle = {x - 0.5, y - 0.5};
      if (planar::Distance(middle, from) > radius + 1.25) continue;
      for (const Point end : {from, to}) {
        const Point outside = {std::max(std::abs(end.x - middle.x) - 0.5, 0.0),
                               std::max(std::abs(end.y - middle.y) - 0.5, 0.0)};
        if (planar::Distance({}, outside) < radius) return false;
      }
      for (const Point corner : {Point{0, 0}, {0, 1}, {1, 0}, {1, 1}}) {
        if (planar::DistanceToSegment({x - corner.x, y - corner.y}, from, to) < radius)
          return false;
      }
    }
  }
  return true;
}

}  // namespace linecover
