// Between two visits to one site, a tour runs a loop. That can be run backward, or be cut out and
// run from any other site that it shares with the rest. Every order of a tour's strides can be
// reached so. A gap is the place before the stride with its number.

#include "core/smooth/reorder.h"

#include <algorithm>
#include <optional>

#include "absl/container/flat_hash_map.h"

namespace linecover {
namespace {

constexpr int kWindow = 1024;

// What some turns ask, or a change in that.
struct Toll {
  int bother = 0;
  Duration delay = {};
  bool forbidden = false;

  friend Toll operator+(Toll a, Toll b) {
    return {a.bother + b.bother, a.delay + b.delay, a.forbidden || b.forbidden};
  }
  friend Toll operator-(Toll a, Toll b) { return a + Toll{-b.bother, -b.delay, b.forbidden}; }
  bool gains() const { return bother < 0 && delay == Duration() && !forbidden; }
};

// The strides on both sides of a gap. Either is null at an end of the tour.
struct Joint {
  const Stride* last;
  const Stride* next;
};

class Reorderer {
 public:
  // Changes only what lies between the gaps `first` and `last`.
  Reorderer(const Bother& bother, std::vector<Stride>& strides, int first, int last)
      : bother_(bother), strides_(strides), first_(first), last_(last) {}

  bool Run() && {
    // For as long as this takes, the window's strides number their sites densely.
    const std::span<Stride> window(&strides_[first_], last_ - first_);
    absl::flat_hash_map<Site, Site> numbers(window.size());
    std::vector<Site> sites;
    for (Stride& stride : window) {
      for (Site* site : {&stride.from, &stride.to}) {
        const auto [known, added] = numbers.try_emplace(*site, sites.size());
        if (added) sites.push_back(*site);
        *site = known->second;
      }
    }
    latest_.resize(sites.size());
    const bool changed = Descend();
    for (Stride& stride : window) {
      for (Site* site : {&stride.from, &stride.to}) *site = sites[*site];
    }
    return changed;
  }

 private:
  struct Gap {
    int again = 0;     // The next gap at its site, round in a circle.
    int stubborn = 0;  // How many of the strides and turns before it cannot be reversed.
    bool stubborn_turn = false;
  };

  bool Descend() {
    Index();
    bool changed = false;
    for (int gap = first_, quiet = 0; quiet < last_ - first_;) {
      if (Improve(gap)) {
        Index();
        changed = true;
        quiet = 0;
        continue;
      }
      ++quiet;
      if (++gap == last_) gap = first_;
    }
    return changed;
  }

  Gap& At(int gap) { return gaps_[gap - first_]; }
  Joint JointAt(int gap) const {
    return {gap > 0 ? &strides_[gap - 1] : nullptr,
            gap < std::ssize(strides_) ? &strides_[gap] : nullptr};
  }

  Toll TollOf(const Stride* last, const Stride* next) const {
    if (last == nullptr || next == nullptr) return {};
    const Duration delay = bother_.has_delays() ? bother_.Delay(*last, *next) : Duration();
    return {bother_.Between(*last, *next), delay, delay == Bother::kForbidden};
  }
  Toll TollOf(Joint joint) const { return TollOf(joint.last, joint.next); }
  // Of running, at `outer`, the loop that starts and ends at `inner`.
  Toll TollOfLoop(Joint outer, Joint inner, bool backward) const {
    if (!backward) return TollOf(outer.last, inner.next) + TollOf(inner.last, outer.next);
    const Stride first = inner.last->Reversed();
    const Stride last = inner.next->Reversed();
    return TollOf(outer.last, &first) + TollOf(&last, outer.next);
  }
  bool IsStubborn(Joint joint) const {
    if (!bother_.has_delays() || joint.last == nullptr || joint.next == nullptr) return false;
    const Duration delay = bother_.Delay(joint.next->Reversed(), joint.last->Reversed());
    return delay == Bother::kForbidden || delay != bother_.Delay(*joint.last, *joint.next);
  }

  void Index() {
    gaps_.resize(last_ - first_ + 1);
    std::ranges::fill(latest_, kNone);
    int stubborn = 0;
    for (int gap = first_; gap <= last_; ++gap) {
      At(gap) = {gap, stubborn, IsStubborn(JointAt(gap))};
      const Site site = gap < last_ ? strides_[gap].from : strides_[gap - 1].to;
      const int latest = std::exchange(latest_[site], gap);
      if (latest != kNone) std::swap(At(gap).again, At(latest).again);
      if (gap < last_) stubborn += At(gap).stubborn_turn + !bother_.CanReverse(strides_[gap]);
    }
  }

  // Tries each loop that starts at `begin`.
  bool Improve(int begin) {
    for (int end = At(begin).again; end > begin; end = At(end).again) {
      const Joint outer = {JointAt(begin).last, JointAt(end).next};
      const Joint inner = {&strides_[end - 1], &strides_[begin]};
      const Toll now = TollOfLoop(outer, inner, false);
      const bool reversible = At(end).stubborn == At(begin).stubborn + At(begin).stubborn_turn;
      if (reversible && (TollOfLoop(outer, inner, true) - now).gains()) {
        Reverse(begin, end);
        return true;
      }
      const Toll cut = TollOf(outer) + TollOf(inner) - now;
      if (cut.bother < 0 && MoveLoop(begin, end, cut, reversible && !IsStubborn(inner)))
        return true;
    }
    return false;
  }

  // Runs a loop from the best other place, if that gains with what `cut` does.
  bool MoveLoop(int begin, int end, Toll cut, bool reversible) {
    struct Choice {
      int inside, outside;
      bool backward;
    };
    std::optional<Choice> best;
    int least = 0;
    for (int inside = begin; inside < end; ++inside) {
      const Joint inner = {&strides_[(inside == begin ? end : inside) - 1], &strides_[inside]};
      for (int outside = At(inside).again; outside != inside; outside = At(outside).again) {
        if (outside > begin && outside <= end) continue;
        const Joint outer = {JointAt(outside).last, JointAt(outside == begin ? end : outside).next};
        const Toll apart = cut - TollOf(outer) - TollOf(inner);
        for (const bool backward : {false, true}) {
          if (backward && !reversible) continue;
          const Toll change = apart + TollOfLoop(outer, inner, backward);
          if (!change.gains() || change.bother >= least) continue;
          least = change.bother;
          best = {inside, outside, backward};
        }
      }
    }
    if (!best) return false;
    const auto at = [&](int gap) { return strides_.begin() + gap; };
    std::rotate(at(begin), at(best->inside), at(end));
    if (best->backward) Reverse(begin, end);
    if (best->outside <= begin) {
      std::rotate(at(best->outside), at(begin), at(end));
    } else {
      std::rotate(at(begin), at(end), at(best->outside));
    }
    return true;
  }

  void Reverse(int begin, int end) {
    std::reverse(strides_.begin() + begin, strides_.begin() + end);
    for (int i = begin; i < end; ++i) strides_[i] = strides_[i].Reversed();
  }

  const Bother& bother_;
  std::vector<Stride>& strides_;
  const int first_;
  const int last_;
  std::vector<Gap> gaps_;
  IdVector<Site, int> latest_;  // The last gap at each site.
};

}  // namespace

bool Reorder(const Bother& bother, int begin, int end, Course& course) {
  bool changed = false;
  for (int first = std::max(begin, course.resumed ? 1 : 0); first < end; first += kWindow / 2) {
    const int last = std::min(end, first + kWindow);
    changed = Reorderer(bother, course.strides, first, last).Run() || changed;
    if (last == end) break;
  }
  return changed;
}

}  // namespace linecover
