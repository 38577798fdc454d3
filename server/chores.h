#pragma once

// Work that the server does beside its calls, again and again.

#include <chrono>
#include <functional>
#include <stop_token>
#include <string>
#include <thread>

#include "absl/status/status.h"

namespace linecover {

// Waits for `time`. False if `stop` cut it short.
bool Pause(const std::stop_token& stop, std::chrono::milliseconds time);

// Does `chore` now and then after every `period`, until the thread is stopped. Logs under `name`
// when its outcome changes.
std::jthread Repeat(const std::string& name, std::chrono::milliseconds period,
                    std::function<absl::Status()> chore);

}  // namespace linecover
