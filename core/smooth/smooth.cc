#include "core/smooth/smooth.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "core/smooth/reorder.h"
#include "core/smooth/swap_covers.h"
#include "core/timeline/schedule.h"

namespace linecover {
namespace {

constexpr int kSmoothingRounds = 3;

std::vector<int32_t> CoversOf(std::span<const Step> steps) {
  std::vector<int32_t> covers;
  for (const Step& step : steps) {
    if (step.action == Action::kCover) covers.push_back(NumberOf({step.edge, step.backward}));
  }
  return covers;
}

std::vector<Course*> LooseCourses(const Problem& problem, const Plan* followed,
                                  std::span<Course> courses) {
  absl::flat_hash_set<std::vector<int32_t>> known;
  for (size_t i = 0; followed != nullptr && i < followed->regions.size(); ++i) {
    for (const Tour& tour : followed->regions[i].tours) known.insert(CoversOf(tour.steps));
  }
  std::vector<Course*> loose;
  for (Course& course : courses) {
    if (known.empty() ||
        !known.contains(CoversOf(StepsOf(problem, course.strides, Action::kTravel)))) {
      loose.push_back(&course);
    }
  }
  return loose;
}

// The position of the last cover of each priority that has a deadline, ascending.
std::vector<int> LastCovers(const Problem& problem, const Course& course) {
  std::vector<int> lasts;
  int level = problem.job.priorities.timed_levels();
  for (int i = static_cast<int>(course.strides.size()) - 1; i >= 0 && level > 0; --i) {
    if (!course.strides[i].cover) continue;
    const int own = problem.tasks[TaskOf(VisitOf(problem, course.strides[i]))].level;
    if (own < level) lasts.insert(lasts.begin(), i);
    level = std::min(level, own);
  }
  return lasts;
}

// Those covers keep their times, so only what lies between two of them changes its order.
bool ReorderBetweenLastCovers(const Problem& problem, const Bother& bother, Course& course) {
  std::vector<int> ends = LastCovers(problem, course);
  ends.push_back(static_cast<int>(course.strides.size()));
  bool changed = false;
  int begin = 0;
  for (const int end : ends)
    changed = Reorder(bother, std::exchange(begin, end + 1), end, course) || changed;
  return changed;
}

// Two runs of travel that now follow each other need not be a best path. Taking one is no loss, and
// a re-plan, which knows a tour by its covers, then finds the same way again.
void TakeBestPaths(const Problem& problem, Course& course) {
  std::vector<Stride> best = StridesOver(problem, course, VisitsOf(problem, course.strides));
  if (best == course.strides) return;
  const auto measure = [&](const std::vector<Stride>& strides) {
    Tour tour = {.steps = StepsOf(problem, strides, Action::kTravel)};
    MeasureTour(problem.job, problem.job.teams[course.team], tour, course.before);
    return tour;
  };
  const Tour now = measure(course.strides);
  const Tour then = measure(best);
  // A robot that is back sooner might wait too long.
  if (then.energy <= now.energy && then.duration_s <= now.duration_s &&
      (then.duration_s == now.duration_s || !problem.job.drop_and_collect) &&
      (then.length <= now.length || problem.job.goal.minimises_time())) {
    course.strides = std::move(best);
  }
}

}  // namespace

void Smooth(const Problem& problem, const Smoothing& smoothing, std::span<Course> courses,
            const Context& context) {
  // It knows neither where a drone takes off nor how far a robot may go.
  if (problem.job.costs.airspace || problem.sight) return;
  const Bother bother(problem, context);
  std::vector<Course*> loose = LooseCourses(problem, smoothing.followed, courses);
  const auto swappers = std::stable_partition(
      loose.begin(), loose.end(),
      [&](const Course* course) { return LastCovers(problem, *course).empty(); });
  const int count = static_cast<int>(loose.size());
  std::vector<bool> due(count, true);
  std::vector<char> changed(count);
  for (int round = 1; !context.cancel.stop_requested(); ++round) {
    context.ParallelFor(count, [&](int i) {
      if (due[i] && (ReorderBetweenLastCovers(problem, bother, *loose[i]) || round > 1))
        changed[i] = 1;
    });
    if (round == kSmoothingRounds) break;
    due = SwapCovers(problem, bother, {loose.begin(), swappers}, !smoothing.keeps_regions);
    due.resize(count);
  }
  context.ParallelFor(count, [&](int i) {
    if (changed[i] != 0 && !context.cancel.stop_requested()) TakeBestPaths(problem, *loose[i]);
  });
}

}  // namespace linecover
