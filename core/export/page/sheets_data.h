#pragma once

// The page's cue sheets, as cues.js describes them.

#include <nlohmann/json.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/export/cues/cues.h"

namespace linecover {

// Texts that are written once, and referred to by their positions. The first is empty.
class Phrasebook {
 public:
  int NumberOf(std::string_view text);
  const std::vector<std::string>& texts() const { return texts_; }

 private:
  absl::flat_hash_map<std::string, int> numbers_ = {{"", 0}};
  std::vector<std::string> texts_ = {""};
};

nlohmann::json SheetData(const Plan& plan, const Junctions& junctions, const CueSheet& sheet,
                         Phrasebook& words, Phrasebook& streets);

}  // namespace linecover
