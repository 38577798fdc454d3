#include "core/export/cues/cue.h"

namespace linecover {

Length Cue::length() const {
  Length sum = 0;
  for (const CueStretch& stretch : stretches) sum += stretch.length;
  return sum;
}

std::vector<std::string_view> Cue::streets() const {
  std::vector<std::string_view> names;
  for (size_t i = 0; i < stretches.size(); i += stretches[i].side_trip ? 2 : 1) {
    if (!stretches[i].side_trip && (names.empty() || names.back() != stretches[i].street))
      names.push_back(stretches[i].street);
  }
  return names;
}

std::vector<CueSheet> SheetsOf(const Plan& plan, Part part) {
  std::vector<CueSheet> sheets;
  const Itinerary* driver = nullptr;
  for (const PlanLeg& leg : LegsOf(plan, part)) {
    if (leg.team > 0 && !part.only_tours() && !plan.request.fleet.no_carrier) {
      const Itinerary* own = &plan.teams[leg.day_index() * plan.team_count() + leg.team - 1];
      if (std::exchange(driver, own) != own)
        sheets.push_back({{.team = leg.team, .day = leg.day}, own});
    }
    if (leg.tour > 0) sheets.push_back({leg, nullptr, leg});
  }
  return sheets;
}

}  // namespace linecover
