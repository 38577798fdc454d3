#include "core/tours/split.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <utility>

namespace linecover {
namespace {

bool FitsUnder(const Circuit& circuit, int begin, int end, const TourLimits& limits) {
  const Cost cost = circuit.CostOf(begin, end);
  return cost.energy <= limits.range && cost.weight <= limits.max_weight &&
         circuit.LoadOf(begin, end) <= limits.payload;
}

// For each end, the earliest begin of a tour; the end itself if there is none.
std::vector<int> EarliestBegins(const Circuit& circuit, const TourLimits& limits) {
  std::vector<int> begins(circuit.size() + 1);
  for (int end = 1, begin = 0; end <= circuit.size(); ++end) {
    while (begin < end && !FitsUnder(circuit, begin, end, limits)) ++begin;
    begins[end] = begin;
  }
  return begins;
}

// The best cuts of the prefixes of a circuit whose lengths are `first` and up.
struct Layer {
  int first = 0;
  std::vector<Weight> totals;
  std::vector<int> begins;  // Of the last tour.

  int last() const { return first + static_cast<int>(totals.size()) - 1; }
  Weight total(int end) const { return totals[end - first]; }
};

// Fills `layer` with one tour more than `before`, which may be the same layer. A tour's cost is a
// sum of one term for each end, so the best begin is the minimum of a sliding window.
void Extend(const Circuit& circuit, const TourLimits& limits, const std::vector<int>& earliest,
            const Layer& before, Layer& layer) {
  const auto key = [&](int begin) { return before.total(begin) + circuit.Opening(begin).weight; };
  std::deque<int> window;
  int next = before.first;
  for (int end = std::max(1, layer.first); end <= layer.last(); ++end) {
    for (; next < end && next <= before.last() &&
           circuit.CostOf(next, end).weight >= limits.min_weight;
         ++next) {
      if (!before.total(next).finite()) continue;
      while (!window.empty() && key(window.back()) > key(next)) window.pop_back();
      window.push_back(next);
    }
    while (!window.empty() && window.front() < earliest[end]) window.pop_front();
    // Where energy does not grow with the tour, the front may not fit. A single visit always does.
    const auto best = std::ranges::find_if(
        window, [&](int begin) { return FitsUnder(circuit, begin, end, limits); });
    if (best == window.end()) continue;
    layer.totals[end - layer.first] = key(*best) + circuit.Closing(end).weight;
    layer.begins[end - layer.first] = *best;
  }
}

// `cuts` go from the end of the circuit back to its start.
std::vector<DraftTour> ToursBetween(const Circuit& circuit, const std::vector<int>& cuts) {
  std::vector<DraftTour> tours;
  for (size_t i = cuts.size() - 1; i > 0; --i) circuit.AddTours(cuts[i], cuts[i - 1], tours);
  return tours;
}

Layer EmptyLayer(int first, int last) {
  const int size = std::max(0, last - first + 1);
  return {first, std::vector<Weight>(size, Weight::Infinite()), std::vector<int>(size)};
}

}  // namespace

std::vector<DraftTour> UlusoySplit(const Circuit& circuit, const TourLimits& limits) {
  Layer layer = EmptyLayer(0, circuit.size());
  layer.totals[0] = {};
  Extend(circuit, limits, EarliestBegins(circuit, limits), layer, layer);
  std::vector<int> cuts = {circuit.size()};
  while (cuts.back() > 0) cuts.push_back(layer.begins[cuts.back()]);
  return ToursBetween(circuit, cuts);
}

std::optional<std::vector<DraftTour>> SplitCircuit(const Circuit& circuit, int count,
                                                   const TourLimits& limits) {
  const std::vector<int> earliest = EarliestBegins(circuit, limits);
  // Layer n holds only the prefixes that n tours can cover, and whose rest the others can.
  std::vector<int> firsts(count + 1, circuit.size());
  for (int n = count; n > 0; --n) firsts[n - 1] = earliest[firsts[n]];
  if (firsts[0] > 0) return std::nullopt;
  std::vector<Layer> layers = {{0, {Weight()}, {0}}};
  for (int n = 1, last = 0; n <= count; ++n) {
    for (const int reached = last; last < circuit.size() && earliest[last + 1] <= reached;) ++last;
    layers.push_back(EmptyLayer(firsts[n], last));
    Extend(circuit, limits, earliest, layers[n - 1], layers[n]);
  }
  if (layers[count].totals.empty() || !layers[count].totals.back().finite()) return std::nullopt;
  std::vector<int> cuts = {circuit.size()};
  for (int n = count; n > 0; --n) cuts.push_back(layers[n].begins[cuts.back() - layers[n].first]);
  return ToursBetween(circuit, cuts);
}

std::vector<DraftTour> BalancedSplit(const Circuit& circuit, int robot_count, TourLimits limits,
                                     double beta, const Context& context) {
  std::vector<DraftTour> best = UlusoySplit(circuit, limits);
  const int fewest = static_cast<int>(best.size());
  int count = std::min(circuit.size(), (fewest + robot_count - 1) / robot_count * robot_count);
  std::optional<std::vector<DraftTour>> tours;
  while (count >= fewest && !(tours = SplitCircuit(circuit, count, limits))) --count;
  while (tours && !context.stopped()) {
    best = *std::move(tours);
    const auto weight = [](const DraftTour& tour) { return tour.cost.weight; };
    const Weight longest = weight(*std::ranges::max_element(best, {}, weight));
    limits.min_weight = weight(*std::ranges::min_element(best, {}, weight));
    limits.max_weight =
        std::min(longest - Weight(1), Weight(static_cast<int64_t>(beta * longest.real())));
    tours = SplitCircuit(circuit, count, limits);
  }
  return best;
}

std::vector<DraftTour> LooseSplit(const Circuit& circuit, int count, double spread) {
  // Each cut adds a way home and out again.
  constexpr double kCutsAdd = 0.05;
  const double mean = circuit.CostOf(0, circuit.size()).weight.real() / count;
  for (; spread < 1; spread *= 1.5) {
    const TourLimits limits = {.min_weight = Weight(std::llround(mean * (1 - spread))),
                               .max_weight = Weight(std::llround(mean * (1 + kCutsAdd + spread)))};
    if (std::optional<std::vector<DraftTour>> tours = SplitCircuit(circuit, count, limits))
      return *std::move(tours);
  }
  return {};
}

}  // namespace linecover
