#include "core/export/legs.h"

namespace linecover {
namespace {

void AddTours(const Plan& plan, int region, int team_number, std::vector<Leg>& legs) {
  int number = 0;
  for (const Tour& tour : plan.regions[region].tours) {
    legs.push_back({team_number, region + 1, tour.robot + 1, ++number, tour.start_s, tour.steps});
  }
}

}  // namespace

std::vector<Leg> LegsOf(const Plan& plan) {
  std::vector<Leg> legs;
  if (plan.stage != Stage::kComplete) {
    for (int region = 0; region < std::ssize(plan.regions); ++region) {
      AddTours(plan, region, 0, legs);
    }
  }
  int team = 0;
  for (const Itinerary& itinerary : plan.teams) {
    ++team;
    for (size_t i = 0; i < itinerary.drives.size(); ++i) {
      const Drive& drive = itinerary.drives[i];
      const bool home = i >= itinerary.regions.size();
      legs.push_back({team, home ? 0 : itinerary.regions[i] + 1, 0, 0, drive.start_s, drive.steps});
      if (!home) AddTours(plan, itinerary.regions[i], team, legs);
    }
  }
  std::erase_if(legs, [](const Leg& leg) { return leg.steps.empty(); });
  return legs;
}

std::vector<Point> LineOf(const Network& network, const Step& step) {
  if (step.edge != kNone) return network.Line(step.edge, step.backward);
  return {network.position(step.from), network.position(step.to)};
}

absl::Status RequireSteps(const Plan& plan) {
  if (plan.stage != Stage::kPartitioned) return absl::OkStatus();
  return absl::FailedPreconditionError("the plan has only regions: plan its tours to get steps");
}

absl::Status RequireCoordinates(const Network& network) {
  if (network.frame() != Frame::kUnplaced) return absl::OkStatus();
  return absl::FailedPreconditionError("the graph has no coordinates, so it has no geometry");
}

}  // namespace linecover
