#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>
#include <vector>

#include "core/graph/network.h"

namespace linecover {

// A grid of 1 m cells, drawn from a rule, with a slow and plain measure of clearance.
class Drawing {
 public:
  // `is_free` is asked about the centre of each cell.
  Drawing(int width, int height, const std::function<bool(Point)>& is_free)
      : width_(width), rows_(height, std::string(width, '@')) {
    for (int y = 0; y < height; ++y) {
      for (int x = 0; x < width; ++x) {
        if (is_free({x + 0.5, y + 0.5})) rows_[y][x] = '.';
      }
    }
  }

  std::string ToMovingAi() const {
    std::string text = "type octile\nheight " + std::to_string(rows_.size()) + "\nwidth " +
                       std::to_string(width_) + "\nmap\n";
    for (const std::string& row : rows_) text += row + "\n";
    return text;
  }

  // The least distance from the network's lines to an obstacle or the border, up to `reach`.
  double Clearance(const Network& network, int reach) const {
    double least = reach;
    for (EdgeId id = 0; id < network.edge_count(); ++id) {
      const std::vector<Point> line = network.Line(id);
      for (size_t i = 1; i < line.size(); ++i) {
        const int steps = 1 + static_cast<int>(5 * DistanceM(Frame::kPlanar, line[i - 1], line[i]));
        for (int step = 0; step <= steps; ++step) {
          const double share = static_cast<double>(step) / steps;
          least = ClearanceAt({std::lerp(line[i - 1].x, line[i].x, share),
                               std::lerp(line[i - 1].y, line[i].y, share)},
                              least);
        }
      }
    }
    return least;
  }

 private:
  double ClearanceAt(Point at, double least) const {
    const auto cell = [](double coordinate) { return static_cast<int>(std::floor(coordinate)); };
    for (int y = cell(at.y - least); y <= cell(at.y + least); ++y) {
      for (int x = cell(at.x - least); x <= cell(at.x + least); ++x) {
        const bool inside = x >= 0 && x < width_ && y >= 0 && y < std::ssize(rows_);
        if (inside && rows_[y][x] == '.') continue;
        least = std::min(least, std::hypot(at.x - std::clamp<double>(at.x, x, x + 1),
                                           at.y - std::clamp<double>(at.y, y, y + 1)));
      }
    }
    return least;
  }

  int width_;
  std::vector<std::string> rows_;
};

}  // namespace linecover
