#include "clients/cli/connection/interrupt.h"

#include <semaphore.h>

#include <atomic>
#include <csignal>
#include <cstdint>
#include <ctime>
#include <utility>

namespace linecover::cli {
namespace {

// Wrappers such as timeout(1) pass on a signal that this process has also had itself.
constexpr int64_t kEchoMs = 50;

sem_t wake;
std::atomic<int64_t> first_ms;  // Zero until the first Ctrl-C.

void OnSignal(int number) {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  const int64_t now_ms = now.tv_sec * 1000 + now.tv_nsec / 1'000'000 + 1;
  int64_t first = 0;
  if (first_ms.compare_exchange_strong(first, now_ms)) {
    // The same key press ends a reader such as tee, and the files must still be written.
    std::signal(SIGPIPE, SIG_IGN);
    sem_post(&wake);
  } else if (now_ms - first > kEchoMs) {
    std::signal(number, SIG_DFL);
    std::raise(number);
  }
}

}  // namespace

Interrupt::Interrupt(std::function<void()> on_first) {
  sem_init(&wake, /*pshared=*/0, /*value=*/0);
  first_ms = 0;
  waiter_ = std::jthread([this, on_first = std::move(on_first)] {
    while (sem_wait(&wake) != 0) continue;  // A signal cut the wait short.
    if (first_ms == 0) return;
    on_first();
    source_.request_stop();
  });
  struct sigaction action {};
  action.sa_handler = OnSignal;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
}

Interrupt::~Interrupt() {
  std::signal(SIGINT, SIG_DFL);
  sem_post(&wake);
}

}  // namespace linecover::cli
