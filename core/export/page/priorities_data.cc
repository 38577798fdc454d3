#include "core/export/page/priorities_data.h"

#include <algorithm>
#include <map>
#include <string_view>
#include <utility>
#include <vector>

#include "core/model/job.h"

namespace linecover {
namespace {

constexpr size_t kMostNamesOfPriority = 8;

using LengthsByName = std::map<std::string_view, Length>;

// What a plan covers with one priority.
struct PriorityWork {
  LengthsByName classes;
  LengthsByName streets;
};

std::map<int, PriorityWork> WorkByPriority(const Plan& plan) {
  std::vector<Fault> faults;
  const Job job = ResolveRequest(plan.network, plan.request, faults, NetworkOrigin::kPlan);
  if (!faults.empty() || job.priorities.empty()) return {};
  std::map<int, PriorityWork> work;
  for (const Region& region : plan.regions) {
    for (const EdgeId edge : region.edges) {
      PriorityWork& own = work[job.priorities.levels[job.priorities.LevelOf(edge)].priority];
      const Length length = plan.network->edge(edge).length;
      own.classes[plan.network->road_class(edge)] += length;
      own.streets[plan.network->street_name(edge)] += length;
    }
  }
  return work;
}

// The longest few, and how many there are.
nlohmann::json NamesData(LengthsByName lengths) {
  lengths.erase("");
  std::vector<std::pair<Length, std::string_view>> ranked;
  for (const auto& [name, length] : lengths) ranked.emplace_back(-length, name);
  std::ranges::sort(ranked);
  ranked.resize(std::min(ranked.size(), kMostNamesOfPriority));
  nlohmann::json names = nlohmann::json::array();
  for (const auto& [length, name] : ranked) names.push_back(name);
  return {{"names", names}, {"count", lengths.size()}};
}

}  // namespace

nlohmann::json PrioritiesData(const Plan& plan) {
  nlohmann::json out = nlohmann::json::array();
  if (plan.metrics.priorities.empty()) return out;
  std::map<int, PriorityWork> work = WorkByPriority(plan);
  std::map<std::string_view, int> priorities_of_class;
  for (const auto& [priority, own] : work) {
    for (const auto& [name, length] : own.classes) ++priorities_of_class[name];
  }
  for (const PriorityResult& result : plan.metrics.priorities) {
    PriorityWork& own = work[result.priority];
    // A class that other priorities have too says nothing of this one.
    std::erase_if(own.classes,
                  [&](const auto& each) { return priorities_of_class[each.first] > 1; });
    out.push_back({{"priority", result.priority},
                   {"classes", NamesData(std::move(own.classes))},
                   {"streets", NamesData(std::move(own.streets))},
                   {"lengthM", ToMetres(result.length)},
                   {"coveredByS", result.covered_by_s},
                   {"dueS", result.due_s ? nlohmann::json(*result.due_s) : nlohmann::json()},
                   {"missed", result.missed()}});
  }
  return out;
}

}  // namespace linecover
