#include "core/import/vector/gdal/sandbox.h"

#include <fcntl.h>
#include <seccomp.h>
#include <sys/resource.h>

#include <algorithm>
#include <cerrno>
#include <memory>

namespace linecover::gdal {
namespace {

bool Lower(decltype(RLIMIT_CPU) resource, rlim_t value) {
  rlimit limit = {};
  if (getrlimit(resource, &limit) != 0) return false;
  limit.rlim_cur = limit.rlim_max = std::min(value, limit.rlim_cur);
  return setrlimit(resource, &limit) == 0;
}

}  // namespace

bool Confine(size_t input_bytes) {
  if (!Lower(RLIMIT_CORE, 0) || !Lower(RLIMIT_CPU, 10 + (input_bytes >> 20))) return false;
#ifndef LINECOVER_SANITIZED  // Sanitizers map terabytes.
  if (!Lower(RLIMIT_DATA, (size_t{1} << 30) + 8 * input_bytes)) return false;
#endif
  const std::unique_ptr<void, void (*)(void*)> filter(seccomp_init(SCMP_ACT_ERRNO(EACCES)),
                                                      seccomp_release);
  if (filter == nullptr) return false;
  for (const char* name : {"read",         "pread64",
                           "write",        "lseek",
                           "close",        "fcntl",
                           "fstat",        "brk",
                           "mmap",         "mremap",
                           "munmap",       "mprotect",
                           "madvise",      "futex",
                           "getpid",       "gettid",
                           "getrandom",    "clock_gettime",
                           "gettimeofday", "sysinfo",
                           "sched_yield",  "sched_getaffinity",
                           "rt_sigaction", "rt_sigprocmask",
                           "rt_sigreturn", "sigaltstack",
                           "exit",         "exit_group"}) {
    if (seccomp_rule_add(filter.get(), SCMP_ACT_ALLOW, seccomp_syscall_resolve_name(name), 0) !=
        0) {
      return false;
    }
  }
  // This is how glibc makes an fstat call.
  const scmp_arg_cmp no_path = {3, SCMP_CMP_EQ, AT_EMPTY_PATH, 0};
  return seccomp_rule_add_array(filter.get(), SCMP_ACT_ALLOW, SCMP_SYS(newfstatat), 1, &no_path) ==
             0 &&
         seccomp_load(filter.get()) == 0;
}

}  // namespace linecover::gdal
