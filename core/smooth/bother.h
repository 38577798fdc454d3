#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "core/smooth/course.h"

namespace linecover {

// What it asks of a person to go from one stride to the next, and what changes leave a tour's time
// and energy as they are. Thread-safe.
class Bother {
 public:
  // A turn that may not be newly made takes this long.
  static constexpr Duration kForbidden{int64_t{1} << 56};

  // `problem` must outlive it.
  Bother(const Problem& problem, const Context& context);

  // The same for the two taken backward.
  int Between(const Stride& last, const Stride& next) const;

  // Whether any turn is forbidden or takes time.
  bool has_delays() const { return has_delays_; }
  Duration Delay(const Stride& last, const Stride& next) const;

  bool CanReverse(const Stride& stride) const {
    if (stride.link == kNone) return problem_.robots.symmetric();
    return stride.cover ? leeways_[stride.link].reverse_cover
                        : leeways_[stride.link].reverse_travel;
  }
  // Whether a pass that covers a link and one that travels it can exchange what they do.
  bool CanSwap(const Stride& cover, const Stride& travel, bool in_one_tour) const {
    return (cover.backward == travel.backward || CanReverse(cover)) &&
           (in_one_tour || leeways_[cover.link].cover_is_free);
  }

 private:
  // Where a link leaves a site.
  struct Mouth {
    Leg leg;
    const std::string* street = nullptr;  // Equal names have one address.
    float heading = 0;
    bool has_heading = false;
  };

  // What makes no difference on a link.
  struct Leeway {
    bool reverse_travel = false;
    bool reverse_cover = false;
    bool cover_is_free = false;  // It takes no more than travel.
  };

  Leeway LeewayOf(const Link& link) const;
  const Mouth& Ahead(const Stride& stride) const { return mouths_[stride.link][stride.backward]; }
  const Mouth& Behind(const Stride& stride) const { return mouths_[stride.link][!stride.backward]; }

  const Problem& problem_;
  const bool has_delays_;
  IdVector<LinkId, std::array<Mouth, 2>> mouths_;  // At `a`, and at `b`.
  IdVector<LinkId, Leeway> leeways_;
  // Each two passes that follow each other in some restriction, by their numbers.
  absl::flat_hash_set<std::pair<int32_t, int32_t>> restricted_;
};

}  // namespace linecover
