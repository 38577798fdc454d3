#pragma once

#include <mutex>
#include <string>

#include "server/store/clock.h"

namespace linecover {

// The guarded time of the file system that holds the file at `path`. That file keeps the last time
// that a server was sure of, as microseconds in decimal. Safe to share between threads.
class DirectoryClock {
 public:
  explicit DirectoryClock(std::string path);

  ClockReading Read();

 private:
  int64_t Stamp() const;

  const std::string path_;
  std::mutex mutex_;
  ClockGuard guard_;
};

}  // namespace linecover
