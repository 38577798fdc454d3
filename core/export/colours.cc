#include "core/export/colours.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numbers>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/container/inlined_vector.h"
#include "absl/strings/str_format.h"
#include "core/export/legs.h"
#include "core/export/style.h"

namespace linecover {
namespace {

using Triple = std::array<double, 3>;
using Matrix = std::array<Triple, 3>;

Triple Times(const Matrix& matrix, const Triple& v) {
  Triple product;
  std::ranges::transform(matrix, product.begin(), [&](const Triple& row) {
    return row[0] * v[0] + row[1] * v[1] + row[2] * v[2];
  });
  return product;
}

Triple LinearRgb(std::string_view colour) {
  Triple rgb;
  for (size_t i = 0; i < 3; ++i) {
    int byte = 0;
    std::from_chars(colour.data() + 2 * i + 1, colour.data() + 2 * i + 3, byte, 16);
    const double value = byte / 255.0;
    rgb[i] = value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
  }
  return rgb;
}

// Ottosson's space, in which distances are about as they are seen.
Triple Oklab(const Triple& rgb) {
  Triple cones =
      Times({{{0.4122, 0.5363, 0.0514}, {0.2119, 0.6807, 0.1074}, {0.0883, 0.2817, 0.63}}}, rgb);
  for (double& cone : cones) cone = std::cbrt(std::max(0.0, cone));
  return Times({{{0.2105, 0.7936, -0.0041}, {1.978, -2.4286, 0.4506}, {0.0259, 0.7828, -0.8087}}},
               cones);
}

// For the reader who finds them most alike.
double Unlikeness(std::string_view a, std::string_view b) {
  // Full sight, and then Machado, Oliveira and Fernandes's protanopia, deuteranopia and tritanopia.
  static constexpr std::array<Matrix, 4> kSights = {{
      {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}},
      {{{0.152, 1.053, -0.205}, {0.115, 0.786, 0.099}, {-0.004, -0.048, 1.052}}},
      {{{0.367, 0.861, -0.228}, {0.28, 0.673, 0.047}, {-0.012, 0.043, 0.969}}},
      {{{1.256, -0.077, -0.179}, {-0.078, 0.931, 0.148}, {0.005, 0.691, 0.304}}},
  }};
  double least = 1;
  for (const Matrix& sight : kSights) {
    const Triple p = Oklab(Times(sight, LinearRgb(a)));
    const Triple q = Oklab(Times(sight, LinearRgb(b)));
    least = std::min(least, std::hypot(p[0] - q[0], p[1] - q[1], p[2] - q[2]));
  }
  return least;
}

// Gives each part in turn a colour, from the palette if its neighbours leave one.
class Colourist {
 public:
  explicit Colourist(const Network& network) : network_(network) {
    for (size_t a = 0; a < kPalette.size(); ++a) {
      for (size_t b = 0; b < kPalette.size(); ++b)
        unlikeness_[a][b] = Unlikeness(kPalette[a], kPalette[b]);
    }
    if (network.frame() == Frame::kUnplaced || network.edge_count() == 0) return;
    for (const Edge& edge : network.edges()) {
      const Point a = network.position(edge.source);
      const Point b = network.position(edge.target);
      cell_ += 2 * std::min(90.0, std::hypot(a.x - b.x, a.y - b.y)) / network.edge_count();
    }
  }

  // Parts of one `family` count as neighbours.
  std::string Next(const std::vector<EdgeId>& edges, int family = kNone) {
    std::vector<Place> places = PlacesOf(edges);
    if (family != kNone) places.emplace_back(kFamily, family);
    std::vector<bool> near(colours_.size());
    for (const Place& place : places) {
      for (const int colour : present_[place]) near[colour] = true;
    }
    const int chosen = Choose(near);
    for (const Place& place : places) present_[place].push_back(chosen);
    return colours_[chosen];
  }

 private:
  // A cell's column and row, or one of these and a number.
  using Place = std::pair<int64_t, int64_t>;
  static constexpr int64_t kVertex = kInfinite;
  static constexpr int64_t kFamily = kInfinite + 1;

  std::vector<Place> PlacesOf(const std::vector<EdgeId>& edges) const {
    absl::flat_hash_set<Place> places;
    for (const EdgeId edge : edges) {
      for (const VertexId end : {network_.edge(edge).source, network_.edge(edge).target}) {
        // What meets at a vertex meets in its cell.
        if (cell_ < 1e-9) {
          places.emplace(kVertex, end);
        } else {
          const Point at = network_.position(end);
          places.emplace(std::llround(at.x / cell_), std::llround(at.y / cell_));
        }
      }
    }
    return {places.begin(), places.end()};
  }

