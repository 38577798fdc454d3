// Which commands there are, and which flags each takes.

#include <algorithm>
#include <cstdlib>
#include <exception>
#include <iostream>

#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/command_line.h"
#include "clients/cli/print/text.h"

namespace linecover::cli {
namespace {

constexpr char kEpilogue[] = R"(Examples:
  linecover plan city.osm.pbf --teams 3 --range 20km --out plan.html
  linecover compare city.osm.pbf --teams 1-6 --target 4h
  linecover help plan

Exit codes:
  0  Success, also when Ctrl-C kept the best plan
  1  A refusal or a failure
  2  A wrong command line
  3  The server is down, busy or too slow; a later try may work
  4  The server refused the token, or this call with it)";

Flags Without(Flags flags, const std::vector<std::string>& names) {
  std::erase_if(flags, [&](const Flag& flag) { return std::ranges::count(names, flag.name) > 0; });
  return flags;
}

Flags Only(Flags flags, const std::vector<std::string>& names) {
  std::erase_if(flags, [&](const Flag& flag) { return std::ranges::count(names, flag.name) == 0; });
  return flags;
}

std::function<ExitCode()> Running(decltype(RunPlan)* command, const Settings& settings) {
  return [command, &settings] {
    Console console(settings.json);
    Connection connection(settings, console);
    return console.Conclude(connection.Explain(command({settings, console, connection})));
  };
}

std::vector<Command> Commands(Settings& s) {
  const Flag map =
      TextFlag("MAP", "MAP", "A map file, or a graph's id or name with --server", s.subject);
  const Flag graph = TextFlag("GRAPH", "GRAPH", "A graph's id or name", s.subject);
  const Flag plan = TextFlag("PLAN", "PLAN", "A plan's id", s.subject);
  const Flag source =
      TextFlag("SOURCE", "SOURCE", "A plan's id with --server, or a map with --from", s.subject);
  const Flag from = TextFlag("--from", "FILE", "The .json that the last stage wrote", s.from);
  const Flag validate =
      Switch("--validate-only", "List faults and uncoverable edges; plan nothing", s.validate_only);

  const auto options = [&s](Flags flags) {
    flags.push_back(Switch("--json", "Print JSON in place of text", s.json));
    return FlagGroup{"Options", flags};
  };
  const auto writing = [&s](Product product) {
    return FlagGroup{"Files to write", OutputFlags(product, s.outputs)};
  };
  const FlagGroup fleet = {"Fleet", FleetFlags(s.request)};
  const FlagGroup scope = {"What to cover, and from where", ScopeFlags(s.request)};
  const FlagGroup method = {"Method", OptionsFlags(s.request)};
  const FlagGroup reading = {"Reading the map", NotingUse(ImportFlags(s.import), s.import_given)};
  const FlagGroup server = {"Server", ServerFlags(s.server, /*plans=*/false)};
  const FlagGroup any_server = {"Server", ServerFlags(s.server, /*plans=*/true)};
  const auto keeping = [&s](bool may_detach) {
    return FlagGroup{"On a running server", TagFlags(s.plans, may_detach)};
  };
  const auto planning = [&](const Flags& flags, Product product,
                            bool may_detach = false) -> std::vector<FlagGroup> {
    return {options(flags), writing(product), fleet,      scope,
            method,         reading,          any_server, keeping(may_detach)};
  };

  return {
      {"plan",
       "Plan a whole mission; Ctrl-C keeps the best plan so far",
       {"plan city.osm.pbf --out plan.html --out steps.csv",
        "plan city.osm.pbf --teams 3 --robots 4 --range 20km --charge-time 2h",
        "plan lines.geojson --drones --base 24.94,60.17 --time-limit 1m --out plan.gpx",
        "plan porto --server planner:50051 --tls --token-file token --json"},
       planning({map, validate}, Product::kPlan, /*may_detach=*/true),
       Running(RunPlan, s)},
      {"compare",
       "Tabulate mission time against fleet size",
       {"compare city.osm.pbf --teams 1-4 --robots 3,5",
        "compare city.osm.pbf --teams 2 --robots 2-12:2 --target 4h --out plan.html"},
       {options({map}),
        {"Fleets to compare", CompareFlags(s.compare)},
        writing(Product::kPlan),
        {"Every fleet", Without(fleet.second, {"--teams", "--robots", "--team"})},
        scope,
        method,
        reading,
        any_server},
       Running(RunCompare, s)},
      {"convert",
       "Write a map as an edge list or GeoJSON",
       {"convert city.osm.pbf --profile cycle --out edges.csv"},
       {options({map}), writing(Product::kGraph), reading, any_server},
       Running(RunConvert, s)},
      {"partition",
       "Stage 1: divide a map into regions",
       {"partition town.csv --regions 4 --out regions.json --out regions.geojson"},
       planning({map}, Product::kRegions),
       Running(RunPartition, s)},
      {"tours",
       "Stage 2: plan the tours of each region",
       {"tours town.csv --from regions.json --out tours.json", "tours PLAN --server planner:50051"},
       planning({source, from}, Product::kPlan),
       Running(RunTours, s)},
      {"assign",
       "Stage 3: route the teams between the regions",
       {"assign town.csv --from tours.json --out steps.csv", "assign PLAN --server planner:50051"},
       planning({source, from}, Product::kPlan),
       Running(RunAssign, s)},
      {"replan",
       "Plan what remains of a stored plan",
       {"replan PLAN --server planner:50051 --elapsed 2h --lost 1.3@90m --out rest.csv",
        "replan PLAN --server planner:50051 --elapsed 2h --robot 2.1:at=24.94,60.17,charge=40%"},
       {options({plan}),
        writing(Product::kPlan),
        {"Situation", SituationFlags(s.situation)},
        method,
        server,
        keeping(/*may_detach=*/true)},
       Running(RunReplan, s)},
      {"score",
       "Measure given routes, and list the rules that they break",
       {"score city.osm.pbf --routes steps.csv --range 20km",
        "score city.osm.pbf --routes today.gpkg --no-carrier --base yard --out today.html"},
       {options({map, RoutesFlag(s.routes)}),
        writing(Product::kPlan),
        fleet,
        {scope.first, Without(scope.second, {"--keep"})},
        {"Method", Only(method.second, {"--objective"})},
        reading,
        any_server,
        keeping(/*may_detach=*/false)},
       Running(RunScore, s)},
      {"audit",
       "Tell from tracks which of a plan's passes were served",
       {"audit PLAN --server planner:50051 --done-track day.csv --out service.csv --out "
        "service.html"},
       {options({plan}),
        {"Tracks", Only(SituationFlags(s.situation), {"--done-track", "--track-tolerance"})},
        writing(Product::kAudit),
        server},
       Running(RunAudit, s)},
      {"wait",
       "Wait for a detached plan",
       {"wait PLAN --server planner:50051 --out plan.html"},
       {options({plan}), writing(Product::kStoredPlan), server},
       Running(RunWait, s)},
      {"cancel",
       "End a plan's search, and keep its best plan",
       {"cancel PLAN --server planner:50051"},
       {options({plan}), server},
       Running(RunCancel, s)},
      {"list",
       "List stored and running plans, the newest first",
       {"list --server planner:50051 --label depot=north --since 24h"},
       {options({}), {"Which plans", FilterFlags(s.plans)}, server},
       Running(RunListPlans, s)},
      {"extend",
       "Keep a stored plan for longer",
       {"extend PLAN --server planner:50051 --ttl 720h"},
       {options({plan, TtlFlag(s.plans)}), server},
       Running(RunExtend, s)},
      {"get",
       "Summarise a stored plan",
       {"get PLAN --server planner:50051"},
       {options({plan}), server},
       Running(RunGetPlan, s)},
      {"export",
       "Write a stored plan to files",
       {"export PLAN --server planner:50051 --out plan.html",
        "export PLAN --server planner:50051 --team 1 --robot 2 --out robot.gpx"},
       {options({plan}), writing(Product::kStoredPlan), server},
       Running(RunExportPlan, s)},
      {"delete",
       "Delete a stored plan",
       {"delete PLAN --server planner:50051"},
       {options({plan}), server},
       Running(RunDeletePlan, s)},
      {"graph", "Manage a server's graphs", {"graph list --server planner:50051"}, {}, nullptr},
      {"graph load",
       "Load a map; without --server, only check it",
       {"graph load city.osm.pbf --server planner:50051"},
       {options({map}), reading, server},
       Running(RunLoadGraph, s)},
      {"graph patch",
       "Make a graph with some edges added, removed or changed",
       {"graph patch porto --server planner:50051 --patch roadworks.json"},
       {options({graph, TextFlag("--patch", "FILE", "A PatchGraphRequest in JSON", s.patch)}),
        server},
       Running(RunPatchGraph, s)},
      {"graph get",
       "Describe a graph",
       {"graph get porto --server planner:50051"},
       {options({graph}), server},
       Running(RunGetGraph, s)},
      {"graph list",
       "Describe every graph",
       {"graph list --server planner:50051 --json"},
       {options({}), server},
       Running(RunListGraphs, s)},
      {"graph delete",
       "Delete a graph",
       {"graph delete GRAPH --server planner:50051"},
       {options({graph}), server},
       Running(RunDeleteGraph, s)},
  };
}

}  // namespace
}  // namespace linecover::cli

int main(int argc, char** argv) {
  namespace cli = linecover::cli;
  // gRPC's own log would repeat each error, less clearly.
  setenv("GRPC_VERBOSITY", "NONE", /*replace=*/0);
  try {
    cli::Settings settings;
    return cli::RunCommandLine(cli::Commands(settings), cli::kEpilogue, argc, argv);
  } catch (const std::exception& error) {
    std::cerr << cli::ErrorLines(error.what());
    return cli::kFailed;
  }
}
