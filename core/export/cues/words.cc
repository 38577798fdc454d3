#include "core/export/cues/words.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "core/export/csv_writer.h"
#include "core/export/cues/junctions.h"
#include "core/graph/planar.h"

namespace linecover {
namespace {

const char* VerbOf(const CueStretch& stretch) {
  if (stretch.kerb != Kerb::kNone)
    return stretch.kerb == Kerb::kLeft ? "cover left kerb" : "cover right kerb";
  return stretch.action == Action::kTravel ? "pass" : NameOf(stretch.action);
}

bool HaveOneVerb(const CueStretch& a, const CueStretch& b) {
  return a.action == b.action && a.kerb == b.kerb;
}

std::string Ordinal(int number) {
  static constexpr std::array kEndings = {"th", "st", "nd", "rd"};
  return absl::StrCat(number, kEndings[number % 10 > 3 || number / 10 % 10 == 1 ? 0 : number % 10]);
}

std::string MetresInWords(Length length) {
  return ShortestDecimal(std::round(ToMetres(length) * 10) / 10) + " m";
}

std::string StretchesInWords(const std::vector<CueStretch>& stretches) {
  std::vector<std::string> parts;
  for (size_t i = 0; i < stretches.size(); ++i) {
    const CueStretch& first = stretches[i];
    if (first.side_trip) {
      parts.push_back(absl::StrCat("side trip ", WordsOf(*first.side_trip),
                                   first.street.empty() ? "" : " into ", std::string(first.street),
                                   ": ", VerbOf(first), " ", MetresInWords(first.length), " and ",
                                   VerbOf(stretches[++i]), " back"));
      continue;
    }
    // A new name alone asks nothing.
    Length length = first.length;
    while (i + 1 < stretches.size() && HaveOneVerb(stretches[i + 1], first) &&
           !stretches[i + 1].turns_back && !stretches[i + 1].side_trip) {
      length += stretches[++i].length;
    }
    parts.push_back(absl::StrCat(first.turns_back ? "turn back and " : "", VerbOf(first), " ",
                                 MetresInWords(length)));
  }
  return parts.size() > 1 ? absl::StrJoin(parts, "; ") : "";
}

bool GoesAround(const Step& step) {
  if (!step.path) return false;
  const Point from = step.path->front().at;
  const Point ahead = planar::Minus(step.path->back().at, from);
  return std::ranges::any_of(*step.path, [&](const FlightPoint& point) {
    return std::abs(planar::Cross(ahead, planar::Minus(point.at, from))) >
           1e-4 * planar::Dot(ahead, ahead);
  });
}

}  // namespace

std::string WordsOf(const Direction& direction) {
  static constexpr std::array kTurns = {"",      "head ",       "straight on", "slight right",
                                        "right", "sharp right", "turn back",   "sharp left",
                                        "left",  "slight left"};
  static constexpr std::array kPoints = {"north", "north-east", "east", "south-east",
                                         "south", "south-west", "west", "north-west"};
  std::string words = kTurns[static_cast<int>(direction.turn)];
  if (direction.turn == Turn::kHead) words += kPoints[OctantOf(direction.heading.value_or(0))];
  if (direction.choice > 0)
    absl::StrAppend(&words, ", ", Ordinal(direction.choice), " from the left");
  return words;
}

std::string StreetsOf(const Cue& cue) {
  const std::vector<std::string_view> names = cue.streets();
  return absl::StrJoin(names, " > ", [&](std::string* out, std::string_view name) {
    *out += name.empty() && names.size() > 1 ? "(no name)" : name;
  });
}

const char* ActionWordsOf(const Cue& cue) {
  static constexpr std::array kKinds = {"cover and pass", "stop",  "drop", "collect", "end",
                                        "refill",         "break", "wait"};
  const bool plain =
      cue.kind == Cue::kMove && std::ranges::all_of(cue.stretches, [&](const CueStretch& each) {
        return HaveOneVerb(each, cue.stretches[0]);
      });
  return plain ? VerbOf(cue.stretches[0]) : kKinds[cue.kind];
}

std::string SiteInWords(const Network& network, VertexId vertex) {
  const Point at = network.position(vertex);
  std::string text = network.frame() == Frame::kGeographic
                         ? absl::StrFormat("%.5f°%c %.5f°%c", std::abs(at.y), at.y < 0 ? 'S' : 'N',
                                           std::abs(at.x), at.x < 0 ? 'W' : 'E')
                         : absl::StrFormat("x %.1f, y %.1f", at.x, at.y);
  if (network.terrain() && !std::isnan(network.terrain()->HeightAt(at)))
    absl::StrAppendFormat(&text, ", ground at %.0f m", network.terrain()->HeightAt(at));
  return text;
}

std::string DetailsOf(const CueSheet& sheet, const Cue& cue) {
  if (cue.kind == Cue::kMove) {
    if (cue.steps[0].edge != kNone) return StretchesInWords(cue.stretches);
    return GoesAround(cue.steps[0]) ? "around a zone" : "in a straight line";
  }
  if (cue.kind == Cue::kDrop || cue.kind == Cue::kCollect) {
    return absl::StrJoin(cue.tours, ", ", [&](std::string* out, const Numbers& tour) {
      absl::StrAppend(out, "robot ", tour.robot, cue.kind == Cue::kDrop ? " for" : " from",
                      " tour ", tour.region, ".", tour.tour);
    });
  }
  if (cue.kind > Cue::kEnd) return "for " + HoursMinutesSeconds(cue.wait_s);
  if (cue.kind == Cue::kEnd && (sheet.driver != nullptr || cue.region == 0)) return "";
  return absl::StrCat("at the depot of region ", cue.region,
                      cue.note.empty() ? "" : " (" + cue.note + ")",
                      cue.wait_s >= 0.5 ? ", and wait " + HoursMinutesSeconds(cue.wait_s) : "");
}

std::string HoursMinutesSeconds(double seconds) {
  const int64_t whole = std::llround(seconds);
  return absl::StrFormat("%d:%02d:%02d", whole / 3600, whole / 60 % 60, whole % 60);
}

}  // namespace linecover
