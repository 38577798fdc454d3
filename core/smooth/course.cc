#include "core/smooth/course.h"

namespace linecover {
namespace {

Stride StrideAlong(const Problem& problem, LinkId id, bool backward, bool cover) {
  const Link& link = problem.links[id];
  return {id, link.tail(backward), link.head(backward), backward, cover};
}

}  // namespace

std::vector<Stride> StridesOver(const Problem& problem, const Course& course,
                                std::span<const Visit> visits) {
  const auto workspace = problem.workspaces.Borrow();
  std::vector<Stride> strides;
  const auto travel = [&](Node from, Node to) {
    if (from == to) return;
    if (problem.robots.straight())
      return strides.push_back({LinkId(), problem.SiteOf(from), problem.SiteOf(to)});
    workspace->hop.From(problem.robots, from);
    AddStrides(problem, workspace->hop.TagsTo(to), strides);
  };
  Node at = course.start;
  for (const Visit visit : visits) {
    travel(at, problem.services[visit].from);
    strides.push_back(
        StrideAlong(problem, problem.tasks[TaskOf(visit)].link, IsBackward(visit), true));
    at = problem.services[visit].to;
  }
  travel(at, course.end);
  return strides;
}

void AddStrides(const Problem& problem, std::span<const int32_t> tags,
                std::vector<Stride>& strides) {
  for (const int32_t tag : tags)
    strides.push_back(StrideAlong(problem, LinkId(tag / 2), tag % 2 == 1, false));
}

Visit VisitOf(const Problem& problem, const Stride& stride) {
  for (const TaskId task : problem.links[stride.link].tasks()) {
    if (const Visit visit = VisitOf(task, stride.backward); problem.Allowed(visit)) return visit;
  }
  return {};
}

std::vector<Visit> VisitsOf(const Problem& problem, std::span<const Stride> strides) {
  std::vector<Visit> visits;
  for (const Stride& stride : strides) {
    if (stride.cover) visits.push_back(VisitOf(problem, stride));
  }
  return visits;
}

std::vector<Step> StepsOf(const Problem& problem, std::span<const Stride> strides, Action moving) {
  const Network& network = *problem.job.network;
  size_t count = 0;
  for (const Stride& stride : strides)
    count += stride.link == kNone ? 1 : problem.links[stride.link].legs.size();
  std::vector<Step> steps;
  steps.reserve(count);
  for (const Stride& stride : strides) {
    const Action action = stride.cover ? Action::kCover : moving;
    if (stride.link == kNone) {
      steps.push_back({.from = problem.VertexAt(stride.from),
                       .to = problem.VertexAt(stride.to),
                       .action = action});
      continue;
    }
    const std::vector<Leg>& legs = problem.links[stride.link].legs;
    for (size_t i = 0; i < legs.size(); ++i) {
      const Pass pass = (stride.backward ? legs[legs.size() - 1 - i].Reversed() : legs[i]).pass();
      steps.push_back({pass.edge, network.tail(pass), network.head(pass), pass.backward, action});
    }
  }
  return steps;
}

}  // namespace linecover
