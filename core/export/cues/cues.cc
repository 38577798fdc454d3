#include "core/export/cues/cues.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "core/export/cues/words.h"
#include "core/timeline/encounters.h"

namespace linecover {
namespace {

// More than these are too much for one line.
constexpr size_t kMostStretches = 8;
constexpr size_t kMostNames = 3;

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
    if (plan_.request.fleet.no_carrier) cues_.back().region = 0;
    if (HasHeights(leg.steps[0]))
      cues_.back().note = SiteInWords(*plan_.network, cues_.back().vertex);
    return std::move(cues_);
  }

  std::vector<Cue> OfDriver(const Itinerary& team) && {
    absl::flat_hash_map<int, std::vector<Cue>> events = EventsOf(team);
    const bool flies = HasHeights(plan_);
    VertexId at = team.base;
    for (size_t i = 0; i < team.regions.size(); ++i) {
      const int index = team.regions[i];
      at = plan_.regions[index].depot;
      AddMoves(team.drives[i].steps, team.drives[i].start_s, index + 1);
      cues_.push_back({Cue::kStop, plan_.regions[index].arrival_s, at, index + 1});
      if (flies) cues_.back().note = SiteInWords(*plan_.network, at);
      if (flies && i == 0)
        absl::StrAppend(&cues_.back().note,
                        "; battery packs for the day: ", BatteryPacksOf(plan_, team));
      AddEvents(std::move(events[index]));
    }
    const Drive& home = team.drives.back();
    AddMoves(home.steps, home.start_s, 0);
    if (team.pause) {
      const auto next =
          std::ranges::upper_bound(cues_, team.pause_start_s + 1e-6, {}, &Cue::start_s);
      cues_.insert(next, CueOfPause(*team.pause, team.pause_start_s));
    }
    cues_.push_back({Cue::kEnd, team.finish_s, home.steps.empty() ? at : home.steps.back().to});
    return std::move(cues_);
  }

 private:
  static Cue CueOfPause(const Step& step, double start_s) {
    const Cue::Kind kind = step.action == Action::kRefill  ? Cue::kRefill
                           : step.action == Action::kBreak ? Cue::kBreak
                                                           : Cue::kWait;
    return {.kind = kind, .start_s = start_s, .vertex = step.from, .wait_s = step.duration_s};
  }
  static Kerb KerbSeen(const Step& step) { return step.backward ? Opposite(step.kerb) : step.kerb; }

  void AddMoves(std::span<const Step> steps, double clock_s, int region) {
    for (size_t i = 0; i < steps.size();) {
      const std::span<const Step> rest = steps.subspan(i);
      if (IsPause(rest[0].action)) {
        cues_.push_back(CueOfPause(rest[0], std::exchange(clock_s, clock_s + rest[0].duration_s)));
        ++i;
        continue;
      }
      size_t count = i > 0 && cues_.back().kind == Cue::kMove ? Extend(rest) : 0;
      if (count == 0) {
        cues_.push_back({.start_s = clock_s,
                         .vertex = rest[0].from,
                         .region = region,
                         .direction = junctions_.DirectionOf(last_, rest[0]),
                         .stretches = {StretchOf(rest.first(1))}});
        count = 1;
      }
      Cue& cue = cues_.back();
      cue.steps = steps.subspan(i - cue.steps.size(), cue.steps.size() + count);
      for (const Step& step : rest.first(count)) clock_s += step.duration_s;
      last_ = &cue.steps.back();
      i += count;
    }
  }

  // Adds stretches to the last line for the first of `steps`. Returns for how many.
  size_t Extend(std::span<const Step> steps) {
    std::vector<CueStretch>& stretches = cues_.back().stretches;
    const auto has_room = [&](size_t more, const CueStretch& last) {
      return stretches.size() + more <= kMostStretches &&
             (last.street == stretches.back().street || cues_.back().streets().size() < kMostNames);
    };
    CueStretch next = StretchOf(steps.first(1));
    next.turns_back = TurnsBack(*last_, steps[0]);
    if (next.turns_back || junctions_.GoesOn(*last_, steps[0])) {
      if (!next.turns_back && IsAlike(*last_, steps[0])) {
        stretches.back().length += next.length;
        return 1;
      }
      if (!has_room(1, next)) return 0;
      stretches.push_back(next);
      return 1;
    }
    const size_t depth = DepthOfSideTrip(steps);
    if (depth == 0) return 0;
    next = StretchOf(steps.subspan(2 * depth, 1));
    if (!has_room(3, next)) return 0;
    stretches.emplace_back(StretchOf(steps.first(depth))).side_trip =
        junctions_.DirectionOf(last_, steps[0]);
    stretches.emplace_back(StretchOf(steps.subspan(depth, depth))).turns_back = true;
    stretches.push_back(next);
    return 2 * depth + 1;
  }

  // How many of `steps` lead into one street, if as many come straight back and the next goes on.
  size_t DepthOfSideTrip(std::span<const Step> steps) const {
    size_t depth = 1;
    while (depth < steps.size() && IsAlike(steps[0], steps[depth]) &&
           junctions_.GoesOn(steps[depth - 1], steps[depth])) {
      ++depth;
    }
    if (2 * depth >= steps.size() || !junctions_.GoesOn(*last_, steps[2 * depth]) ||
        junctions_.DirectionOf(last_, steps[0]).turn == Turn::kUnknown) {
      return 0;
    }
    for (size_t i = 0; i < depth; ++i) {
      if (!TurnsBack(steps[depth - 1 - i], steps[depth + i]) ||
          !IsAlike(steps[depth], steps[depth + i]))
        return 0;
    }
    return depth;
  }

  std::string_view StreetOf(const Step& step) const {
    return step.edge != kNone ? plan_.network->street_name(step.edge) : std::string_view();
  }
  bool IsAlike(const Step& a, const Step& b) const {
    return a.action == b.action && KerbSeen(a) == KerbSeen(b) && StreetOf(a) == StreetOf(b);
  }
  CueStretch StretchOf(std::span<const Step> steps) const {
    CueStretch stretch = {steps[0].action, 0, StreetOf(steps[0])};
    stretch.kerb = KerbSeen(steps[0]);
    for (const Step& step : steps) stretch.length += step.length;
    return stretch;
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
