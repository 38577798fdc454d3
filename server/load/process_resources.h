#pragma once

// What this process may use, and what it is using.

#include <cstddef>
#include <optional>
#include <string>

namespace linecover {

// The tightest limits of a process's cgroup and those above it, in version 1 or 2.
struct CgroupLimits {
  std::optional<double> cores;
  std::optional<size_t> memory_bytes;
};

// `membership` is the text of /proc/self/cgroup, and `root` is where cgroups are mounted.
CgroupLimits ReadCgroupLimits(const std::string& membership, const std::string& root);

// The cores that it may run on or, if fewer, its CPU quota, rounded up.
int UsableCores();
// The machine's memory or, if less, its cgroup's limit.
size_t UsableMemoryBytes();

size_t ResidentBytes();
// What another process has resident and does not share. Zero if there is none.
size_t PrivateBytesOf(int pid);
double CpuSeconds();

}  // namespace linecover
