#pragma once

#include <sys/types.h>

#include <atomic>
#include <cstddef>
#include <functional>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/search/planning.h"

namespace linecover {

// The server's hold on a child process that runs one search at a time, and keeps the last network
// with what it worked out on that. The child is killed with it. For one thread at a time.
class SearchProcess {
 public:
  // What a running search is to do about other calls.
  struct Pace {
    int share = 1;           // Of threads.
    bool give_way = false;   // For the rest of the search.
    absl::Status stop = {};  // If not OK, the search is broken off, and this is its result.
  };
  struct Terms {
    bool has_network = false;  // From its last search.
    size_t cache_bytes = 0;
    // Asked every few milliseconds, with the CPU time that the search has taken.
    std::function<Pace(double cpu_s)> pace;
  };

  // UNAVAILABLE if the system allows no further process.
  static absl::StatusOr<std::shared_ptr<SearchProcess>> Start();
  SearchProcess(const SearchProcess&) = delete;
  ~SearchProcess();

  // As RunPlanner, but for the memo and the executor's threads. What the search allocates counts
  // for this thread's MemoryMeter. If the process dies, the result is INTERNAL.
  absl::StatusOr<Planned> Run(const Planning& planning, const Context& context, const Terms& terms);

  // Whether it can run another search.
  bool usable() const;
  // Whether it died under a search, without being killed from here.
  bool crashed() const { return crashed_; }
  size_t kept_bytes() const { return kept_bytes_; }

  // This one is for any thread. It leaves out pages that are shared, such as the program's.
  size_t ResidentBytes() const;

 private:
  class Conversation;

  SearchProcess(pid_t pid, int socket) : pid_(pid), socket_(socket) {}
  // Kills it unless it is dead, and returns its status as waitpid does.
  int End();

  std::atomic<pid_t> pid_;
  const int socket_;
  double cpu_s_ = 0;
  size_t kept_bytes_ = 0;
  bool crashed_ = false;
};

}  // namespace linecover
