#include "core/export/page/sheets_data.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/export/cues/words.h"

namespace linecover {

int Phrasebook::NumberOf(std::string_view text) {
  const auto [known, added] = numbers_.try_emplace(std::string(text), texts_.size());
  if (added) texts_.emplace_back(text);
  return known->second;
}

nlohmann::json SheetData(const Plan& plan, const Junctions& junctions, const CueSheet& sheet,
                         Phrasebook& words, Phrasebook& streets) {
  // As text, which the page reads only for the sheets that it shows.
  std::string lines;
  int64_t last = 0;
  for (const Cue& cue : CuesOf(plan, junctions, sheet)) {
    // Rounding this again must give the second that the other formats have.
    const int64_t ms =
        std::min(std::llround(1000 * cue.start_s), 1000 * std::llround(cue.start_s) + 499);
    absl::StrAppend(&lines, lines.empty() ? "" : ";", ms - std::exchange(last, ms), ",");
    if (cue.kind != Cue::kMove) {
      absl::StrAppend(&lines, words.NumberOf(ActionWordsOf(cue)), ",",
                      words.NumberOf(DetailsOf(sheet, cue)));
      continue;
    }
    absl::StrAppend(&lines, words.NumberOf(WordsOf(cue.direction)));
    // The page words the other moves' details from their stretches.
    if (cue.steps[0].edge == kNone)
      absl::StrAppend(&lines, ",", words.NumberOf(DetailsOf(sheet, cue)));
    for (const CueStretch& stretch : cue.stretches) {
      absl::StrAppend(
          &lines, "|", streets.NumberOf(stretch.street), ",",
          8 * ((stretch.length + 50) / 100) + (stretch.turns_back ? 4 : 0) +
              (stretch.action == Action::kCover ? 1 + static_cast<int>(stretch.kerb) : 0));
      if (stretch.side_trip)
        absl::StrAppend(&lines, ",", words.NumberOf(WordsOf(*stretch.side_trip)));
    }
  }
  nlohmann::json out;
  out["team"] = sheet.numbers.team;
  out["region"] = sheet.numbers.region;
  out["robot"] = sheet.numbers.robot;
  out["tour"] = sheet.numbers.tour;
  out["day"] = sheet.numbers.day;
  out["lines"] = lines;
  return out;
}

}  // namespace linecover
