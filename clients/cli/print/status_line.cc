#include "clients/cli/print/status_line.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdlib>
#include <iostream>
#include <string_view>

#include "absl/strings/str_format.h"

namespace linecover::cli {
namespace {

constexpr std::chrono::milliseconds kTick(100);
constexpr char kEraseLine[] = "\r\x1b[K";

bool IsCapableTerminal() {
  const char* kind = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
}

bool IsInBackground() {
  const pid_t foreground = tcgetpgrp(STDERR_FILENO);
  return foreground > 0 && foreground != getpgrp();
}

// A line that wraps cannot be erased, so room is left for the "^C" that the terminal echoes.
size_t UsableWidth() {
  winsize size{};
  const bool known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 3;
  return (known ? size.ws_col : 80) - 3;
}

}  // namespace

StatusLine::StatusLine() {
  if (!IsCapableTerminal()) return;
  ticker_ = std::jthread([this](const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (!never_.wait_for(lock, stop, kTick, [&] { return stop.stop_requested(); })) Draw();
  });
}

void StatusLine::Show(const std::string& activity) {
  const std::lock_guard lock(mutex_);
  Erase();
  activity_ = activity;
  detail_.clear();
  start_ = std::chrono::steady_clock::now();
}

void StatusLine::SetDetail(const std::string& detail) {
  const std::lock_guard lock(mutex_);
  detail_ = detail;
}

void StatusLine::Print(std::ostream& stream, const std::string& lines) {
  const std::lock_guard lock(mutex_);
  Erase();
  stream << lines << std::flush;
}

void StatusLine::Draw() {
  if (activity_.empty() || IsInBackground()) return;
  const auto seconds = (std::chrono::steady_clock::now() - start_) / std::chrono::seconds(1);
  const std::string line =
      absl::StrFormat("%s %d:%02d  %s", activity_, seconds / 60, seconds % 60, detail_)
          .substr(0, UsableWidth());
  if (line != drawn_) std::cerr << kEraseLine + line;
  drawn_ = line;
}

void StatusLine::Erase() {
  if (!drawn_.empty()) std::cerr << kEraseLine;
  drawn_.clear();
}

}  // namespace linecover::cli
