#pragma once

#include <functional>
#include <stop_token>
#include <thread>

namespace linecover::cli {

// While one exists, the first Ctrl-C only asks for a stop, and the second ends the process as
// usual. There may be one at a time.
class Interrupt {
 public:
  // `on_first` runs on another thread, before the stop is requested.
  explicit Interrupt(std::function<void()> on_first);
  ~Interrupt();

  std::stop_token token() const { return source_.get_token(); }

 private:
  std::stop_source source_;
  std::jthread waiter_;
};

}  // namespace linecover::cli
