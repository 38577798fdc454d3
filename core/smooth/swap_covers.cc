#include "core/smooth/swap_covers.h"

#include <algorithm>

namespace linecover {
namespace {

// A stride of a course.
struct Spot {
  int course = kNone;
  int stride = 0;
};

class CoverSwapper {
 public:
  CoverSwapper(const Problem& problem, const Bother& bother, std::span<Course* const> courses)
      : bother_(bother), courses_(courses), covers_(problem.links.size()) {
    ForEachSpot([&](Spot spot) { Note(spot); });
  }

  std::vector<bool> Run(bool between_tours) && {
    std::vector<bool> changed(courses_.size());
    for (bool again = true; std::exchange(again, false);) {
      ForEachSpot([&](Spot travel) {
        if (Find(travel)->cover) return;
        for (const bool backward : {false, true}) {
          const Spot cover = covers_[Find(travel)->link][backward];
          if (cover.course == kNone || (cover.course != travel.course && !between_tours)) continue;
          if (TryFrom(cover, travel)) changed[cover.course] = changed[travel.course] = again = true;
        }
      });
    }
    return changed;
  }

 private:
  // Those along links.
  template <typename Visitor>
  void ForEachSpot(Visitor visit) {
    for (Spot spot = {0, 0}; spot.course < std::ssize(courses_); spot = {spot.course + 1, 0}) {
      for (; const Stride* stride = Find(spot); ++spot.stride) {
        if (stride->link != kNone) visit(spot);
      }
    }
  }

  // Null beyond the ends of the course.
  Stride* Find(Spot spot, int further = 0) const {
    std::vector<Stride>& strides = courses_[spot.course]->strides;
    const int index = spot.stride + further;
    return index >= 0 && index < std::ssize(strides) ? &strides[index] : nullptr;
  }

  void Note(Spot spot) {
    const Stride& stride = *Find(spot);
    if (stride.cover) covers_[stride.link][stride.backward] = spot;
  }

  // Swaps the longest run that the two share from here on, if it starts here and that pays. To
  // swap a part of it never pays more.
  bool TryFrom(Spot cover, Spot travel) {
    const bool same_way = Find(cover)->backward == Find(travel)->backward;
    const int sense = same_way ? 1 : -1;
    const auto shares = [&](int further) {
      const Stride* covering = Find(cover, sense * further);
      const Stride* travelling = Find(travel, further);
      return covering != nullptr && travelling != nullptr && covering->cover &&
             !travelling->cover && covering->link == travelling->link &&
             (covering->backward == travelling->backward) == same_way &&
             bother_.CanSwap(*covering, *travelling, cover.course == travel.course);
    };
    if (!shares(0) || shares(-1)) return false;
    int count = 1;
    while (shares(count)) ++count;
    if (!same_way) cover.stride -= count - 1;

    const auto flip = [&] {
      for (int i = 0; i < count; ++i) {
        for (const Spot spot : {cover, travel}) Find(spot, i)->cover = !Find(spot, i)->cover;
      }
    };
    const auto switches = [&] {
      int sum = 0;
      for (const Spot spot : {cover, travel}) {
        for (const int gap : {0, count}) {
          const Stride* last = Find(spot, gap - 1);
          const Stride* next = Find(spot, gap);
          sum += last != nullptr && next != nullptr && last->cover != next->cover;
        }
      }
      return sum;
    };
    const int before = switches();
    flip();
    // A tour that covers nothing would look like a mistake.
    if (switches() >= before ||
        std::ranges::none_of(courses_[cover.course]->strides, &Stride::cover)) {
      flip();
      return false;
    }
    for (int i = 0; i < count; ++i) covers_[Find(cover, i)->link][Find(cover, i)->backward] = {};
    for (int i = 0; i < count; ++i) Note({travel.course, travel.stride + i});
    return true;
  }

  const Bother& bother_;
  const std::span<Course* const> courses_;
  IdVector<LinkId, std::array<Spot, 2>> covers_;  // Forward, and backward.
};

}  // namespace

std::vector<bool> SwapCovers(const Problem& problem, const Bother& bother,
                             std::span<Course* const> courses, bool between_tours) {
  return CoverSwapper(problem, bother, courses).Run(between_tours);
}

}  // namespace linecover
