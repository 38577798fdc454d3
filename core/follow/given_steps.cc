#include <algorithm>
#include <map>
#include <tuple>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "core/follow/given_legs.h"

namespace linecover {
namespace {

class StepReader {
 public:
  explicit StepReader(const RouteReading& reading)
      : reading_(reading), job_(reading.job), network_(*job_.network) {
    for (EdgeId id = 0; reading.lenient && id < network_.edge_count(); ++id) {
      for (const bool backward : {false, true})
        by_ends_.try_emplace({network_.tail({id, backward}), network_.head({id, backward})}, id);
    }
  }

  std::vector<GivenLeg> Run(const std::vector<GivenStep>& rows) && {
    constexpr size_t kMostFaults = 20;
    size_t unknown = 0;
    for (size_t i = 0; i < rows.size() && reading_.faults.size() < kMostFaults; ++i) {
      const GivenStep& row = rows[i];
      std::string fault = FaultOfNumbers(row);
      if (fault.empty()) {
        fault = Add(row, LegFor(row));
        unknown += !fault.empty() && row.action == Action::kCover ? 1 : 0;
        if (reading_.lenient) continue;
      }
      if (fault.empty()) continue;
      reading_.faults.push_back(
          row.line > 0
              ? Fault{reading_.field + ".files", absl::StrCat("line ", row.line, ": ", fault)}
              : Fault{absl::StrCat(reading_.field, ".steps[", i, "]"), fault});
    }
    if (reading_.lenient && unknown > 0) {
      reading_.warnings.push_back(absl::StrCat(reading_.field, ": ", unknown,
                                               " of the covers are of edges that this map lacks"));
    }
    std::erase_if(legs_, [](const GivenLeg& leg) { return leg.steps.empty(); });
    TurnLoops(job_, legs_);
    return std::move(legs_);
  }

 private:
  std::string FaultOfNumbers(const GivenStep& row) const {
    const int most_days = kMaxTeamDays / static_cast<int>(job_.teams.size());
    for (const auto& [name, value, most] :
         {std::tuple<const char*, double, double>("team", row.team, kMaxTeams),
          {"robot", row.robot, kMaxRobots},
          {"region", row.region, 1e9},
          {"tour", row.tour, 1e9},
          {"day", row.day, most_days},
          {"start_s", row.start_s.value_or(0), 1e12},
          {"duration_s", row.duration_s.value_or(0), 1e12}}) {
      if (!(value >= 0 && value <= most))
        return absl::StrCat(name, " ", OutOfRange(value, 0, most));
    }
    if (reading_.lenient) return "";
    if (row.day > 1 && !job_.has_shift()) return "is on a later day, which needs shift_s (--shift)";
    if (row.action == Action::kDrive && job_.no_carrier)
      return "is a drive, and there is no carrier";
    return "";
  }

  GivenLeg& LegFor(const GivenStep& row) {
    const bool rests = row.action == Action::kBreak && row.robot == 0 && !job_.no_carrier;
    const bool drives = row.action == Action::kDrive;
    const GivenLeg leg = {std::max(0, row.team - 1), std::max(0, row.day - 1),
                          rests || drives ? kNone : std::max(0, row.robot - 1), row.region - 1,
                          row.tour - 1};
    // Without their numbers, a tour ends at a refill, and a drive where any tour's row comes.
    int& run = runs_[{leg.team, leg.day, leg.robot}];
    if (rests || (row.action == Action::kRefill && leg.tour == kNone)) ++run;
    if (leg.robot != kNone && leg.region == kNone) ++runs_[{leg.team, leg.day, kNone}];
    const auto [entry, is_new] =
        known_.try_emplace({leg.team, leg.day, leg.robot, leg.region, leg.tour, run}, legs_.size());
    if (rests) ++run;
    return is_new ? legs_.emplace_back(leg) : legs_[entry->second];
  }

