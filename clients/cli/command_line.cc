#include "clients/cli/command_line.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <iostream>

#include "absl/strings/str_split.h"
#include "clients/cli/request_flags.h"
#include "clients/cli/summary.h"

namespace linecover::cli {
namespace {

void PrintError(const std::string& message) {
  for (const absl::string_view line : absl::StrSplit(message, '\n')) {
    std::cerr << "linecover: " << Printable(std::string(line)) << "\n";
  }
}

CLI::Option* AddFlag(const Flag& flag, CLI::App& app) {
  const auto apply = [&flag](const std::string& value) {
    const absl::Status status = flag.apply(value);
    if (!status.ok()) throw CLI::ValidationError(flag.name, std::string(status.message()));
  };
  if (flag.value_name.empty()) {
    return app.add_flag_callback(
        flag.name, [apply] { apply("true"); }, flag.help);
  }
  const CLI::callback_t apply_each = [apply](const CLI::results_t& values) {
    for (const std::string& value : values) apply(value);
    return true;
  };
  CLI::Option* option = app.add_option(flag.name, apply_each, flag.help);
  if (!flag.name.starts_with('-')) return option->required();
  if (flag.repeatable) option->take_all();
  return option->type_name(flag.value_name);
}

}  // namespace

int RunCommandLine(const std::vector<Command>& commands, int argc, char** argv) {
  CLI::App app("Plans how teams of robots cover the lines of a network.", "linecover");
  app.set_version_flag("--version", "linecover " LINECOVER_VERSION);
  app.get_formatter()->column_width(32);
  app.require_subcommand(0, 1);
  const Command* chosen = nullptr;
  for (const Command& command : commands) {
    const std::vector<std::string> words = absl::StrSplit(command.name, ' ');
    CLI::App& parent = words.size() > 1 ? *app.get_subcommand(words[0]) : app;
    CLI::App& sub = *parent.add_subcommand(words.back(), command.help);
    for (const auto& [heading, flags] : command.flags) {
      for (const Flag& flag : flags) AddFlag(flag, sub)->group(heading);
    }
    if (command.run) sub.callback([&] { chosen = &command; });
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    PrintError(error.what());
    return 2;
  }
  if (chosen == nullptr) {
    std::cerr << app.help();
    return 2;
  }
  absl::Status status = chosen->run();
  if (status.ok() && !std::cout.flush()) status = absl::DataLossError("cannot write the output");
  if (!status.ok()) PrintError(WithFlagNames(std::string(status.message())));
  return status.ok() ? 0 : 1;
}

}  // namespace linecover::cli
