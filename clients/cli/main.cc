// Which commands there are, and which flags each takes.

#include <exception>
#include <iostream>

#include "absl/strings/numbers.h"
#include "clients/cli/command_line.h"
#include "clients/cli/commands.h"
#include "clients/cli/values.h"
#include "core/base/status_macros.h"

namespace linecover::cli {
namespace {

Flag TextFlag(const char* name, const char* value_name, const char* help, std::string& target) {
  return {name, value_name, help, [&target](const std::string& value) {
            target = value;
            return value.empty() ? absl::InvalidArgumentError("is empty") : absl::OkStatus();
          }};
}

Flag Switch(const char* name, const char* help, bool& target) {
  return {name, "", help, [&target](const std::string&) {
            target = true;
            return absl::OkStatus();
          }};
}

Flag ThreadsFlag(int& threads) {
  return {"--threads", "N", "Threads of the private server (default: one on each core)",
          [&threads](const std::string& value) {
            const bool valid = absl::SimpleAtoi(value, &threads) && threads > 0 && threads <= 1024;
            return valid ? absl::OkStatus() : NotA(value, "a number from 1 to 1024");
          }};
}

Flags NotingUse(Flags flags, bool& used) {
  for (Flag& flag : flags) {
    flag.apply = [&used, apply = flag.apply](const std::string& value) {
      used = true;
      return apply(value);
    };
  }
  return flags;
}

std::vector<Command> Commands(Settings& s) {
  const Flag map = TextFlag("MAP", "MAP", "A map file, or a graph id with --server", s.subject);
  const Flag graph = TextFlag("GRAPH", "GRAPH", "A graph id", s.subject);
  const Flag plan = TextFlag("PLAN", "PLAN", "A plan id", s.subject);
  const Flag source =
      TextFlag("SOURCE", "SOURCE", "A plan id with --server, or a map with --from", s.subject);
  const Flag from = TextFlag("--from", "FILE", "The .json that the last stage wrote", s.from);
  const Flag server = TextFlag("--server", "HOST:PORT", "A running linecoverd", s.server);
  const Flag threads = ThreadsFlag(s.threads);
  const Flag json = Switch("--json", "Print JSON in place of the summary", s.json);
  const Flag validate =
      Switch("--validate-only", "List faults and uncoverable edges; plan nothing", s.validate_only);
  const auto writing = [&s](Product product) {
    return FlagGroup{"Files to write", OutputFlags(product, s.outputs)};
  };

  const auto only = [](const Flags& flags) { return std::vector<FlagGroup>{{"Options", flags}}; };
  const FlagGroup reading = {"Reading the map", NotingUse(ImportFlags(s.import), s.import_given)};
  const FlagGroup method = {"Method", OptionsFlags(s.request)};
  const auto planning = [&](const Flags& flags, Product product = Product::kPlan) {
    return std::vector<FlagGroup>{{"Options", flags},
                                  writing(product),
                                  {"Fleet", FleetFlags(s.request)},
                                  {"What to cover, and from where", ScopeFlags(s.request)},
                                  method,
                                  reading};
  };
  const auto run = [&s](decltype(RunPlan)* command) {
    return [&s, command] {
      Connection connection(s);
      return command(s, connection);
    };
  };
  return {
      {"plan", "Plan a whole mission", planning({map, json, validate, server, threads}),
       run(RunPlan)},
      {"convert",
       "Write a map as an edge list or GeoJSON",
       {{"Options", {map, json, server}}, writing(Product::kGraph), reading},
       run(RunConvert)},
      {"partition", "Stage 1: divide a map into regions",
       planning({map, json, server, threads}, Product::kRegions), run(RunPartition)},
      {"tours", "Stage 2: plan the tours of each region",
       planning({source, from, json, server, threads}), run(RunTours)},
      {"assign", "Stage 3: route the teams between the regions",
       planning({source, from, json, server, threads}), run(RunAssign)},
      {"replan",
       "Plan what remains of a stored plan",
       {{"Options", {plan, json, server}},
        writing(Product::kPlan),
        {"Situation", SituationFlags(s.situation)},
        method},
       run(RunReplan)},
      {"get", "Summarise a stored plan", only({plan, json, server}), run(RunGetPlan)},
      {"export",
       "Write a stored plan to files",
       {{"Options", {plan, server}}, writing(Product::kStoredPlan)},
       run(RunExportPlan)},
      {"delete", "Delete a stored plan", only({plan, server}), run(RunDeletePlan)},
      {"graph", "Manage a server's graphs", {}, nullptr},
      {"graph load",
       "Load a map; without --server, only check it",
       {{"Options", {map, json, server}}, reading},
       run(RunLoadGraph)},
      {"graph get", "Describe a graph", only({graph, json, server}), run(RunGetGraph)},
      {"graph list", "Describe every graph", only({json, server}), run(RunListGraphs)},
      {"graph delete", "Delete a graph", only({graph, server}), run(RunDeleteGraph)},
  };
}

}  // namespace
}  // namespace linecover::cli

int main(int argc, char** argv) {
  try {
    linecover::cli::Settings settings;
    return RunCommandLine(linecover::cli::Commands(settings), argc, argv);
  } catch (const std::exception& error) {
    std::cerr << "linecover: " << error.what() << "\n";
    return 1;
  }
}
