#include "core/transport/stop_order.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace linecover {
namespace {

constexpr int kMostPasses = 30;
constexpr int kMostPairs = 300'000;  // In one pass.
constexpr double kWinding = 1.3;     // Of roads, against a straight line.

}  // namespace

int64_t ShortenOrder(const TeamSites& ends, absl::FunctionRef<Distance(Site, Site)> drive,
                     std::vector<DraftRegion>& regions) {
  const int count = static_cast<int>(regions.size());
  const int reach = std::max(48, kMostPairs / std::max(1, count));
  const auto site = [&](int i) {
    return i < 0 ? ends.base : i < count ? regions[i].depot : ends.finish;
  };
  const auto way = [&](int from, int to) {
    return site(to) == kNone ? 0 : std::min(drive(site(from), site(to)).real(), 1e15);
  };
  const auto at = [&](int i) { return regions.begin() + i; };
  int64_t tried = 0;
  bool changed = true;
  for (int pass = 0; pass < kMostPasses && std::exchange(changed, false); ++pass) {
    for (int i = 0; i < count; ++i) {
      double turned = 0;
      for (int j = i + 1; j < std::min(count, i + reach) && !regions[i].pinned(); ++j, ++tried) {
        turned += way(j, j - 1) - way(j - 1, j);
        const double cut = way(i - 1, i) + way(j, j + 1) - 1;
        if (turned + way(i - 1, j) + way(i, j + 1) < cut) {
          std::reverse(at(i), at(j + 1));
        } else if (way(i - 1, i + 1) + way(j, i) + way(i, j + 1) < cut + way(i, i + 1)) {
          std::rotate(at(i), at(i + 1), at(j + 1));
        } else if (way(i - 1, j) + way(j, i) + way(j - 1, j + 1) < cut + way(j - 1, j)) {
          std::rotate(at(i), at(j), at(j + 1));
        } else {
          continue;
        }
        changed = true;
        break;
      }
    }
  }
  return tried;
}

Distance StraightDrive(const Problem& problem, Site from, Site to) {
  const Point a = problem.layout[from];
  const Point b = problem.layout[to];
  return Distance(
      FromMetres(kWinding * std::sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y))));
}

}  // namespace linecover
