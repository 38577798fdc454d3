#include "core/export/features.h"

#include <array>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/export/colours.h"
#include "core/export/style.h"
#include "core/model/calendar.h"

namespace linecover {
namespace {

// Gives `feature` the steps of `leg` that do `action`, with a line for each unbroken run.
Feature WithRuns(const Network& network, const PlanLeg& leg, Action action, Feature feature) {
  bool running = false;
  for (const Step& step : leg.steps) {
    const bool continues = std::exchange(running, step.action == action);
    if (!running) continue;
    const Polyline line = LineOf(network, step);
    if (!continues) feature.lines.push_back({line.front()});
    feature.lines.back().insert(feature.lines.back().end(), line.begin() + 1, line.end());
    feature.length += step.length;
  }
  feature.start_s = leg.start_s;
  feature.tour = leg.as_tour;
  return feature;
}

Feature AtVertex(const Network& network, VertexId vertex, Feature feature) {
  feature.point = network.position(vertex);
  feature.id = network.vertex_name(vertex);
  return feature;
}

}  // namespace

absl::Status VisitFeatures(const Plan& plan, Part part, const Excerpt& excerpt,
                           bool regions_under_tours, const Context& context,
                           absl::FunctionRef<void(const Feature&)> visit) {
  const Network& network = *plan.network;
  const std::vector<std::string> colours = ColourRegions(plan);
  const auto robots =
      colours.size() > 1 ? std::vector<std::vector<std::string>>() : ColourRobots(plan);
  const std::optional<Calendar> calendar = Calendar::Of(plan);
  const auto visit_lines = [&](const Feature& feature) {
    if (!feature.lines.empty()) visit(feature);
  };
  for (const int index : excerpt.regions) {
    RETURN_IF_ERROR(context.Check());
    const Region& region = plan.regions[index];
    const Numbers numbers = NumbersOf(plan, index);
    if (!part.only_tours() && (regions_under_tours || plan.stage == Stage::kPartitioned)) {
      Feature feature = {Feature::kRegion, numbers, colours[index].c_str()};
      for (const EdgeId edge : region.edges) feature.lines.push_back(network.Line(edge));
      feature.length = region.length;
      visit_lines(feature);
    }
    visit(AtVertex(network, region.depot, {Feature::kDepot, numbers, colours[index].c_str()}));
  }
  for (const PlanLeg& leg : excerpt.legs) {
    RETURN_IF_ERROR(context.Check());
    const auto visit_runs = [&](Action action, Feature::Kind kind, const char* colour) {
      Feature feature = WithRuns(network, leg, action, {kind, leg, colour});
      if (calendar) {
        feature.start_time = calendar->Local(leg.day_index(), leg.start_s);
        feature.end_time = calendar->Local(leg.day_index(), leg.start_s + leg.duration_s());
      }
      visit_lines(feature);
    };
    if (leg.tour == 0) {
      visit_runs(Action::kDrive, Feature::kDrive, kDriveColour);
      continue;
    }
    const std::string& colour =
        robots.empty() ? colours[leg.region - 1] : robots[std::max(0, leg.team - 1)][leg.robot - 1];
    visit_runs(Action::kTravel, Feature::kTravel, kTravelColour);
    visit_runs(Action::kCover, Feature::kCover, colour.c_str());
  }
  for (const SkippedEdge& skipped : excerpt.skipped) {
    RETURN_IF_ERROR(context.Check());
    visit({.kind = Feature::kSkipped,
           .numbers = {},
           .colour = kSkippedColour,
           .lines = {network.Line(skipped.edge)},
           .length = network.edge(skipped.edge).length,
           .id = network.edge_name(skipped.edge),
           .reason = Describe(skipped.reason)});
  }
  if (part.only_tours()) return absl::OkStatus();
  for (const int team : excerpt.teams) {
    visit(AtVertex(network, plan.teams[team].base,
                   {Feature::kBase, {team % plan.team_count() + 1}, kDriveColour}));
  }
  return absl::OkStatus();
}

const char* NameOf(Feature::Kind kind) {
  static constexpr std::array kNames = {"region",  "cover", "travel", "drive",
                                        "skipped", "depot", "base"};
  return kNames[kind];
}

std::string TitleOf(const Feature& feature) {
  if (feature.kind == Feature::kRegion) return TitleOf(feature.numbers);
  if (feature.kind == Feature::kDrive) return LegTitleOf(feature.numbers);
  if (feature.kind == Feature::kSkipped) {
    return absl::StrCat("Skipped ", std::string(feature.id), ": ", feature.reason);
  }
  return absl::StrCat(feature.tour != nullptr ? LegTitleOf(feature.numbers, feature.tour)
                                              : TitleOf(feature.numbers),
                      ", ", NameOf(feature.kind));
}

std::vector<Property> PropertiesOf(const Feature& feature) {
  std::vector<Property> properties = {{"kind", NameOf(feature.kind)}};
  const auto add = [&](bool applies, const Property& property) {
    if (applies) properties.push_back(property);
  };
  const Numbers& numbers = feature.numbers;
  const bool skipped = feature.kind == Feature::kSkipped;
  add(numbers.day > 0, {"day", numbers.day});
  add(numbers.team > 0, {"team", numbers.team});
  add(numbers.region > 0, {"region", numbers.region});
  add(numbers.robot > 0, {"robot", numbers.robot});
  add(numbers.tour > 0, {"tour", numbers.tour});
  add(!feature.lines.empty(), {"length_m", ToMetres(feature.length)});
  add(numbers.tour > 0 || feature.kind == Feature::kDrive, {"start_s", feature.start_s});
  add(!feature.start_time.empty(), {"start_time", feature.start_time});
  add(!feature.end_time.empty(), {"end_time", feature.end_time});
  if (feature.tour != nullptr) {
    properties.push_back({"start_charge", feature.tour->start_charge});
    properties.push_back({"end_charge", feature.tour->end_charge});
    const bool open = feature.tour->collect_region != kNone;
    add(open, {"collect_region", feature.tour->collect_region + 1});
    add(open || feature.tour->wait_s > 0, {"wait_s", feature.tour->wait_s});
  }
  add(feature.lines.empty(), {"vertex_id", feature.id});
  add(skipped, {"edge_id", feature.id});
  add(skipped, {"reason", feature.reason});
  return properties;
}

std::vector<Polyline> CutAtAntimeridian(Frame frame, const std::vector<Polyline>& lines) {
  if (frame != Frame::kGeographic) return lines;
  std::vector<Polyline> pieces;
  for (const Polyline& line : lines) {
    pieces.push_back({line.front()});
    for (size_t i = 1; i < line.size(); ++i) {
      const Point from = line[i - 1];
      const Point to = line[i];
      if (std::abs(to.x - from.x) > 180) {
        const double side = std::copysign(180, from.x);
        const double width = to.x + 2 * side - from.x;
        const double y = std::lerp(from.y, to.y, width == 0 ? 0 : (side - from.x) / width);
        pieces.back().push_back({side, y});
        pieces.push_back({{-side, y}});
      }
      pieces.back().push_back(to);
    }
  }
  return pieces;
}

}  // namespace linecover
