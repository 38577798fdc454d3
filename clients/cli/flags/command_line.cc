#include "clients/cli/flags/command_line.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <iostream>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "clients/cli/print/text.h"

namespace linecover::cli {
namespace {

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

// The innermost command that the command line has named so far.
const CLI::App& Named(const CLI::App& app) {
  const std::vector<CLI::App*> named = app.get_subcommands();
  return named.empty() ? app : Named(*named.front());
}

std::string FullName(const CLI::App& app) {
  return (app.get_parent() != nullptr ? FullName(*app.get_parent()) + " " : "") + app.get_name();
}

// What is wrong with the first word that the parser had no use for. Empty if there is none. A value
// is never repeated, as it may be a secret that was given to a flag such as --token.
std::string UnknownWord(const CLI::App& app) {
  std::vector<std::string> words = app.remaining(/*recurse=*/true);
  std::erase(words, "--");
  if (words.empty()) return "";
  const CLI::App& command = Named(app);
  std::vector<std::string> known;
  for (const CLI::App* sub : command.get_subcommands({})) known.push_back(sub->get_name());
  const auto flag = std::ranges::find_if(words, [](const auto& w) { return w.starts_with('-'); });
  std::string word = words.front();
  std::string text;
  if (!known.empty() && !word.starts_with('-')) {
    text = absl::StrCat("there is no command \"", word, "\"");
  } else if (flag == words.end()) {
    return absl::StrCat("\"", word, "\" is one argument too many");
  } else {
    word = flag->substr(0, flag->find('='));
    if (!app.remaining().empty()) return absl::StrCat(word, " must come after a command");
    known.clear();
    for (const CLI::Option* option : command.get_options()) {
      for (const std::string& name : option->get_lnames()) known.push_back("--" + name);
    }
    text = absl::StrCat(command.get_name(), " has no flag ", word);
  }
  const std::vector<std::string> nearest = Nearest(word, known);
  if (nearest.empty()) return text;
  return absl::StrCat(text, "; did you mean ", absl::StrJoin(nearest, " or "), "?");
}

// In reverse, as the parser takes them. "help X" is "X --help".
std::vector<std::string> Arguments(int argc, char** argv) {
  std::vector<std::string> arguments(argv + std::min(argc, 1), argv + argc);
  if (!arguments.empty() && arguments.front() == "help") {
    arguments.erase(arguments.begin());
    arguments.emplace_back("--help");
  }
  std::ranges::reverse(arguments);
  return arguments;
}

}  // namespace

ExitCode RunCommandLine(const std::vector<Command>& commands, const std::string& epilogue, int argc,
                        char** argv) {
  CLI::App app("Plans how teams of robots cover the lines of a network.", "linecover");
  app.set_version_flag("--version", "linecover " LINECOVER_VERSION);
  app.get_formatter()->column_width(30);
  app.get_formatter()->label("SUBCOMMAND", "COMMAND");
  app.group("Commands");
  app.require_subcommand(0, 1);
  app.footer(epilogue);
  const Command* chosen = nullptr;
  for (const Command& command : commands) {
    const std::vector<std::string> words = absl::StrSplit(command.name, ' ');
    CLI::App& parent = words.size() > 1 ? *app.get_subcommand(words[0]) : app;
    CLI::App& sub = *parent.add_subcommand(words.back(), command.help);
    sub.footer("Examples:\n  linecover " + absl::StrJoin(command.examples, "\n  linecover "));
    for (const auto& [heading, flags] : command.flags) {
      for (const Flag& flag : flags) AddFlag(flag, sub)->group(heading);
    }
    if (command.run) sub.callback([&] { chosen = &command; });
  }
  try {
    app.parse(Arguments(argc, argv));
  } catch (const CLI::ParseError& error) {
    const std::string unknown = UnknownWord(app);
    const bool asked_for_text = error.get_exit_code() == 0;
    if (asked_for_text && (unknown.empty() || !app.get_subcommands().empty())) {
      app.exit(error);
      return kSuccess;
    }
    std::cerr << ErrorLines(unknown.empty() ? error.what() : unknown) << "See \""
              << FullName(Named(app)) << " --help\".\n";
    return kWrongCommandLine;
  }
  if (chosen != nullptr) return chosen->run();
  std::cerr << app.help();
  return kWrongCommandLine;
}

}  // namespace linecover::cli
