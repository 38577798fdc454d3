#pragma once

// Cues in English.

#include <string>

#include "core/export/cues/cue.h"

namespace linecover {

// Such as "slight left", "head north-east" or "right, 2nd from the left". Empty if it is unknown.
std::string WordsOf(const Direction& direction);

// Such as "Mill Lane > High Street".
std::string StreetsOf(const Cue& cue);

// "cover", "pass", "cover and pass", "drive", "stop", "drop", "collect" or "end".
const char* ActionWordsOf(const Cue& cue);

// Such as "cover 96 m; turn back and pass 96 m" or "robot 1 for tour 3.1". Empty for a move that
// needs no more than its distance.
std::string DetailsOf(const CueSheet& sheet, const Cue& cue);

// Such as "1:05:09".
std::string HoursMinutesSeconds(double seconds);

// Such as "50.03012°N 11.61234°E, ground at 412 m". The network needs coordinates.
std::string SiteInWords(const Network& network, VertexId vertex);

}  // namespace linecover
