#include "clients/cli/flags/keyed_values.h"

#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "clients/cli/flags/fields.h"
#include "clients/cli/flags/values.h"
#include "core/base/status_macros.h"

namespace linecover::cli {

absl::Status SetKeyedValues(google::protobuf::Message& message, std::span<const ValueKey> keys,
                            const std::string& text) {
  std::vector<std::string> settings;
  const std::vector<std::string> pieces = absl::StrSplit(text, ',');
  for (const std::string& piece : pieces) {
    const auto key = std::ranges::find(keys, piece, &ValueKey::name);
    if (key != keys.end() && key->is_switch) {
      settings.push_back(piece + "=yes");
    } else if (settings.empty() || piece.find('=') != std::string::npos) {
      settings.push_back(piece);
    } else {
      // A piece without a key is the rest of a value, as in base=LON,LAT.
      absl::StrAppend(&settings.back(), ",", piece);
    }
  }
  for (const std::string& setting : settings) {
    const size_t equals = setting.find('=');
    const auto key = std::ranges::find(keys, setting.substr(0, equals), &ValueKey::name);
    if (equals == std::string::npos || key == keys.end()) {
      std::vector<std::string> names;
      for (const ValueKey& known : keys) names.emplace_back(known.name);
      return NotA(setting, "KEY=VALUE with one of " + absl::StrJoin(names, ", "));
    }
    RETURN_IF_ERROR(SetField(message, key->field, setting.substr(equals + 1)));
  }
  return absl::OkStatus();
}

}  // namespace linecover::cli
