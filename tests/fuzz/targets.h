#pragma once

#include <optional>
#include <string>

namespace linecover {

// Feeds `bytes` to the target of that name, whose seeds are in corpus/<name>. Returns the promise
// that the reader broke, if any: every input must give a sound network or INVALID_ARGUMENT.
std::optional<std::string> RunFuzzTarget(const std::string& name, const std::string& bytes);

}  // namespace linecover
