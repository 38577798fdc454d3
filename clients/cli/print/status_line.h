#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <ostream>
#include <string>
#include <thread>

namespace linecover::cli {

// A line at the foot of a terminal that says what is going on, and for how long it has been. It
// writes nothing unless standard error is a terminal. Safe to share between threads.
class StatusLine {
 public:
  StatusLine();
  ~StatusLine() { Hide(); }

  // Starts the clock anew. `activity` and `detail` are plain text.
  void Show(const std::string& activity);
  void SetDetail(const std::string& detail);
  void Hide() { Show(""); }

  // Writes whole lines above it.
  void Print(std::ostream& stream, const std::string& lines);

 private:
  void Draw();
  void Erase();

  std::mutex mutex_;
  std::string activity_;
  std::string detail_;
  std::chrono::steady_clock::time_point start_;
  std::string drawn_;
  std::condition_variable_any never_;  // Only a stop request ends a wait for it early.
  std::jthread ticker_;
};

}  // namespace linecover::cli
