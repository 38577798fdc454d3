#pragma once

// A maximum of w[1..n] is replaced by the least value over c of
//
//   c + mean(max(0, w[i] - c + s)²) / 2s,
//
// which tends to the maximum as the softness s tends to zero, and to the mean as it grows. It never
// falls when a w[i] rises, so padding a tour cannot pay. For a fixed c it is a sum of one term for
// each w[i], which makes a change O(1) to judge; c is moved after it.

#include <algorithm>
#include <limits>
#include <span>

namespace linecover {

// How sharply the search sees the mission's time. The softness of a maximum is a floor plus a share
// of that maximum, and the share fades where the rest fall short of it by more than `idle`. So a
// city, where work moves freely, is seen softly, and a valley whose tours cannot be evened out is
// seen as it is.
struct Softness {
  double floor = 1;  // In travel.
  double share = 0;
  double idle = 1;
  double team_share = 0;  // The same two for the maximum of the teams.
  double team_idle = 1;
  double drive_bias = 0;     // How much more the teams' driving counts than it should.
  double travel_weight = 0;  // The share of the objective that is plain total travel.

  // For open tours. Prices are in millimetres of tour.
  double wait_s = 1;     // The softness of each wait for a robot.
  double per_drive = 0;  // For each millimetre.
  double per_riding_s = 0;
  double per_tour = 0;
};

// What `change` adds to max(0, before)².
inline double Ramp(double before, double change) {
  const double from = std::max(0.0, before);
  const double to = std::max(0.0, before + change);
  return (to - from) * (to + from);
}

// The part of a softness that goes with its maximum.
inline double Fade(double longest, double mean, double idle) {
  const double excess = longest > 0 ? (1 - mean / longest) / idle : 0;
  return std::max(0.0, longest) / (1 + std::max(0.0, excess * excess * excess));
}

// The threshold t at which the weighted sum of max(0, seconds - t) equals `target`. Newton's method
// from below, which ends after a few steps because the sum is convex and piecewise linear.
template <typename Item, typename WeightOf>
double FindThreshold(std::span<Item> items, WeightOf weight_of, double target) {
  double threshold = -std::numeric_limits<double>::infinity();
  while (true) {
    double weight = 0;
    double sum = 0;
    for (const Item& item : items) {
      if (item.seconds <= threshold) continue;
      weight += weight_of(item);
      sum += weight_of(item) * item.seconds;
    }
    const double next = (sum - target) / weight;
    if (!(next > threshold)) return threshold;
    threshold = next;
  }
}

}  // namespace linecover
