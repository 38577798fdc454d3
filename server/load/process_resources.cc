#include "server/load/process_resources.h"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <ctime>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "server/store/disk.h"

namespace linecover {
namespace {

// The number at `index` among a file's words, if it is there and positive. "max" and -1 are not.
std::optional<double> ReadNumber(const std::string& path, size_t index = 0) {
  const std::vector<std::string> words =
      absl::StrSplit(ReadFile(path).value_or(""), absl::ByAnyChar(" \n"), absl::SkipEmpty());
  double number = 0;
  if (index < words.size() && absl::SimpleAtod(words[index], &number) && number > 0) return number;
  return std::nullopt;
}

void Tighten(const std::string& folder, CgroupLimits& limits) {
  const auto take_cores = [&](std::optional<double> quota, std::optional<double> period) {
    if (quota && period) limits.cores = std::min(*quota / *period, limits.cores.value_or(HUGE_VAL));
  };
  take_cores(ReadNumber(folder + "/cpu.max"), ReadNumber(folder + "/cpu.max", 1));
  take_cores(ReadNumber(folder + "/cpu.cfs_quota_us"), ReadNumber(folder + "/cpu.cfs_period_us"));
  for (const char* file : {"/memory.max", "/memory.limit_in_bytes"}) {
    if (const std::optional<double> bytes = ReadNumber(folder + file)) {
      limits.memory_bytes =
          std::min(static_cast<size_t>(*bytes), limits.memory_bytes.value_or(SIZE_MAX));
    }
  }
}

CgroupLimits OwnLimits() {
  return ReadCgroupLimits(ReadFile("/proc/self/cgroup").value_or(""), "/sys/fs/cgroup");
}

}  // namespace

CgroupLimits ReadCgroupLimits(const std::string& membership, const std::string& root) {
  CgroupLimits limits;
  for (const absl::string_view line : absl::StrSplit(membership, '\n')) {
    // NUMBER:CONTROLLERS:PATH, with no controllers in version 2.
    const std::vector<std::string> parts = absl::StrSplit(line, absl::MaxSplits(':', 2));
    if (parts.size() != 3 || !parts[2].starts_with('/')) continue;
    const std::string mount = root + "/" + parts[1];
    // A container may see only its own group, at the top.
    for (std::string path = parts[2];; path.resize(path.rfind('/'))) {
      Tighten(mount + path, limits);
      if (path.empty()) break;
    }
  }
  return limits;
}

int UsableCores() {
  cpu_set_t set;
  const double cores = sched_getaffinity(0, sizeof set, &set) == 0 ? CPU_COUNT(&set) : 1;
  return static_cast<int>(std::min(cores, std::ceil(OwnLimits().cores.value_or(cores))));
}

size_t UsableMemoryBytes() {
  const size_t machine = sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
  return std::min(machine, OwnLimits().memory_bytes.value_or(machine));
}

size_t ResidentBytes() {
  return static_cast<size_t>(ReadNumber("/proc/self/statm", 1).value_or(0)) * sysconf(_SC_PAGESIZE);
}

size_t PrivateBytesOf(int pid) {
  const std::string path = "/proc/" + std::to_string(pid) + "/statm";
  const double pages = ReadNumber(path, 1).value_or(0) - ReadNumber(path, 2).value_or(0);
  return static_cast<size_t>(std::max(0.0, pages)) * sysconf(_SC_PAGESIZE);
}

double CpuSeconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

}  // namespace linecover
