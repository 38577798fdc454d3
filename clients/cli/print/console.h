#pragma once

#include <string>

#include "absl/status/status.h"
#include "clients/cli/errors.h"
#include "clients/cli/print/status_line.h"

namespace linecover::cli {

// All that a command prints: results on standard output, as text or as one JSON document, and
// progress, warnings and errors on standard error.
class Console {
 public:
  explicit Console(bool json) : json_(json) {}

  // Prints whole lines, unless JSON was asked for.
  void Say(const std::string& lines);
  // Prints `document` if JSON was asked for.
  void SayJson(const std::string& document);
  // Prints whole lines that must not be missed: with the text or, beside JSON, to standard error.
  void Alert(const std::string& lines);
  // Prints whole lines to standard error. Any thread may call it.
  void Warn(const std::string& lines);

  StatusLine& status() { return status_; }

  // Ends the command, and says why if it failed.
  ExitCode Conclude(absl::Status outcome);

 private:
  const bool json_;
  bool json_said_ = false;
  StatusLine status_;
};

}  // namespace linecover::cli
