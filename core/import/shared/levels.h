#pragma once

// Which lines are on different levels where they meet on the map, as a bridge and the street below
// are. Z values say so, as do columns with the level of a line or of its two ends.

#include <span>
#include <string>
#include <vector>

#include "core/import/shared/columns.h"
#include "core/import/shared/row_lengths.h"

namespace linecover {

class Levels {
 public:
  // How two lines meet. The further down, the less it takes to keep them apart.
  enum class Meeting { kEnds, kEndOnMiddle, kCrossing };
  // A place on a line: so many points from its start, with a fraction between two.
  struct Spot {
    int line = 0;
    double along = 0;
  };

  // `lines` must outlive the result.
  static absl::StatusOr<Levels> Find(Columns& columns, const Lines& lines, Frame frame,
                                     const Reading& reading);

  bool AreApart(Spot a, Spot b, Meeting meeting) const;
  // Points at one place are one only if they have the same deck.
  int DeckOf(int line, int point) const { return decks_.empty() ? 0 : decks_[line][point]; }

 private:
  // One thing that a file says of levels.
  struct Evidence {
    std::string name;
    Meeting parts_from = Meeting::kEnds;
    double gap = 0.5;                         // The least difference that counts.
    std::vector<std::array<double, 2>> ends;  // For each line, or none for Z. NaN is not known.
    bool zeros_are_unknown = false;           // Of Z.
  };

  explicit Levels(const Lines& lines) : lines_(&lines) {}

  absl::Status FindColumns(Columns& columns, Frame frame, const Reading& reading);
  bool AddColumns(const Columns& columns, std::array<int, 2> ends, Frame frame, bool chosen);
  void FindHeights();
  double LevelAt(const Evidence& evidence, Spot spot) const;
  Meeting MeetingOf(std::span<const Spot> a, std::span<const Spot> b) const;
  std::vector<int> Part(const Evidence& evidence, std::vector<Spot>& spots) const;
  absl::Status AssignDecks(const Reading& reading);

  const Lines* lines_;
  std::vector<Evidence> evidence_;
  std::vector<bool> at_zero_;  // For each line, whether all its heights are 0.
  std::vector<std::vector<int>> decks_;
};

}  // namespace linecover
