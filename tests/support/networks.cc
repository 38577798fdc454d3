#include "tests/support/networks.h"

#include <algorithm>
#include <cstdlib>
#include <functional>
#include <limits>
#include <stdexcept>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/tours/circuit.h"
#include "tools/town.h"

namespace linecover {
namespace {

template <typename T>
T Must(absl::StatusOr<T> result) {
  if (!result.ok()) throw std::runtime_error(result.status().ToString());
  return *std::move(result);
}

}  // namespace

SharedNetwork MakeNetwork(const std::vector<Street>& streets, const std::vector<Point>& positions) {
  return MakeNetwork(streets, positions, {});
}

SharedNetwork MakeNetwork(const std::vector<Street>& streets, const std::vector<Point>& positions,
                          const RoadRules& rules) {
  NetworkBuilder builder(positions.empty() ? Frame::kUnplaced : Frame::kPlanar);
  const auto vertex = [&](int number) {
    return Must(
        builder.AddVertex(std::to_string(number), positions.empty() ? Point() : positions[number]));
  };
  for (const Street& street : streets) {
    Must(builder.AddEdge({street.name, vertex(street.from), vertex(street.to), street.length_m,
                          street.demand, street.required, street.oneway, street.transport,
                          street.effort, street.road_class, street.shape, "", street.priority, "",
                          street.kind, street.rules}));
  }
  absl::Status status;
  for (const Ban& ban : rules.bans) {
    status.Update(builder.AddRestriction({{ban.streets.begin(), ban.streets.end() - 1},
                                          vertex(ban.via),
                                          {ban.streets.back()},
                                          ban.only,
                                          ban.robots}));
  }
  for (const auto& [number, robots] : rules.barriers)
    status.Update(builder.AddBarrier(vertex(number), robots));
  if (!status.ok()) throw std::runtime_error(status.ToString());
  return std::make_shared<const Network>(Must(std::move(builder).Build()));
}

SharedNetwork OnTerrain(const SharedNetwork& network,
                        const std::function<double(Point)>& height_at) {
  Terrain terrain = {{-1000, -1000}, {20, 20}, 151, 151, {}, "a test's datum"};
  for (int row = 0; row < terrain.rows; ++row) {
    for (int column = 0; column < terrain.columns; ++column)
      terrain.cells.push_back(
          Terrain::CellOf(height_at({20.0 * column - 1000, 20.0 * row - 1000})));
  }
  return std::make_shared<const Network>(Network(*network).WithTerrain(std::move(terrain)));
}

RoadRules RandomRules(const std::vector<Street>& streets, int count, int longest, Random& random) {
  const auto robots = [&] {
    return random.Chance(0.7) ? Robots::kAll : static_cast<Robots>(random.Between(1, 2));
  };
  RoadRules rules;
  for (int left = random.Between(0, count); left > 0; --left) {
    const EdgeId first = random.Below(streets.size());
    int at = random.Chance(0.5) ? streets[first].to : streets[first].from;
    if (random.Chance(0.15)) {
      rules.barriers.emplace_back(at, robots());
      continue;
    }
    Ban& ban = rules.bans.emplace_back(Ban{at, {first}, robots(), random.Chance(0.2)});
    for (const int length = random.Between(2, longest); std::ssize(ban.streets) < length;) {
      const EdgeId next = random.Below(streets.size());
      if (streets[next].from != at && streets[next].to != at) continue;
      ban.streets.push_back(next);
      at = streets[next].from + streets[next].to - at;
    }
  }
  return rules;
}

std::unique_ptr<SearchSpace> SpaceOf(const Problem& problem) {
  auto space = std::make_unique<SearchSpace>(problem, Tuning());
  space->Prepare({});
  return space;
}

Starts FirstMissions(const SearchSpace& space, const Recipe& recipe) {
  return BuildStarts(space, Mission(space.problem().team_count()), recipe, {}).value();
}

DraftTour TourOver(const Problem& problem, Site depot, const std::vector<Visit>& visits) {
  std::vector<DraftTour> tours;
  const Circuit circuit = MeasureCircuit(problem, depot, visits, Energy::Unlimited());
  circuit.AddTours(0, circuit.size(), tours);
  return tours.at(0);
}

std::vector<Street> RandomStreets(int vertex_count, int extra, Random& random) {
  std::vector<Street> streets;
  for (int i = 1; i < vertex_count + extra; ++i) {
    const int from = i < vertex_count ? i : random.Below(vertex_count);
    streets.push_back({absl::StrCat("e", i), from, random.Below(std::min(i, vertex_count)),
                       random.Chance(0.08) ? 0.0 : random.Between(1, 400)});
  }
  return streets;
}

SharedNetwork Star(const std::vector<double>& lengths_m) {
  std::vector<Street> spokes;
  spokes.reserve(lengths_m.size());
  for (int i = 0; i < std::ssize(lengths_m); ++i) {
    spokes.push_back({std::string(1, static_cast<char>('a' + i)), 1, i + 2, lengths_m[i]});
  }
  return MakeNetwork(spokes);
}

SharedNetwork Town(double length_km, bool oneway_streets) {
  return std::make_shared<const Network>(Must(GenerateTown({length_km, 1, oneway_streets})));
}

Request OneRobot() {
  Request request = Quick();
  request.fleet.team_count = request.fleet.robot_count = 1;
  request.fleet.range_m = std::numeric_limits<double>::infinity();
  request.fleet.base = "1";
  return request;
}

Request Quick(int64_t work_budget) {
  Request request;
  request.options.work_budget = work_budget;
  return request;
}

int FirstPropertyCase() {
  const char* seed = std::getenv("LINECOVER_PROPERTY_SEED");
  return seed != nullptr ? std::stoi(seed) : 0;
}

int PropertyCases() {
  const char* count = std::getenv("LINECOVER_PROPERTY_CASES");
  return count != nullptr ? std::atoi(count) : 400;
}

Plan MustPlan(const SharedNetwork& network, const Request& request, const Context& context) {
  return Must(PlanMission(network, request, context));
}

std::unique_ptr<const Problem> MustPrepare(const SharedNetwork& network, const Request& request) {
  std::vector<Fault> faults;
  Job job = ResolveRequest(network, request, faults);
  if (!faults.empty()) throw std::runtime_error(ToStatus(faults).ToString());
  return Must(PrepareProblem(std::move(job), {}, {}));
}

std::vector<double> TourLengths(const Plan& plan) {
  std::vector<double> lengths;
  for (const Region& region : plan.regions) {
    for (const Tour& tour : region.tours) lengths.push_back(ToMetres(tour.length));
  }
  std::sort(lengths.begin(), lengths.end(), std::greater());
  return lengths;
}

std::vector<std::string> Skipped(const Plan& plan) {
  std::vector<std::string> lines;
  lines.reserve(plan.skipped.size());
  for (const SkippedEdge& skipped : plan.skipped) {
    lines.push_back(
        absl::StrCat(plan.network->edge_name(skipped.edge), ": ", Describe(skipped.reason)));
  }
  return lines;
}

std::vector<std::string> FaultFields(const absl::Status& status) {
  std::vector<std::string> fields;
  for (const Fault& fault : FaultsOf(status)) fields.push_back(fault.field);
  return fields;
}

int CountSteps(const Plan& plan, const std::string& edge, Action action) {
  int count = 0;
  for (const Region& region : plan.regions) {
    for (const Tour& tour : region.tours) {
      for (const Step& step : tour.steps) {
        if (step.action == action && step.edge != kNone &&
            plan.network->edge_name(step.edge) == edge)
          ++count;
      }
    }
  }
  return count;
}

std::string Transcript(const Plan& plan) {
  std::string text;
  const auto write = [&](const std::vector<Step>& steps) {
    for (const Step& step : steps)
      absl::StrAppend(&text, " ", step.edge, step.action == Action::kCover ? "=" : ">", step.to);
  };
  for (const Itinerary& team : plan.teams) {
    text += "\nteam";
    for (const Drive& drive : team.drives) write(drive.steps);
    for (const int region : team.regions) {
      for (const Tour& tour : plan.regions[region].tours) {
        absl::StrAppend(&text, "\nrobot ", tour.robot);
        write(tour.steps);
      }
    }
  }
  return text;
}

}  // namespace linecover
