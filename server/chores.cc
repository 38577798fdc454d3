#include "server/chores.h"

#include <condition_variable>
#include <mutex>
#include <utility>

#include "server/guarded.h"
#include "server/observe/log.h"

namespace linecover {

bool Pause(const std::stop_token& stop, std::chrono::milliseconds time) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  return !std::condition_variable_any().wait_for(lock, stop, time,
                                                 [&] { return stop.stop_requested(); });
}

std::jthread Repeat(const std::string& name, std::chrono::milliseconds period,
                    std::function<absl::Status()> chore) {
  return std::jthread([=, chore = std::move(chore)](const std::stop_token& stop) {
    absl::Status last;
    do {
      const absl::Status status = Guarded(chore);
      if (status == std::exchange(last, status)) continue;
      Log(status.ok() ? Level::kInfo : Level::kError,
          name + (status.ok() ? " works again" : " failed"),
          {{"error", std::string(status.message())}});
    } while (Pause(stop, period));
  });
}

}  // namespace linecover
