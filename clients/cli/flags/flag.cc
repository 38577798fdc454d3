#include "clients/cli/flags/flag.h"

namespace linecover::cli {

Flag TextFlag(const char* name, const char* value_name, const char* help, std::string& target) {
  return {name, value_name, help, [&target](const std::string& value) {
            target = value;
            return value.empty() ? absl::InvalidArgumentError("is empty") : absl::OkStatus();
          }};
}

Flag Switch(const char* name, const char* help, bool& target) {
  return {name, "", help, [&target](const std::string&) {
            target = true;
            return absl::OkStatus();
          }};
}

Flags NotingUse(Flags flags, bool& target) {
  for (Flag& flag : flags) {
    flag.apply = [&target, apply = flag.apply](const std::string& value) {
      target = true;
      return apply(value);
    };
  }
  return flags;
}

}  // namespace linecover::cli
