#pragma once

#include <string>

#include "clients/cli/commands/comparison.h"
#include "clients/cli/flags/import_flags.h"
#include "clients/cli/flags/output_flags.h"
#include "clients/cli/flags/plan_flags.h"
#include "clients/cli/flags/request_flags.h"
#include "clients/cli/flags/server_flags.h"

namespace linecover::cli {

// All that the command line said.
struct Settings {
  std::string subject;  // A map's path, a graph's id or name, or a plan's id.
  ServerSettings server;
  ImportSettings import;
  bool import_given = false;  // Whether any flag for reading a map was used.
  RequestSettings request;
  v1::Situation situation;
  v1::Routes routes;
  PlanSettings plans;
  std::string patch;  // The path of a PatchGraphRequest in JSON.
  CompareSettings compare;
  std::string from;  // The path of an earlier stage's plan.
  OutputSettings outputs;
  bool validate_only = false;
  bool json = false;
};

}  // namespace linecover::cli
