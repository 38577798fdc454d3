#include "core/export/page/sheets_data.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/export/cues/words.h"

namespace linecover {
namespace {

// CuesOf gives collects in a row the time of the last. Beside a map and a timeline, on which each
// robot boards at its own time, they need a line for each second.
std::vector<Cue> WithCollectsApart(const Plan& plan, std::vector<Cue> cues) {
  std::vector<Cue> apart;
  for (Cue& cue : cues) {
    if (cue.kind != Cue::kCollect) {
      apart.push_back(std::move(cue));
      continue;
    }
    std::map<int64_t, Cue> by_second;
    for (const Numbers& numbers : std::exchange(cue.tours, {})) {
      const Tour& tour = plan.regions[numbers.region - 1].tours[numbers.tour - 1];
      cue.start_s = tour.start_s + tour.duration_s + tour.wait_s;
      by_second.try_emplace(std::llround(cue.start_s), cue).first->second.tours.push_back(numbers);
    }
    for (auto& [second, line] : by_second) {
      const bool before_break =
          apart.back().kind == Cue::kBreak && apart.back().start_s > line.start_s + 1e-3;
      apart.insert(apart.end() - (before_break ? 1 : 0), std::move(line));
    }
  }
  return apart;
}

}  // namespace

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
  for (const Cue& cue : WithCollectsApart(plan, CuesOf(plan, junctions, sheet))) {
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
