#include "core/partition/balanced.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <queue>
#include <set>
#include <utility>

#include "core/model/patch.h"
#include "core/partition/bgp.h"
#include "core/partition/bisect.h"

namespace linecover {
namespace {

constexpr int kAttempts = 6;
// The shapes of the parts depend little on the first of many cuts.
constexpr size_t kFewParts = 10;
constexpr int kCoarseAttempts = 2;
constexpr int kPolishAttempts = 3;
// Neighbours whose work differs by less than this share of the mean are left alone.
constexpr double kEvenEnough = 0.004;

// The pairs of parts that share a site.
std::vector<std::pair<int, int>> Neighbours(const Problem& problem,
                                            const std::vector<LinkIds>& parts) {
  std::set<std::pair<int, int>> pairs;
  std::vector<int> last(problem.site_count(), kNone);
  for (int part = 0; part < std::ssize(parts); ++part) {
    for (const LinkId link : parts[part]) {
      for (const Site site : {problem.links[link].a, problem.links[link].b}) {
        const int other = std::exchange(last[site], part);
        if (other != kNone && other != part) pairs.emplace(other, part);
      }
    }
  }
  return {pairs.begin(), pairs.end()};
}

// Cuts some disjoint pairs anew, the most uneven first. Returns false if all are even enough.
bool Polish(const Problem& problem, std::vector<LinkIds>& parts, Random& random,
            const Context& context) {
  std::vector<double> works;
  double mean = 0;
  for (const LinkIds& part : parts) {
    mean += works.emplace_back(WorkOf(problem, part).real()) / static_cast<double>(parts.size());
  }
  // Chance in the order gives a pair its turn even beside one that cannot be improved.
  std::vector<std::tuple<double, int, int>> uneven;
  for (const auto& [a, b] : Neighbours(problem, parts)) {
    const double gap = std::abs(works[a] - works[b]);
    if (gap > kEvenEnough * mean) uneven.emplace_back(-gap * random.Unit(), a, b);
  }
  std::ranges::sort(uneven);
  std::vector<bool> taken(parts.size());
  std::vector<std::tuple<int, int, uint64_t>> pairs;
  for (const auto& [priority, a, b] : uneven) {
    if (taken[a] || taken[b]) continue;
    taken[a] = taken[b] = true;
    pairs.emplace_back(a, b, random.Next());
  }
  context.ParallelFor(static_cast<int>(pairs.size()), [&](int i) {
    const auto [a, b, seed] = pairs[i];
    if (context.stopped()) return;
    LinkIds both = parts[a];
    both.insert(both.end(), parts[b].begin(), parts[b].end());
    Random own(seed);
    auto [first, second] = Bisect(Patch(problem, both), 0.5, kPolishAttempts, own);
    const double gap = std::abs((WorkOf(problem, first) - WorkOf(problem, second)).real());
    if (gap >= std::abs(works[a] - works[b])) return;
    parts[a] = std::move(first);
    parts[b] = std::move(second);
  });
  return !pairs.empty();
}

}  // namespace

std::vector<LinkIds> PartsOfSizes(const Problem& problem, const LinkIds& links,
                                  std::span<const double> sizes, const Works& works, uint64_t seed,
                                  const Context& context) {
  const auto uncut = [&] {
    std::vector<LinkIds> parts(sizes.size());
    parts[0] = links;
    return parts;
  };
  if (sizes.size() == 1 || links.size() < 2 || context.stopped()) return uncut();
  Random random(seed);
  const std::array halves = {sizes.first(sizes.size() / 2), sizes.subspan(sizes.size() / 2)};
  const double share = std::accumulate(halves[0].begin(), halves[0].end(), 0.0) /
                       std::accumulate(sizes.begin(), sizes.end(), 0.0);
  const auto sides = Bisect(Patch(problem, links, works), share,
                            sizes.size() > kFewParts ? kCoarseAttempts : kAttempts, random);
  if (sides.first.empty() || sides.second.empty()) return uncut();
  const std::array<uint64_t, 2> seeds = {random.Next(), random.Next()};
  std::array<std::vector<LinkIds>, 2> parts;
  context.ParallelFor(2, [&](int i) {
    parts[i] = PartsOfSizes(problem, i == 0 ? sides.first : sides.second, halves[i], works,
                            seeds[i], context);
  });
  parts[0].insert(parts[0].end(), parts[1].begin(), parts[1].end());
  return parts[0];
}

std::vector<LinkIds> BalancedParts(const Problem& problem, const LinkIds& links, int count,
                                   int polish_rounds, Random& random, const Context& context) {
  std::vector<LinkIds> parts =
      PartsOfSizes(problem, links, std::vector<double>(count, 1), {}, random.Next(), context);
  std::erase_if(parts, [](const LinkIds& part) { return part.empty(); });
  while (polish_rounds-- > 0 && !context.stopped() && Polish(problem, parts, random, context)) {
  }
  return parts;
}

void SplitUpTo(const Problem& problem, int count, std::vector<RegionOutline>& regions,
               const Context& context) {
  if (std::ssize(regions) >= count) return;
  std::vector<int> counts(regions.size(), 1);
  std::priority_queue<std::pair<double, int>> largest;
  for (int i = 0; i < std::ssize(regions); ++i)
    largest.emplace(WorkOf(problem, regions[i].links).real(), i);
  for (auto total = std::ssize(regions); total < count; ++total) {
    const auto [work, i] = largest.top();
    largest.pop();
    ++counts[i];
    largest.emplace(work * (counts[i] - 1) / counts[i], i);
  }
  std::vector<RegionOutline> split;
  Random random(problem.job.options.seed);
  for (size_t i = 0; i < regions.size(); ++i) {
    for (LinkIds& part : BalancedParts(problem, regions[i].links, counts[i], 0, random, context)) {
      split.push_back({std::move(part), regions[i].depot});
    }
  }
  regions = std::move(split);
}

std::vector<RegionOutline> BalancedRegions(const Problem& problem, int count, int polish_rounds,
                                           Random& random, const Context& context) {
  std::vector<RegionOutline> regions;
  const std::vector<Site> fixed = FixedDepots(problem);
  if (fixed.empty()) {
    for (LinkIds& part :
         BalancedParts(problem, WorkingLinks(problem), count, polish_rounds, random, context)) {
      regions.push_back({.links = std::move(part)});
    }
    return regions;
  }
  const std::vector<LinkIds> parts = KMedoids(problem, count, fixed, context);
  for (size_t i = 0; i < parts.size(); ++i) regions.push_back({parts[i], fixed[i]});
  SplitUpTo(problem, count, regions, context);
  return regions;
}

}  // namespace linecover