  // Returns what is wrong with it.
  std::string Add(const GivenStep& row, GivenLeg& leg) const {
    const VertexId at = leg.steps.empty() ? kNone : leg.steps.back().to;
    const VertexId from = network_.FindVertex(row.from_vertex_id).value_or(kNone);
    const VertexId to = network_.FindVertex(row.to_vertex_id).value_or(kNone);
    for (const auto& [vertex, id] :
         {std::pair(from, &row.from_vertex_id), {to, &row.to_vertex_id}}) {
      if (vertex == kNone && !id->empty() && !reading_.lenient)
        return absl::StrCat("no vertex has the id \"", id->substr(0, 100), "\"");
    }
    const size_t before = leg.steps.size();
    if (IsPause(row.action)) {
      if (std::max(from, at) == kNone) return "needs the vertex where it pauses";
      // A wait is the gap between two steps.
      if (row.action == Action::kWait) return "";
      leg.steps.push_back(Step::Pause(row.action, from != kNone ? from : at, 0));
    } else if (row.edge_id.empty()) {
      if (row.action == Action::kCover || network_.frame() == Frame::kUnplaced || to == kNone ||
          std::max(from, at) == kNone)
        return "needs an edge_id";
      leg.steps.push_back({kNone, from != kNone ? from : at, to, false, row.action});
    } else if (!AddAlongEdge(row, from, to, at, leg.steps)) {
      return absl::StrCat("no edge has the id \"", row.edge_id.substr(0, 100), "\"");
    }
    leg.times.resize(leg.steps.size());
    leg.times[before] = {row.start_s,
                         leg.steps.size() == before + 1 ? row.duration_s : std::nullopt};
    return "";
  }

  bool AddAlongEdge(const GivenStep& row, VertexId from, VertexId to, VertexId at,
                    std::vector<Step>& steps) const {
    const auto add = [&](EdgeId first, EdgeId last, bool backward) {
      for (EdgeId i = 0; i <= last - first; ++i) {
        const Pass pass = {backward ? last - i : first + i, backward};
        steps.push_back(
            {pass.edge, network_.tail(pass), network_.head(pass), backward, row.action});
        steps.back().kerb = row.action == Action::kCover ? row.kerb : Kerb::kNone;
      }
      return true;
    };
    const auto add_between = [&](EdgeId first, EdgeId last, VertexId start, VertexId end) {
      const std::array ends = {network_.edge(first).source, network_.edge(last).target};
      for (const bool backward : {false, true}) {
        if ((start == kNone || start == ends[backward]) && (end == kNone || end == ends[!backward]))
          return add(first, last, backward);
      }
      return false;
    };
    // It is over the whole of a line that was cut, or over one of its pieces.
    const EdgeId first = network_.FindEdge(row.edge_id).value_or(kNone);
    EdgeId last = first;
    while (first != kNone && last + 1 < network_.edge_count() &&
           network_.edge_name(last + 1) == row.edge_id)
      ++last;
    const VertexId start = from == kNone && to == kNone ? at : from;
    if (first != kNone && add_between(first, last, start, to)) return true;
    for (EdgeId id = first; first != last && id <= last; ++id) {
      if (add_between(id, id, start, to)) return true;
    }
    // Another copy of a map may number its edges anew, or its vertices.
    if (const auto found = by_ends_.find({from, to}); found != by_ends_.end())
      return add_between(found->second, found->second, from, to);
    if (first == kNone) return false;
    if (reading_.lenient || from == kNone || to == kNone)
      return add_between(first, last, at, kNone) || add(first, last, false);
    steps.push_back({first, from, to, from == network_.edge(first).target, row.action});
    return true;
  }

  const RouteReading& reading_;
  const Job& job_;
  const Network& network_;
  absl::flat_hash_map<std::pair<VertexId, VertexId>, EdgeId> by_ends_;
  std::map<std::array<int, 3>, int> runs_;
  std::map<std::array<int, 6>, size_t> known_;
  std::vector<GivenLeg> legs_;
};

}  // namespace

std::vector<GivenLeg> LegsOfSteps(const std::vector<GivenStep>& steps,
                                  const RouteReading& reading) {
  return StepReader(reading).Run(steps);
}

}  // namespace linecover