  int Choose(const std::vector<bool>& near) {
    constexpr double kUnlikeEnough = 0.1;
    int best = kNone;
    std::pair<double, int> most = {0, 0};
    for (int colour = 0; colour < std::ssize(kPalette); ++colour) {
      double unlikeness = kUnlikeEnough;
      for (size_t other = 0; other < kPalette.size(); ++other) {
        if (near[other]) unlikeness = std::min(unlikeness, unlikeness_[colour][other]);
      }
      if (const std::pair merit(unlikeness, -uses_[colour]); merit > most) {
        most = merit;
        best = colour;
      }
    }
    if (best != kNone) {
      ++uses_[best];
      return best;
    }
    const auto free = std::find(near.begin(), near.end(), false);
    if (free == near.end()) AddColour();
    return static_cast<int>(free - near.begin());
  }

  // Steps through the hues but red, and through lightness, so that each is far from the last few.
  void AddColour() {
    std::string colour;
    do {
      ++mixed_;
      const double hue = 0.09 + 0.8 * std::fmod(mixed_ * std::numbers::phi, 1);
      const double light = 0.3 + 0.3 * std::fmod(mixed_ * std::numbers::sqrt2, 1);
      const auto channel = [&](double third) {
        return std::lround(255 * light *
                           (1 + 0.65 * std::cos(2 * std::numbers::pi * (hue - third / 3))));
      };
      colour = absl::StrFormat("#%02x%02x%02x", channel(0), channel(1), channel(2));
    } while (std::ranges::count(colours_, colour) > 0);
    colours_.push_back(colour);
  }

  const Network& network_;
  double cell_ = 0;  // In the network's frame.
  std::array<std::array<double, kPalette.size()>, kPalette.size()> unlikeness_ = {};
  std::array<int, kPalette.size()> uses_ = {};
  std::vector<std::string> colours_{kPalette.begin(), kPalette.end()};
  int mixed_ = 0;
  absl::flat_hash_map<Place, absl::InlinedVector<int, 2>> present_;
};

}  // namespace

std::vector<std::string> ColourRegions(const Plan& plan) {
  Colourist colourist(*plan.network);
  std::vector<std::string> colours;
  colours.reserve(plan.regions.size());
  for (const Region& region : plan.regions) colours.push_back(colourist.Next(region.edges));
  return colours;
}

std::vector<std::string> ColourTeams(const Plan& plan) {
  std::vector<std::vector<EdgeId>> work(plan.team_count());
  for (const Region& region : plan.regions) {
    if (region.team == kNone) continue;
    work[region.team].insert(work[region.team].end(), region.edges.begin(), region.edges.end());
  }
  Colourist colourist(*plan.network);
  std::vector<std::string> colours;
  colours.reserve(work.size());
  for (const std::vector<EdgeId>& edges : work) colours.push_back(colourist.Next(edges));
  return colours;
}

std::vector<std::vector<std::string>> ColourRobots(const Plan& plan) {
  std::vector<std::vector<std::vector<EdgeId>>> work(std::max(1, plan.team_count()));
  for (int team = 0; team < plan.team_count(); ++team)
    work[team].resize(RobotNumbersOf(plan.teams[team]));
  for (const Region& region : plan.regions) {
    std::vector<std::vector<EdgeId>>& robots = work[std::max(0, region.team)];
    for (const Tour& tour : region.tours) {
      robots.resize(std::max<size_t>(robots.size(), tour.robot + 1));
      for (const Step& step : tour.steps) {
        if (step.action == Action::kCover) robots[tour.robot].push_back(step.edge);
      }
    }
  }
  Colourist colourist(*plan.network);
  std::vector<std::vector<std::string>> colours(work.size());
  for (int team = 0; team < std::ssize(work); ++team) {
    for (const std::vector<EdgeId>& edges : work[team])
      colours[team].push_back(colourist.Next(edges, team));
  }
  return colours;
}

const char* InkOn(std::string_view colour) {
  const Triple rgb = LinearRgb(colour);
  return 0.2126 * rgb[0] + 0.7152 * rgb[1] + 0.0722 * rgb[2] > 0.18 ? "#000" : "#fff";
}

}  // namespace linecover
