#include "core/export/colours.h"

#include <gtest/gtest.h>

#include <memory>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "core/export/style.h"
#include "core/graph/network_builder.h"

namespace linecover {
namespace {

// A region for each of these edges between numbered vertices.
Plan RegionForEach(const std::vector<std::pair<int, int>>& edges) {
  NetworkBuilder builder(Frame::kUnplaced);
  Plan plan;
  for (const auto& [source, target] : edges) {
    EdgeInput edge;
    edge.name = std::to_string(plan.regions.size());
    edge.source = builder.AddVertex(std::to_string(source), {}).value();
    edge.target = builder.AddVertex(std::to_string(target), {}).value();
    edge.length_m = 1;
    plan.regions.emplace_back().edges = {builder.AddEdge(edge).value()};
  }
  plan.network = std::make_shared<Network>(std::move(builder).Build().value());
  return plan;
}

TEST(Colours, DifferForAnyNumberOfRegionsThatAllMeet) {
  std::vector<std::pair<int, int>> spokes;
  for (int i = 1; i <= 100; ++i) spokes.emplace_back(0, i);
  const std::vector<std::string> colours = ColourRegions(RegionForEach(spokes));
  EXPECT_EQ(std::set(colours.begin(), colours.end()).size(), 100);
}

TEST(Colours, DifferRoundARingOfAnyLengthAndKeepToThePalette) {
  for (int count = 2; count <= 40; ++count) {
    std::vector<std::pair<int, int>> ring;
    ring.reserve(count);
    for (int i = 0; i < count; ++i) ring.emplace_back(i, (i + 1) % count);
    const std::vector<std::string> colours = ColourRegions(RegionForEach(ring));
    for (int i = 0; i < count; ++i) {
      EXPECT_NE(colours[i], colours[(i + 1) % count]) << count;
      EXPECT_EQ(std::ranges::count(kPalette, colours[i]), 1) << count;
    }
  }
}

TEST(Colours, HaveInkThatCanBeRead) {
  EXPECT_STREQ(InkOn("#ffe000"), "#000");
  EXPECT_STREQ(InkOn("#2563eb"), "#fff");
}

}  // namespace
}  // namespace linecover
