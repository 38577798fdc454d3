#include <cmath>
#include <numbers>
#include <random>

#include "core/import/grid/image.h"
#include "tests/core/import/drawing.h"
#include "tests/core/import/helpers.h"

namespace linecover {
namespace {

using ::testing::HasSubstr;

// `shape`, whose centre is (0, 0), turned and put a little off the middle of a 300 m square.
Drawing Turned(double degrees, const std::function<bool(double, double)>& shape) {
  const double angle = degrees * std::numbers::pi / 180;
  return {300, 300, [&](Point at) {
            const Point from = {at.x - 150.2, at.y - 149.9};
            return shape(std::abs(from.x * std::cos(angle) + from.y * std::sin(angle)),
                         std::abs(from.y * std::cos(angle) - from.x * std::sin(angle)));
          }};
}

int CycleCount(const Network& network) {
  return network.edge_count() - network.vertex_count() + Summarise(network).component_count;
}

TEST(Grid, APlusSignHasFourArmsAtAnyRotation) {
  for (const double half_width : {1.5, 4.0, 10.0, 20.0}) {
    for (int degrees = 0; degrees < 90; degrees += 3) {
      SCOPED_TRACE(absl::StrCat(half_width, " wide at ", degrees));
      const Imported plus = LoadText(Turned(degrees, [&](double x, double y) {
                                       return std::min(x, y) < half_width && std::max(x, y) < 130;
                                     }).ToMovingAi());
      EXPECT_EQ(plus.network.edge_count(), 4);
      EXPECT_EQ(plus.network.vertex_count(), 5);
      // An arm ends as far from its end wall as from its sides.
      EXPECT_NEAR(LengthM(plus) / (4 * (130 - half_width)), 1, 0.02);
    }
  }
}

TEST(Grid, ARingIsOneLoopAtAnySizeAndRotation) {
  const auto expect_loop = [](const Drawing& drawing, double length) {
    const Imported ring = LoadText(drawing.ToMovingAi());
    EXPECT_EQ(ring.network.edge_count(), 1);
    EXPECT_EQ(ring.network.vertex_count(), 1);
    EXPECT_NEAR(LengthM(ring) / length, 1, 0.02);
  };
  for (const double radius : {15, 30, 60, 130}) {
    for (const double half_width : {1.5, 4.0, 10.0}) {
      SCOPED_TRACE(absl::StrCat(half_width, " wide, radius ", radius));
      expect_loop(
          Turned(0, [&](double x,
                        double y) { return std::abs(std::hypot(x, y) - radius) < half_width; }),
          2 * std::numbers::pi * radius);
    }
  }
  for (int degrees = 0; degrees < 90; degrees += 5) {
    SCOPED_TRACE(degrees);
    expect_loop(
        Turned(degrees, [](double x, double y) { return std::abs(std::max(x, y) - 95) < 4; }),
        8 * 95);
  }
}

TEST(Grid, RandomPillarsKeepTheirLoopsAndTheRobotItsDistance) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> unit(0, 1);
  for (int trial = 0; trial < 30; ++trial) {
    SCOPED_TRACE(trial);
    // One pillar, up to 4 m in radius, within 3 m of the middle of each 20 m square.
    std::array<std::array<double, 3>, 12> pillars;
    for (auto& pillar : pillars)
      pillar = {7 + 6 * unit(random), 7 + 6 * unit(random), 1 + 3 * unit(random)};
    const Drawing hall(80, 60, [&](Point at) {
      const auto& [x, y, size] =
          pillars[static_cast<int>(at.y / 20) * 4 + static_cast<int>(at.x / 20)];
      return std::hypot(std::fmod(at.x, 20) - x, std::fmod(at.y, 20) - y) > size;
    });
    ImportOptions options;
    EXPECT_EQ(CycleCount(LoadText(hall.ToMovingAi(), options).network), 12);
    options.robot_radius_m = 6 * unit(random);
    EXPECT_GE(hall.Clearance(LoadText(hall.ToMovingAi(), options).network, 7),
              options.robot_radius_m);
  }
}

TEST(Grid, TheRadiusClosesDoorsAndSpursArePrunedByLength) {
  // Two corridors, 9 m wide, with a passage of 3 m between them, and a dead end off the second.
  const std::string map = Drawing(100, 60, [](Point at) {
                            return at.y < 9 || (at.y > 20 && at.y < 29) ||
                                   (at.x > 30 && at.x < 33 && at.y < 29) ||
                                   (at.x > 60 && at.x < 65 && at.y > 20 && at.y < 42);
                          }).ToMovingAi();
  ImportOptions options;
  EXPECT_EQ(LoadText(map, options).network.edge_count(), 7);
  options.min_spur_m = 20;
  EXPECT_EQ(LoadText(map, options).network.edge_count(), 5);
  options.robot_radius_m = 2;
  EXPECT_EQ(Summarise(LoadText(map, options).network).component_count, 2);
  options.robot_radius_m = 8;
  EXPECT_THAT(Refusal(map, options), HasSubstr("fits nowhere"));
}

// 10 x 3, with a corridor along the top: six free cells and then four unknown.
constexpr char kPgm[] =
    "P2\n# made up\n10 3\n255\n254 254 254 254 254 254 205 205 205 205\n"
    "0 0 0 0 0 0 0 0 0 0\n0 0 0 0 0 0 0 0 0 0\n";

std::vector<Point> Corridor(const std::string& settings, const ImportOptions& options = {}) {
  const Imported imported = LoadFiles(
      {{"map", "image: ../maps/m.pgm\nresolution: 2\n" + settings}, {"m.pgm", kPgm}}, options);
  std::vector<Point> line = imported.network.Line(0);
  for (Point& point : line)
    point = {std::round(point.x * 100) / 100, std::round(point.y * 100) / 100};
  return line;
}

TEST(Grid, ARosMapIsInItsOwnFrame) {
  using ::testing::UnorderedElementsAre;
  // Cell centres: the top row is 2.5 cells above the origin.
  EXPECT_THAT(Corridor("origin: [100, 50, 0]"),
              UnorderedElementsAre(Point{101, 55}, Point{111, 55}));
  EXPECT_THAT(Corridor("origin: [0, 0, 1.5707963]"),
              UnorderedElementsAre(Point{-5, 1}, Point{-5, 11}));
  const auto whole_row = UnorderedElementsAre(Point{1, 5}, Point{19, 5});
  EXPECT_THAT(Corridor("free_thresh: 0.25"), whole_row);
  ImportOptions options;
  options.unknown_is_free = true;
  EXPECT_THAT(Corridor("", options), whole_row);
  for (const char* settings : {"negate: 1", "mode: raw"}) {
    for (const Point point : Corridor(settings)) EXPECT_LT(point.y, 4);
  }
}

TEST(Grid, KeepsAPictureOfItsCells) {
  // Noise, so that the PNG outgrows the first guess at its size.
  std::mt19937 random(1);
  std::string bytes = "P5 300 200 255\n";
  std::vector<int16_t> shades;
  for (int pixel = 0; pixel < 300 * 200; ++pixel) {
    const bool free = pixel < 300 * 5 || random() % 3 == 0;
    bytes += free ? '\xFF' : '\0';
    shades.push_back(free ? 255 : 130);
  }
  ImportOptions options;
  options.resolution_m = 0.5;
  const Backdrop backdrop = LoadText(bytes, options).network.backdrop();
  EXPECT_TRUE(DecodeImage(backdrop.png).value().shades == shades);
  EXPECT_EQ(backdrop.top_left, (Point{0, 100}));
  EXPECT_EQ(backdrop.top_right, (Point{150, 100}));
  EXPECT_EQ(backdrop.bottom_left, (Point{0, 0}));
}

TEST(Grid, FaultsNameTheirCause) {
  ImportOptions scaled;
  scaled.resolution_m = 1;
  EXPECT_THAT(Refusal(kPgm), HasSubstr("--resolution"));
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"image: other.pgm\nresolution: 1", "\"other.pgm\" was not sent"},
           {"image: m.pgm\nresolution: 0,05", "resolution has \"0,05\""},
           {"image: m.pgm\nresolution: 1\norigin: [", "not valid YAML"},
           {"image: m.pgm\nresolution: " + std::string(5000, '['), "not valid YAML"},
           {"P5 30000 30000 255 ", "the limits are"},
           {"P5 10 10 255 abc", "cut short"},
           {"P2 1 2 9 1 10", "row 2, column 1"},
           {"P2 1 1 9 0", "no free cells"},
           {"\x89PNG\r\n\x1A\n", "damaged"},
           {"height 2\nwidth 2\nmap\n..\n.", "line 5 has 1 cells"},
           {"height 2\nwidth 2\nmap\n..\n.x", "line 5, column 2"},
           {"height 2\nwidth 2\nmap\n..", "1 rows"}}) {
    EXPECT_THAT(Refusal(text, scaled, {{"m.pgm", kPgm}}), HasSubstr(message));
  }
}

}  // namespace
}  // namespace linecover
