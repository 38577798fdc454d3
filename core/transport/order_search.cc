#include <algorithm>
#include <limits>

#include "core/transport/routing.h"

namespace linecover {
namespace {

constexpr int kEnd = RoutingProblem::kEnd;
constexpr int kMaxPasses = 30;
constexpr double kLeastGainS = 1e-6;
constexpr int64_t kMovesPerPoll = 100'000;
// What a second counts for in a team that ends early, against one in a team that ends at the mean.
constexpr double kEarlyWeight = 0.1;

class OrderSearch {
 public:
  OrderSearch(const RoutingProblem& routing, double softness_s, Assignment& assignment,
              const Context& context)
      : routing_(routing),
        softness_s_(std::max(softness_s, 1e-6)),
        assignment_(assignment),
        context_(context) {
    for (int team = 0; team < routing.team_count(); ++team) {
      seconds_.push_back(routing.TeamSeconds(team, assignment[team]));
    }
  }

  int64_t Run() {
    const int teams = routing_.team_count();
    for (int pass = 0; pass < kMaxPasses; ++pass) {
      mean_s_ = 0;
      for (const double seconds : seconds_) {
        if (seconds < RoutingProblem::kForbiddenS) mean_s_ += seconds / teams;
      }
      changed_ = false;
      for (int a = 0; a < teams; ++a) {
        Reverse(a);
        Relocate(a);
        for (int b = 0; b < teams; ++b) {
          if (a != b) Exchange(a, b);
        }
      }
      if (!changed_) break;
    }
    return tried_;
  }

 private:
  // Where a region goes into an order, and the seconds that it adds.
  struct Slot {
    int position = 0;
    double seconds = std::numeric_limits<double>::infinity();
  };

  int At(int team, int position) const {
    return position >= 0 && position < std::ssize(assignment_[team]) ? assignment_[team][position]
                                                                     : kEnd;
  }

  // Reads the clock only after many moves.
  bool Stopped() {
    if (tried_ < next_poll_) return false;
    if (context_.stopped()) return true;
    next_poll_ = tried_ + kMovesPerPoll;
    return false;
  }

  double Weigh(double seconds) const {
    if (routing_.minimises_total()) return seconds;
    const double late = std::max(0.0, seconds - mean_s_ + softness_s_);
    return kEarlyWeight * seconds + late * late / (2 * softness_s_);
  }

  double Detour(int team, int before, int region, int after) const {
    return routing_.StaySeconds(team, region) + routing_.DriveSeconds(team, before, region) +
           routing_.DriveSeconds(team, region, after) - routing_.DriveSeconds(team, before, after);
  }

  // The best place for `region` in a team's order, as if the region at `without` were gone.
  Slot BestSlot(int team, int region, int without) {
    Slot best;
    const int size = static_cast<int>(assignment_[team].size());
    for (int i = 0; i <= size; ++i) {
      if (i == without + 1 && without != kNone) continue;
      const double seconds =
          Detour(team, At(team, i - 1), region, At(team, i == without ? i + 1 : i));
      if (seconds < best.seconds) best = {without != kNone && i > without ? i - 1 : i, seconds};
    }
    tried_ += size + 1;
    return best;
  }

  double Saving(int team, int position) const {
    return Detour(team, At(team, position - 1), At(team, position), At(team, position + 1));
  }

  void Put(int team, int without, int region, Slot slot) {
    std::vector<int>& order = assignment_[team];
    if (without != kNone) order.erase(order.begin() + without);
    if (region != kEnd) order.insert(order.begin() + slot.position, region);
    seconds_[team] = routing_.TeamSeconds(team, order);
    changed_ = true;
  }

  void Relocate(int team) {
    for (int i = 0; i < std::ssize(assignment_[team]) && !Stopped(); ++i) {
      const Slot slot = BestSlot(team, At(team, i), i);
      if (slot.seconds < Saving(team, i) - kLeastGainS) Put(team, i, At(team, i), slot);
    }
  }

  void Reverse(int team) {
    std::vector<int>& order = assignment_[team];
    const auto drive = [&](int from, int to) {
      return routing_.DriveSeconds(team, At(team, from), At(team, to));
    };
    for (int i = 0; i < std::ssize(order) && !Stopped(); ++i) {
      double inside = 0;
      for (int j = i + 1; j < std::ssize(order); ++j, ++tried_) {
        inside += drive(j, j - 1) - drive(j - 1, j);
        if (inside + drive(i - 1, j) + drive(i, j + 1) >=
            drive(i - 1, i) + drive(j, j + 1) - kLeastGainS)
          continue;
        std::reverse(order.begin() + i, order.begin() + j + 1);
        Put(team, kNone, kEnd, {});
        break;
      }
    }
  }

  bool Gains(int a, double a_change, int b, double b_change) const {
    const double before = Weigh(seconds_[a]) + Weigh(seconds_[b]);
    return Weigh(seconds_[a] + a_change) + Weigh(seconds_[b] + b_change) < before * (1 - 1e-12);
  }

  // Moves regions from team `a` to team `b`, alone or for one of b's next to where they fit.
  void Exchange(int a, int b) {
    for (int i = 0; i < std::ssize(assignment_[a]) && !Stopped(); ++i) {
      const int region = At(a, i);
      const double saving = Saving(a, i);
      const Slot slot = BestSlot(b, region, kNone);
      if (Gains(a, -saving, b, slot.seconds)) {
        Put(a, i, kEnd, {});
        Put(b, kNone, region, slot);
        continue;
      }
      const int last = std::min<int>(slot.position + 2, assignment_[b].size());
      for (int j = std::max(0, slot.position - 2); j < last; ++j) {
        const int other = At(b, j);
        const Slot in_a = BestSlot(a, other, i);
        const Slot in_b = BestSlot(b, region, j);
        if (!Gains(a, in_a.seconds - saving, b, in_b.seconds - Saving(b, j))) continue;
        Put(a, i, other, in_a);
        Put(b, j, region, in_b);
        break;
      }
    }
  }

  const RoutingProblem& routing_;
  const double softness_s_;
  Assignment& assignment_;
  const Context& context_;
  std::vector<double> seconds_;
  double mean_s_ = 0;
  bool changed_ = false;
  int64_t tried_ = 1;
  int64_t next_poll_ = kMovesPerPoll;
};

}  // namespace

int64_t ImproveAssignment(const RoutingProblem& routing, double softness_s, Assignment& assignment,
                          const Context& context) {
  return OrderSearch(routing, softness_s, assignment, context).Run();
}

}  // namespace linecover
