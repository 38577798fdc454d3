#include "core/mission/recipes.h"

#include <algorithm>
#include <cmath>

#include "core/base/random.h"
#include "core/transport/stop_order.h"

namespace linecover {
namespace {

// Whether each team makes one stop, and a robot could get from the base to any task and back in the
// mission's time. Then it may pay not to drive at all.
bool MayStayAtBase(const Problem& problem, const Incumbent& first) {
  if (!problem.job.goal.minimises_time()) return true;
  if (std::ranges::any_of(first.mission(),
                          [](const DraftItinerary& team) { return team.regions.size() > 1; }))
    return false;
  Distance farthest;
  for (const Task& task : problem.tasks)
    farthest = std::max(
        farthest, StraightDrive(problem, problem.team_sites[0].base, problem.links[task.link].a));
  return !problem.job.HasUniformTeams() ||
         problem.job.teams[0].RobotTime(Weight(farthest.count())) < first.score().mission;
}

}  // namespace

std::vector<Recipe> RecipesFor(const SearchSpace& space, const Incumbent& first, bool valleys,
                               const Recipe& usual) {
  const Problem& problem = space.problem();
  const Job& job = problem.job;
  const Tuning& tuning = space.tuning();
  const bool fixed = job.depot_rule == DepotRule::kFixed;
  if (problem.tasks.empty() || (fixed && !job.spreads_work())) return {};

  // Where tours have to share their ways out, as in valleys, a walk is no guide to regions.
  std::vector<Cutting> cuttings = {{valleys ? Cut::kStreets : Cut::kWalk}};
  if (!fixed && MayStayAtBase(problem, first)) cuttings.push_back({Cut::kAtBase});
  if (!job.options.region_count) {
    // Two cuts of a city can differ by a percent.
    for (const int extra : {-1, 0, 1, 0}) cuttings.push_back({cuttings[0].cut, extra});
    if (valleys) cuttings.back().cut = Cut::kWalk;
    cuttings.resize(kCuttings);
  }

  // Closed tours cannot fetch robots that are out, and a sweep is far from a mission in which no
  // robot waits.
  const bool days = LastDayOf(problem, first.mission()) > 0;
  const bool sweeps =
      job.drop_and_collect && (job.teams[0].max_wait > Seconds(0) ||
                               std::ranges::any_of(job.starts, &TeamAtStart::has_robots_out));
  const auto count = static_cast<size_t>(std::max(1.0, tuning.most_entrants - 1));
  Random random(job.options.seed);
  std::vector<Recipe> recipes(count, usual);
  for (size_t i = 0; i < count; ++i) {
    Recipe& recipe = recipes[i];
    recipe.cutting = cuttings[i % cuttings.size()];
    recipe.sweeps = sweeps;
    recipe.pooled = fixed && !job.options.region_count && job.HasUniformTeams() && i % 3 != 2;
    // Due times that the first mission misses may yet be met in no order.
    if (first.score().late > Seconds(0) && !usual.in_order) recipe.in_order = i % 4 != 2;
    if (!days) continue;
    recipe.sharing.pace = std::lerp(tuning.least_pace, 1.0, random.Unit());
    recipe.sharing.last_day_near = i % 3 != 1;
  }
  return recipes;
}

std::vector<Recipe> StartsWorthBuilding(const SearchSpace& space,
                                        const std::vector<Recipe>& recipes, const Recipe& usual) {
  std::vector<Recipe> worthy;
  const auto add = [&](auto differs) {
    const auto found = std::ranges::find_if(recipes, differs);
    if (found == recipes.end()) return;
    Recipe& recipe = worthy.emplace_back(usual);
    recipe.cutting.cut = found->cutting.cut;
    recipe.in_order = found->in_order;
  };
  add([&](const Recipe& recipe) { return recipe.in_order != usual.in_order; });
  // On a large map that takes too long.
  if (space.problem().task_count() < space.tuning().small_job)
    add([](const Recipe& recipe) { return recipe.cutting.cut == Cut::kStreets; });
  add([](const Recipe& recipe) { return recipe.cutting.cut == Cut::kAtBase; });
  return worthy;
}

}  // namespace linecover
