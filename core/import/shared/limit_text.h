#pragma once

// Limits as road signs have them. Each gives nothing for a text that it does not understand, and
// zero for one that says that there is no limit.

#include <optional>

#include "absl/strings/string_view.h"

namespace linecover {

// The metres a second in "kmh", "mph", "mps" and their like.
std::optional<double> MetresPerSecondIn(absl::string_view unit);

// Such as "30", "20 mph" and "DE:zone30". A bare number is in `unit_mps`.
std::optional<double> ParseSpeedLimit(absl::string_view text, double unit_mps = 1 / 3.6);
// Metres, of "3.5", "3,5 m" or "12'6"". A bare number is in `unit_m`.
std::optional<double> ParseSizeLimit(absl::string_view text, double unit_m = 1);
// Tonnes, of "7.5", "3500 kg", "10 st" or "6000 lbs".
std::optional<double> ParseWeightLimit(absl::string_view text, double unit_t = 1);

}  // namespace linecover
