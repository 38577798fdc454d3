#include "server/store/directory_clock.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdlib>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "server/store/disk.h"

namespace linecover {
namespace {

int64_t LastSureUs(const std::string& path) {
  int64_t us = 0;
  return absl::SimpleAtoi(ReadFile(path, 64).value_or(""), &us) && us > 0 ? us : 0;
}

}  // namespace

DirectoryClock::DirectoryClock(std::string path)
    : path_(std::move(path)), guard_(LastSureUs(path_)) {}

ClockReading DirectoryClock::Read() {
  const std::lock_guard lock(mutex_);
  const int64_t seen_us = Stamp();
  return guard_.Judge(seen_us, UptimeUs());
}

// Writes the file, and gives the time that the file system puts on it. Such times are coarse, so
// the machine's serves where they agree, as it does on a full disk.
int64_t DirectoryClock::Stamp() const {
  const absl::StatusOr<Descriptor> file = Descriptor::Open(path_, O_WRONLY | O_CREAT);
  const std::string text = absl::StrFormat("%020d\n", guard_.sure_us());
  struct statx about = {};
  if (!file.ok() || pwrite(file->number(), text.data(), text.size(), 0) < 0 ||
      statx(file->number(), "", AT_EMPTY_PATH, STATX_MTIME, &about) != 0) {
    return SystemUs();
  }
  const int64_t stamp_us = about.stx_mtime.tv_sec * kUsPerS + about.stx_mtime.tv_nsec / 1000;
  const int64_t own_us = SystemUs();
  return std::abs(own_us - stamp_us) < 3 * kUsPerS ? own_us : stamp_us;
}

}  // namespace linecover
