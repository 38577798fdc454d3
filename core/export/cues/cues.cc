#include "core/export/cues/cues.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "absl/container/flat_hash_map.h"

namespace linecover {
namespace {

// More than these are too much for one line.
constexpr size_t kMostStretches = 6;

class CueWriter {
 public:
  CueWriter(const Plan& plan, const Junctions& junctions) : plan_(plan), junctions_(junctions) {}

  std::vector<Cue> OfTour(const PlanLeg& leg) && {
    const Tour& tour = *leg.as_tour;
    AddMoves(leg.steps, leg.start_s, leg.region);
    cues_.push_back({.kind = Cue::kEnd,
                     .start_s = leg.start_s + leg.duration_s(),
                     .vertex = leg.steps.back().to,
                     .region = tour.collect_region != kNone ? tour.collect_region + 1 : leg.region,
                     .wait_s = tour.wait_s});
    return std::move(cues_);
  }

  std::vector<Cue> OfDriver(const Itinerary& team) && {
    absl::flat_hash_map<int, std::vector<Cue>> events = EventsOf(team);
    VertexId at = team.base;
    for (size_t i = 0; i < team.regions.size(); ++i) {
      const int index = team.regions[i];
      at = plan_.regions[index].depot;
      AddMoves(team.drives[i].steps, team.drives[i].start_s, index + 1);
      cues_.push_back({Cue::kStop, plan_.regions[index].arrival_s, at, index + 1});
      AddEvents(std::move(events[index]));
    }
    const Drive& home = team.drives.back();
    AddMoves(home.steps, home.start_s, 0);
    cues_.push_back({Cue::kEnd, team.finish_s, home.steps.empty() ? at : home.steps.back().to});
    return std::move(cues_);
  }

 private:
  void AddMoves(std::span<const Step> steps, double clock_s, int region) {
    for (const Step& step : steps) {
      const bool first = &step == steps.data();
      const bool turns_back = !first && TurnsBack(*last_, step);
      const bool switches = turns_back || (!first && last_->action != step.action);
      if (first || !(turns_back || junctions_.GoesOn(*last_, step)) ||
          (switches && cues_.back().stretches.size() == kMostStretches)) {
        cues_.push_back({.start_s = clock_s,
                         .vertex = step.from,
                         .region = region,
                         .direction = junctions_.DirectionOf(last_, step),
                         .street = step.edge != kNone ? plan_.network->street_name(step.edge)
                                                      : std::string_view(),
                         .steps = {&step, 0},
                         .stretches = {{step.action}}});
      } else if (switches) {
        cues_.back().stretches.push_back({step.action, 0, turns_back});
      }
      Cue& cue = cues_.back();
      cue.steps = {cue.steps.data(), cue.steps.size() + 1};
      cue.stretches.back().length += step.length;
      clock_s += step.duration_s;
      last_ = &step;
    }
  }

  // Each drop and collect by itself, by the position of its region.
  absl::flat_hash_map<int, std::vector<Cue>> EventsOf(const Itinerary& team) const {
    absl::flat_hash_map<int, std::vector<Cue>> events;
    for (const int index : team.regions) {
      Numbers numbers = NumbersOf(plan_, index);
      const auto add = [&](Cue::Kind kind, double time_s, int at) {
        events[at].push_back({.kind = kind,
                              .start_s = time_s,
                              .vertex = plan_.regions[at].depot,
                              .region = at + 1,
                              .tours = {numbers}});
      };
      for (const Tour& tour : plan_.regions[index].tours) {
        ++numbers.tour;
        numbers.robot = tour.robot + 1;
        if (!tour.resumed) add(Cue::kDrop, tour.start_s, index);
        add(Cue::kCollect, tour.start_s + tour.duration_s + tour.wait_s,
            tour.collect_region != kNone ? tour.collect_region : index);
      }
    }
    return events;
  }

  // Drops at one moment are one line. So are collects in a row, at the time of the last.
  void AddEvents(std::vector<Cue> events) {
    std::ranges::stable_sort(events, {}, [](const Cue& event) {
      return std::pair(Thousandths(event.start_s), event.kind == Cue::kDrop);
    });
    for (Cue& event : events) {
      Cue& last = cues_.back();
      if (last.kind != event.kind ||
          (event.kind == Cue::kDrop && event.start_s > last.start_s + 1e-3)) {
        cues_.push_back(std::move(event));
        continue;
      }
      last.start_s = event.start_s;
      last.tours.insert(
          std::ranges::upper_bound(last.tours, event.tours[0].robot, {}, &Numbers::robot),
          event.tours[0]);
    }
  }

  const Plan& plan_;
  const Junctions& junctions_;
  const Step* last_ = nullptr;
  std::vector<Cue> cues_;
};

}  // namespace

std::vector<Cue> CuesOf(const Plan& plan, const Junctions& junctions, const CueSheet& sheet) {
  return sheet.driver != nullptr ? CueWriter(plan, junctions).OfDriver(*sheet.driver)
                                 : CueWriter(plan, junctions).OfTour(sheet.tour);
}

}  // namespace linecover
