#pragma once

// The moves that change an OpenTable's events. Each has
//
//   bool Build(const OpenTable&, EventChange&) const;  // False if it is impossible.
//
// and the table judges and applies that change. Tours are loose ones, and a site that is none is
// the nearest to that end of its tour. Which moves are worth building is for draw_event_move.h to
// say.

#include "core/open/open_table.h"
#include "core/refine/moves/move.h"

namespace linecover {

// Moves `count` events of a section from `first` to `position`, as counted without them. With
// `resite`, they also all go to `site`.
struct MoveEvents {
  int section = 0;
  int first = 0;
  int count = 1;
  int position = 0;
  bool resite = false;
  Site site = {};

  bool Build(const OpenTable& table, EventChange& change) const;
};

// Reverses a tour's visits before `gap`, or those after it, and moves that end to `site`.
struct TurnEnd {
  Event end;
  int gap = 0;
  Site site = {};

  bool Build(const OpenTable& table, EventChange& change) const;
};

// Has a tour start with its visits after `gap`, and end with those before it.
struct RotateTour {
  int tour = 0;
  int gap = 0;
  Site drop = {};
  Site collect = {};

  bool Build(const OpenTable& table, EventChange& change) const;
};

// Ends a tour at `gap`. The spare tour covers the rest, and is dropped right after the first is
// collected, at `position` of their section. With `one_stop`, both happen at one site.
struct SplitTour {
  int tour = 0;
  int gap = 0;
  int position = 0;
  bool one_stop = false;
  bool reverse_rest = false;

  bool Build(const OpenTable& table, EventChange& change) const;
};

// Puts all visits of `guest` into a gap of `host`. With `extend`, at the host's end, it is then
// collected in the guest's place.
struct MergeTours {
  int host = 0;
  int gap = 0;
  int guest = 0;
  bool reversed = false;
  bool extend = false;

  bool Build(const OpenTable& table, EventChange& change) const;
};

// Cuts two tours and joins their halves anew, each half with the site of its end. Without `twist`
// they swap tails, and with it `a` takes both heads. `carry` swaps the tours' collects with their
// tails, so that the transport robot's way stays.
struct CrossTours {
  int a = 0;
  int gap_a = 0;
  int b = 0;
  int gap_b = 0;
  bool twist = false;
  bool carry = false;
  bool reverse_a = false;  // Of the tours that come out.
  bool reverse_b = false;

  bool Build(const OpenTable& table, EventChange& change) const;
};

// Moves a run of visits into a gap of another tour. Each end that gains or loses a visit moves
// along, and with `join` the one that loses goes where the one that gains does.
struct PassRun {
  VisitRun run;
  bool reversed = false;
  int host = 0;
  int gap = 0;
  bool join = false;

  bool Build(const OpenTable& table, EventChange& change) const;
};

// Drops a tour at `position` of a section, as counted without it, and collects it `span` events
// later.
struct MoveTour {
  int tour = 0;
  bool reversed = false;
  int section = 0;
  int position = 0;
  int span = 0;

  bool Build(const OpenTable& table, EventChange& change) const;
};

}  // namespace linecover
