#include "clients/cli/print/replan_rows.h"

#include <algorithm>
#include <iterator>
#include <set>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "clients/cli/print/text.h"

namespace linecover::cli {
namespace {

using Names = std::vector<std::string>;

// Such as "robots 1.2, 1.4", or "robots 1.1, ... and 30 more".
std::string Naming(const char* noun, const Names& given) {
  // Each day of a plan may name the same one.
  Names names;
  std::set<std::string> seen;
  std::ranges::copy_if(given, std::back_inserter(names),
                       [&](const std::string& name) { return seen.insert(name).second; });
  constexpr std::ptrdiff_t kMostNamed = 12;
  const std::ptrdiff_t named = std::min(std::ssize(names), kMostNamed);
  const std::ptrdiff_t more = std::ssize(names) - named;
  return absl::StrCat(noun, names.size() == 1 ? " " : "s ",
                      absl::StrJoin(names.begin(), names.begin() + named, ", "),
                      more > 0 ? absl::StrCat(" and ", more, " more") : "");
}

// Such as "1.2", as --lost takes it, or "1.2 at 17" if `start` tells where it is.
std::string PlacedRobot(int team, int robot, const v1::TeamStart& start) {
  const bool listed = robot >= 1 && robot <= start.robots_size();
  const std::string vertex = listed ? start.robots(robot - 1).vertex_id() : "";
  return absl::StrCat(team, ".", robot, vertex.empty() ? "" : " at " + Printable(vertex));
}

}  // namespace

std::string ReplanRows(const v1::Plan& plan) {
  if (plan.itineraries().empty() || !plan.itineraries(0).has_start()) return "";
  Names rerouted;
  Names changed;
  Names lost;
  Names stranded;
  Names cut_off;
  for (const v1::Itinerary& itinerary : plan.itineraries()) {
    const int team = itinerary.team();
    const v1::TeamStart& start = itinerary.start();
    if (start.orders_changed() && !plan.no_carrier()) rerouted.push_back(absl::StrCat(team));
    if (start.cut_off()) cut_off.push_back(absl::StrCat(team));
    for (const int robot : start.changed_robots())
      changed.push_back(absl::StrCat(team, ".", robot));
    if (itinerary.day() > 1) continue;
    for (const int robot : start.lost_robots()) lost.push_back(absl::StrCat(team, ".", robot));
    for (const int robot : start.stranded_robots()) {
      stranded.push_back(PlacedRobot(team, robot, start));
    }
  }
  Names whose;
  if (!changed.empty()) whose.push_back(Naming("robot", changed));
  if (!rerouted.empty()) whose.push_back("the transport of " + Naming("team", rerouted));
  std::string text =
      Row("Orders", whose.empty() ? "unchanged" : "changed for " + absl::StrJoin(whose, "; "));
  if (!lost.empty()) text += Row("Lost", Naming("robot", lost));
  if (!stranded.empty()) text += Row("Stranded", Naming("robot", stranded));
  if (!cut_off.empty()) {
    text += Row("Cut off", Naming("team", cut_off) + ", with no road to the finish");
  }
  return text;
}

}  // namespace linecover::cli
