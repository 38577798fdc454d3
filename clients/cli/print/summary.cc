#include "clients/cli/print/summary.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/print/replan_rows.h"
#include "clients/cli/print/text.h"

namespace linecover::cli {
namespace {

constexpr int kListed = 8;

std::string AgainstBound(double mission_s, double bound_s) {
  if (IsLoose(mission_s, bound_s))
    return absl::StrCat("; the lower bound of ", Duration(bound_s), " is too loose to judge it by");
  return absl::StrCat(", ", Gap(mission_s, bound_s), " above the lower bound of ",
                      Duration(bound_s));
}

std::string MissionRow(const v1::Plan& plan) {
  const v1::Metrics& metrics = plan.metrics();
  std::string text = Duration(metrics.mission_time_s());
  if (metrics.day_count() > 1) absl::StrAppend(&text, " in ", Count(metrics.day_count(), "day"));
  if (plan.has_base_warning()) {
    // The bound is of what can be covered, so to meet it would be no merit.
    text += ", with most of the work skipped";
  } else if (metrics.lower_bound_s() > 0 && plan.violations().empty()) {
    text += AgainstBound(metrics.mission_time_s(), metrics.lower_bound_s());
  }
  if (plan.start_time().empty()) return Row("Mission", text);
  return Row("Mission", text) + Row("", absl::StrCat("from ", Printable(plan.start_time()), " to ",
                                                     Printable(plan.finish_time())));
}

std::string PriorityRow(const v1::PriorityResult& result) {
  std::string text =
      absl::StrCat(result.priority() > 0 ? absl::StrCat(result.priority()) : "none", ": ",
                   Distance(result.length_m()), ", done after ", Duration(result.done_s()));
  if (result.has_due_s())
    absl::StrAppend(&text, result.missed() ? ", MISSED: due at " : ", due at ",
                    Duration(result.due_s()));
  return Row("Priority", text);
}

std::string TeamRow(const v1::Itinerary& itinerary, bool with_day, bool drives) {
  double driven_m = 0;
  for (const v1::Drive& drive : itinerary.drives()) driven_m += drive.length_m();
  const std::string& finish = itinerary.finish_time();
  const std::string at =
      finish.empty() ? "" : ", at " + Printable(finish.substr(finish.find('T') + 1, 8));
  const std::string stops = absl::StrCat(", ", Count(itinerary.region_numbers_size(), "region"),
                                         ", drives ", Distance(driven_m));
  return Row(absl::StrCat("Team ", itinerary.team()),
             absl::StrCat(with_day ? absl::StrCat("day ", itinerary.day(), ": ") : "",
                          Count(itinerary.robot_count(), "robot"), drives ? stops : "",
                          ", done after ", Duration(itinerary.finish_s()), at));
}

std::string RegionRow(const v1::Region& region) {
  return Row(absl::StrCat("Region ", region.number()),
             absl::StrCat(Count(region.edge_count(), "edge"), ", ", Distance(region.length_m()),
                          ", depot ", Printable(region.depot().vertex_id())));
}

// A row for each of the first items.
template <typename List, typename RowFunction>
std::string Rows(const List& list, int count, RowFunction row) {
  std::string text;
  const int shown = std::min(list.size(), kListed);
  for (int i = 0; i < shown; ++i) text += row(list[i]);
  if (count > shown) text += Row("", absl::StrCat("and ", count - shown, " more"));
  return text;
}

std::string SkippedRow(const v1::SkippedEdge& edge) {
  const char* kerb = edge.kerb() == v1::KERB_LEFT    ? ", left kerb"
                     : edge.kerb() == v1::KERB_RIGHT ? ", right kerb"
                                                     : "";
  return absl::StrCat("  ", Printable(edge.edge_id()), kerb, ": ", Printable(edge.description()),
                      "\n");
}

const char* Ending(v1::StopReason reason) {
  switch (reason) {
    case v1::STOP_REASON_LIMIT:
      return "; the search used its limit";
    case v1::STOP_REASON_OPTIMAL:
      return "; the search reached the bound";
    case v1::STOP_REASON_CONVERGED:
      return "; the search stopped improving";
    case v1::STOP_REASON_INTERRUPTED:
      return "; the search was cut short";
    default:
      return "";
  }
}

}  // namespace

std::string Describe(const v1::Graph& graph) {
  std::string text = Count(graph.edge_count(), "edge");
  if (graph.oneway_edge_count() > 0) {
    absl::StrAppend(&text, " (", graph.oneway_edge_count(), " one-way)");
  }
  absl::StrAppend(&text, ", ", Distance(graph.length_m()));
  if (graph.required_length_m() != graph.length_m()) {
    absl::StrAppend(&text, " (", Distance(graph.required_length_m()), " required)");
  }
  return absl::StrCat(
      text, ", ", Count(graph.component_count(), "component"),
      graph.road_length_m() > 0 ? ", and " + Distance(graph.road_length_m()) + " of roads" : "");
}

std::string Describe(const v1::Progress& progress) {
  return absl::StrCat("best ", Duration(progress.mission_time_s()), ", ",
                      IsLoose(progress.mission_time_s(), progress.lower_bound_s())
                          ? "far"
                          : Gap(progress.mission_time_s(), progress.lower_bound_s()),
                      " above the bound");
}

std::string GraphLine(const v1::Graph& graph) {
  const std::string names = absl::StrJoin(graph.names(), ", ");
  return absl::StrCat(Printable(graph.id()), "  ", Describe(graph),
                      names.empty() ? "" : ", named " + Printable(names), "\n");
}

std::string Summarise(const v1::Plan& plan) {
  const v1::Metrics& metrics = plan.metrics();
  const bool complete = plan.stage() == v1::STAGE_COMPLETE;
  std::string text = complete ? MissionRow(plan) : "";
  if (!plan.no_carrier()) {
    text += Row("Regions", absl::StrCat(metrics.region_count(), ", whose lengths vary by ",
                                        Percent(metrics.region_rsd()), " (RSD)"));
  }
  if (plan.stage() != v1::STAGE_PARTITIONED) {
    text +=
        Row("Tours", absl::StrCat(metrics.tour_count(), ", ", Distance(metrics.total_distance_m()),
                                  " in all, longest ", Distance(metrics.longest_tour_m()),
                                  ", utilisation ", Percent(metrics.utilisation())));
  }
  if (metrics.open_tour_count() > 0) {
    text += Row("Open", absl::StrCat(Count(metrics.open_tour_count(), "tour"),
                                     " collected at a later stop, after a wait of at most ",
                                     Duration(metrics.longest_wait_s())));
  }
  const auto team_row = [&](const v1::Itinerary& itinerary) {
    return TeamRow(itinerary, metrics.day_count() > 1, !plan.no_carrier());
  };
  text += complete ? Rows(plan.itineraries(), plan.itineraries_size(), team_row)
                   : Rows(plan.regions(), metrics.region_count(), RegionRow);
  for (const v1::PriorityResult& result : metrics.priorities()) text += PriorityRow(result);
  if (const double old_m = metrics.kept_length_m() + metrics.moved_length_m(); old_m > 0) {
    text += Row("Kept", absl::StrCat(Percent(metrics.kept_length_m() / old_m), " of the work; ",
                                     Distance(metrics.moved_length_m()), " go to another robot"));
  }
  if (metrics.overlap() > 0)
    text += Row("Overlap", Percent(metrics.overlap()) + " of the junctions are shared by robots");
  text += ReplanRows(plan);
  double planning_s = 0;
  for (const v1::Timing& timing : plan.timings()) planning_s += timing.duration_s();
  return text +
         Row("Planned", absl::StrFormat("in %.2f s%s", planning_s, Ending(plan.stop_reason())));
}

std::string ViolationRows(const v1::Plan& plan) {
  if (plan.violations().empty()) return Row("Rules", "none is broken");
  return Rows(plan.violations(), plan.violations_size(), [](const v1::Violation& violation) {
    return Row("Broken",
               absl::StrCat(Printable(violation.rule()), ": ", Printable(violation.description()),
                            violation.count() > 1 && violation.rule() != "uncovered"
                                ? absl::StrCat(" (", violation.count(), " times)")
                                : ""));
  });
}

std::string Summarise(const v1::ServiceTotals& totals) {
  const double all_m =
      totals.served_m() + totals.partly_m() + totals.missed_m() + totals.skipped_m();
  std::string text;
  for (const auto& [name, metres] : {std::pair("Served", totals.served_m()),
                                     {"Partly", totals.partly_m()},
                                     {"Missed", totals.missed_m()},
                                     {"Skipped", totals.skipped_m()}})
    text +=
        Row(name, absl::StrCat(Distance(metres), ", ", Percent(all_m > 0 ? metres / all_m : 0)));
  if (totals.outside_window_m() == 0) return text;
  return text + Row("Window", Distance(totals.outside_window_m()) + " were served outside theirs");
}

std::string Summarise(const v1::Review& review) {
  if (review.skipped_edge_count() == 0) return Row("Valid", "and every edge can be covered");
  std::string text = Row(
      "Valid", absl::StrCat("but no plan can cover ", Count(review.skipped_edge_count(), "edge"),
                            " (", Distance(review.skipped_length_m()), "):"));
  for (const v1::SkippedEdge& edge : review.skipped_edges()) text += SkippedRow(edge);
  return text;
}

std::string RequestWarnings(const google::protobuf::RepeatedPtrField<std::string>& warnings) {
  std::string text;
  for (const std::string& warning : warnings)
    absl::StrAppend(&text, "warning: ", Printable(warning), "\n");
  return text;
}

std::string BaseAlert(const v1::BaseWarning& warning) {
  if (warning.description().empty()) return "";
  std::string text = absl::StrCat("warning: ", Printable(warning.description()), "\n");
  if (const std::string& better = warning.better_base_vertex_id(); !better.empty()) {
    absl::StrAppend(&text, "  Plan with --base ", Printable(VertexArgument(better)), " instead.\n");
  }
  return text;
}

std::string SkippedWarning(const v1::Plan& plan) {
  const int count = plan.metrics().skipped_edge_count();
  if (count == 0) return "";
  std::string text = absl::StrCat("warning: ", Count(count, "edge"), " (",
                                  Distance(plan.metrics().skipped_length_m()), ") skipped:\n");
  const int shown = std::min(plan.skipped_edges_size(), kListed);
  for (int i = 0; i < shown; ++i) text += SkippedRow(plan.skipped_edges(i));
  if (count > shown) {
    absl::StrAppend(&text, "  and ", count - shown, " more; --out FILE.json lists them all\n");
  }
  return text;
}

}  // namespace linecover::cli
