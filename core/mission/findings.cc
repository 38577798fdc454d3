#include "core/mission/findings.h"

#include <tuple>

namespace linecover {

Violation Findings::Inner(const char* noun, size_t position) const {
  Violation inner = here_;
  absl::StrAppend(&inner.description, noun, " ", position + 1, ": ");
  return inner;
}

Findings::Place Findings::InTeam(const Plan& plan, int itinerary) {
  const int team = itinerary % plan.team_count();
  const int day = itinerary / plan.team_count();
  Violation inner = Inner(
      (plan.day_count() > 1 ? absl::StrCat("day ", day + 1, ", team") : "team").c_str(), team);
  inner.team = team;
  inner.day = day;
  return {*this, std::move(inner)};
}

Findings::Place Findings::InRegion(const Plan& plan, int region) {
  Violation inner = Inner("region", region);
  inner.region = region;
  inner.team = plan.regions[region].team;
  inner.day = plan.regions[region].day;
  return {*this, std::move(inner)};
}

Findings::Place Findings::InTour(int position, const Tour& tour) {
  Violation inner = Inner("tour", position);
  inner.tour = position;
  inner.robot = tour.robot;
  return {*this, std::move(inner)};
}

Findings::Place Findings::InRobot(int number) {
  Violation inner = Inner("robot", number);
  inner.robot = number;
  return {*this, std::move(inner)};
}

Findings::Place Findings::InDrive(size_t position) { return {*this, Inner("drive", position)}; }

bool Findings::CountAgain(const char* name) {
  const auto place = [](const Violation& each) {
    return std::tie(each.team, each.day, each.region, each.tour, each.robot);
  };
  for (auto each = all_.rbegin(); each != all_.rend() && place(*each) == place(here_); ++each) {
    if (each->rule != name) continue;
    ++each->count;
    return true;
  }
  return false;
}

void Findings::Keep(EdgeId edge, const char* name, const std::string& text) {
  Violation& violation = all_.emplace_back(here_);
  violation.rule = name;
  violation.description += text;
  violation.edge = edge;
}

}  // namespace linecover
