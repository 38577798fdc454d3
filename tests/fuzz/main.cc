// The entry points of libFuzzer. docs/formats.md says how to build and run this.

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>

#include "tests/fuzz/targets.h"

namespace {

std::string target;

}  // namespace

extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
  const std::string flag = "--target=";  // libFuzzer leaves flags with two dashes alone.
  for (int i = 1; i < *argc; ++i) {
    const std::string argument = (*argv)[i];
    if (argument.starts_with(flag)) target = argument.substr(flag.size());
  }
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (const auto breach = linecover::RunFuzzTarget(target, {data, data + size})) {
    std::fprintf(stderr, "%s\n", breach->c_str());
    std::abort();
  }
  return 0;
}
