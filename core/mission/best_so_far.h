#pragma once

#include <functional>
#include <mutex>
#include <optional>

#include "core/model/job.h"
#include "core/model/plan.h"

namespace linecover {

// Lets a search outlive its process. One thread takes the best plan from here while others search,
// and a later attempt at the same request goes on from that plan. Safe to share between threads.
class BestSoFar {
 public:
  // Makes the plan. That takes time, so it waits until the plan is wanted.
  using Maker = std::function<std::optional<Plan>()>;

  // `earlier` may be null, and must outlive it. `spent_s` is taken off the time limit.
  BestSoFar(const Plan* earlier, double spent_s) : earlier_(earlier), spent_s_(spent_s) {}

  const Plan* earlier() const { return earlier_; }
  double spent_s() const { return spent_s_; }

  // The best plan, if it is better than the last that was taken, and than the earlier one.
  std::optional<Plan> Take();

  // For the search.

  void Offer(Maker make);
  // Forgets the last offer, and waits for it if it is being made.
  void Withdraw();

 private:
  const Plan* const earlier_;
  const double spent_s_;
  std::mutex making_;
  std::mutex offering_;
  Maker offer_;
};

Score ScoreOf(const Job& job, const Plan& plan);

// Whether `a` covers more than `b`, or misses its due times by less, or is better by `margin`, as a
// share.
bool IsBetter(const Job& job, const Plan& a, const Plan& b, double margin = 0);

// `plan`, or the earlier attempt's in its place if that is better by `margin`.
Plan OrEarlier(const Job& job, const BestSoFar* best, Plan plan, double margin = 0);

}  // namespace linecover
