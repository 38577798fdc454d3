// Plans an edge list from standard input in this process, and prints the steps table.

#include <iostream>
#include <iterator>
#include <memory>
#include <string>
#include <utility>

#include <linecover/core.h>
#include <linecover/export.h>
#include <linecover/import.h>

namespace {

absl::StatusOr<std::string> PlanSteps(const std::string& csv) {
  auto imported = linecover::ImportNetwork({{.name = "edges.csv", .bytes = csv}}, {});
  if (!imported.ok()) return imported.status();
  const auto network = std::make_shared<const linecover::Network>(std::move(imported->network));

  linecover::Request request;
  request.fleet.team_count = 1;
  request.options.time_limit_s = 0.1;
  const auto plan = linecover::PlanMission(network, request);
  if (!plan.ok()) return plan.status();
  return linecover::WriteStepsTable(*plan);
}

}  // namespace

int main() {
  const auto steps = PlanSteps({std::istreambuf_iterator<char>(std::cin), {}});
  if (!steps.ok()) {
    std::cerr << steps.status() << '\n';
    return 1;
  }
  std::cout << *steps;
}
