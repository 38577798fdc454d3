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

size_t StridesBeforeLastCover(const Course& course) {
  size_t count = course.strides.size();
  while (count > 0 && !course.strides[--count].cover) {
  }
  return count;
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
      (then.length <= now.length || problem.job.goal.rewards_balance())) {
    course.strides = std::move(best);
  }
}

}  // namespace

void Smooth(const Problem& problem, const Smoothing& smoothing, std::span<Course> courses,
            const Context& context) {
  const Bother bother(problem, context);
  const std::vector<Course*> loose = LooseCourses(problem, smoothing.followed, courses);
  const int count = static_cast<int>(loose.size());
  std::vector<bool> due(count, true);
  std::vector<char> changed(count);
  for (int round = 1; !context.cancel.stop_requested(); ++round) {
    context.ParallelFor(count, [&](int i) {
      Course& course = *loose[i];
      const size_t free =
          smoothing.keeps_last_covers ? StridesBeforeLastCover(course) : course.strides.size();
      if (due[i] && (Reorder(bother, free, course) || round > 1)) changed[i] = 1;
    });
    if (round == kSmoothingRounds || smoothing.keeps_last_covers) break;
    due = SwapCovers(problem, bother, loose, !smoothing.keeps_regions);
  }
  context.ParallelFor(count, [&](int i) {
    if (changed[i] != 0 && !context.cancel.stop_requested()) TakeBestPaths(problem, *loose[i]);
  });
}

}  // namespace linecover
