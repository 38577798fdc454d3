#include "core/mission/skipped_work.h"

#include <algorithm>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/model/team_sites.h"

namespace linecover {
namespace {

Distance SkippedLength(const Job& job, const std::vector<SkippedEdge>& skipped) {
  Distance length;
  for (const SkippedEdge& each : skipped) length += Distance(job.network->edge(each.edge).length);
  return length;
}

// Never "100%" or "0%" of what is not all or nothing.
std::string Percent(Distance part, Distance whole) {
  const double percent = 100 * part.real() / whole.real();
  if (part == whole || part == Distance()) return absl::StrFormat("%.0f%%", percent);
  return absl::StrFormat("%.3g%%", std::min(percent, 99.9));
}

}  // namespace

Distance RequiredLength(const Job& job) {
  Distance length;
  for (EdgeId edge = 0; edge < job.network->edge_count(); ++edge) {
    length += job.roles[edge].side_count() * Distance(job.network->edge(edge).length);
  }
  return length;
}

std::optional<BaseWarning> WarnOfBase(const Problem& problem, const Context& context) {
  const Job& job = problem.job;
  const Distance required = RequiredLength(job);
  const Distance skipped = SkippedLength(job, problem.skipped);
  if (job.under_way || 2 * skipped <= required) return std::nullopt;

  const auto working =
      std::ranges::find_if(job.teams, [](const TeamSpec& team) { return team.robot_count > 0; });
  const Site base = problem.team_sites[working - job.teams.begin()].base;
  const VertexIndex better = NearestInMainZone(problem, base);
  if (better == problem.vertices[base]) return std::nullopt;
  Job moved = job;
  for (TeamSpec& team : moved.teams) {
    team.base = better;
    team.finish = {};
  }
  const absl::StatusOr<std::unique_ptr<Problem>> tried =
      PrepareProblem(std::move(moved), {}, context);
  if (!tried.ok()) return std::nullopt;
  const Distance still = SkippedLength(job, (*tried)->skipped);
  if (2 * still >= skipped) return std::nullopt;

  const Network& network = *job.network;
  BaseWarning warning = {problem.VertexAt(base), better.value(), {}};
  std::string away;
  if (network.frame() != Frame::kUnplaced) {
    away =
        absl::StrFormat(", %.0f m away", DistanceM(network.frame(), network.position(warning.base),
                                                   network.position(warning.better_base)));
  }
  warning.description = absl::StrCat(
      Percent(skipped, required), " of the work is skipped because of the base: from vertex \"",
      network.vertex_name(warning.base),
      "\" no transport robot can both reach and leave the main network. From vertex \"",
      network.vertex_name(warning.better_base), "\"", away, ", ",
      Percent(required - still, required), " can be covered.");
  return warning;
}

absl::Status CheckSkipped(const Job& job, const std::vector<SkippedEdge>& skipped,
                          Distance required, const std::optional<BaseWarning>& warning) {
  const double most = job.options.max_skipped_fraction.value_or(1);
  const Distance length = SkippedLength(job, skipped);
  if (length.real() <= most * required.real() * (1 + 1e-12)) return absl::OkStatus();
  const SkippedEdge& longest = *std::ranges::max_element(
      skipped, {}, [&](const SkippedEdge& each) { return job.network->edge(each.edge).length; });
  return absl::FailedPreconditionError(absl::StrCat(
      Percent(length, required), " of the length to cover is skipped, and ",
      "max_skipped_fraction (--max-skipped) allows ", absl::StrFormat("%g%%", 100 * most), ". ",
      warning ? warning->description
              : absl::StrCat("The longest such edge is \"", job.network->edge_name(longest.edge),
                             "\": ", Describe(longest.reason), ".")));
}

}  // namespace linecover
