#pragma once

// Every number that steers the search, with its reason. They were chosen on cities, villages and
// capacitated benchmarks together. A "grain" is the mean weight of a task, so that they fit any
// map.

#include <cstddef>
#include <cstdint>

namespace linecover::tuning {

// The first mission

// It only has to be a fair start, so these trade its quality for time.
inline constexpr int kPolishRounds = 2;
inline constexpr double kDetour = 0.15;  // How far a circuit may stray; see BuildCircuit.
inline constexpr double kShrink = 0.99;  // BUP's beta.
inline constexpr int64_t kRoutingEffortPerTask = 100;

// The phases of a search

// A work budget must give the same plan on any machine, so it ignores the threads.
inline constexpr int kRepeatableWorkers = 4;
// With fewer tasks than this for each, workers do better with a copy of the mission than a part.
inline constexpr int kMinTasksPerWorker = 500;
// Only for sizing the phases of a timed search; the clock decides when each ends.
inline constexpr double kMovesPerSecond = 1e7;
// One cycle gains little from more moves than this times the square of the number of tasks,
inline constexpr double kCycleMoves = 600;
// but even a tiny network needs a few batches in each round.
inline constexpr double kMinCycleMoves = 20'000;
// The search has converged after this many full cycles without gain.
inline constexpr int kStalledCycles = 6;
// A cycle races several shapes, wanders from the winner, and spends the rest on one long run.
inline constexpr double kRaceShare = 0.15;
inline constexpr double kWanderShare = 0.6;
// Either is left out where its runs would be too short or too few to tell good depots from bad.
inline constexpr double kRaceMovesPerTask = 800;
inline constexpr double kTrialMovesPerTask = 250;
inline constexpr double kMinTrialsPerRegion = 3;
// A mission this close to its bound gains more from one long run, unless moves are plentiful.
inline constexpr double kCloseToBound = 1.1;
inline constexpr double kPlentyOfMovesPerTask = 40'000;
// A short run is judged by the mean team's time and this much of the latest's, for a longer run
// evens the teams out.
inline constexpr double kLatestTeamWeight = 0.4;
// A long run also saves a round of tours, if no region overflows its rounds by more than this share
// of one, and the team's tours fit them once they are shorter by this factor.
inline constexpr double kRegionOverflow = 0.15;
inline constexpr double kShortRunExcess = 1.03;
// By how much worse a step of the walk may be, at first.
inline constexpr double kWalkTolerance = 0.03;
// A trial starts from rebuilt tours, which need more heat. It gets this, give or take a factor of
// two.
inline constexpr double kTrialWarmth = 1.5;
// Of two copies of a small mission, one keeps more of what it has.
inline constexpr double kMildWarmth = 0.3;
// What building tours counts as against a work budget.
inline constexpr int64_t kBuildMovesPerTask = 50;
// A long search is hot for most of its time. So that an interruption finds a good plan, it starts
// with short runs, each some times longer than the last, down to the shortest that gains anything.
inline constexpr double kLastPreviewShare = 1.0 / 32;
inline constexpr double kPreviewGrowth = 6;
inline constexpr double kShortestPreviewS = 0.5;
inline constexpr double kPreviewMovesPerTask = 1000;

// Reshaping

// How many regions around a change are open to the annealing that follows it.
inline constexpr int kReshapedRegions = 3;
// Many of the changes that are drawn are impossible.
inline constexpr int kReshapeAttempts = 4;
// Up to where each kind of change is drawn. The rest close a region.
inline constexpr double kUpToNothing = 0.1;
inline constexpr double kUpToFarDepot = 0.6;
inline constexpr double kUpToOpen = 0.75;

// The rounds of an annealing run

// Workers see each other's changes, and the timeline its new waits, only between rounds.
inline constexpr double kRoundMovesPerTask = 150;
inline constexpr int kMinRounds = 20;
// An idle team is offered work only if getting there and home leaves it most of the mission.
inline constexpr double kFootholdShare = 0.5;
// Routing the teams anew is quadratic in the regions, so it is done only so often.
inline constexpr int kReroutes = 10;
// Against the floor: moving a whole region may leave teams uneven, for the annealing mends that.
inline constexpr double kRerouteSoftness = 60;
// From here on in a run, tasks that have strayed out of range are brought back.
inline constexpr double kRehomeFrom = 0.4;
// Tours get this much of a run to meet strict limits. Then they are cut, with time left to anneal.
inline constexpr double kGrace = 0.03;

// The heat

// Up to here tours are shortened under a soft view of the mission. The rest evens them out.
inline constexpr double kEnding = 0.9;
// A quantity at the start, where the ending begins, and at the end. It moves geometrically.
struct Course {
  double start;
  double turn;
  double end;
};
// Temperatures, in grains. A longer run has time to recover from a hotter start.
inline constexpr double kHotAt10000Moves = 0.6;
inline constexpr double kHotExponent = 0.3;
inline constexpr double kCold = 0.045;
inline constexpr double kFrozen = 0.0035;
// Tours of fewer visits than this are more like a packing, and start hotter: up to twice.
inline constexpr double kLongTour = 150;
// The members of Focus, from soft, so that work flows, to the true maximum.
inline constexpr Course kFloor = {3, 0.8, 0.014};
inline constexpr Course kShare = {1, 0.125, 0.0001};
inline constexpr Course kIdle = {0.1, 0.0125, 0.01};
inline constexpr Course kTravelWeight = {0.3, 0.13, 0.012};
// Teams are evened out from further apart than robots are, so they are seen more sharply.
inline constexpr double kTeamShare = 0.3;
inline constexpr double kTeamIdle = 0.2;
// How much more a second of the busiest robot counts in total travel. It only breaks ties.
inline constexpr double kEvenness = 0.002;
// Depots move only while it is hot, and too little then, so driving is first made to count more.
inline constexpr double kFirstDriveBias = 1.8;
inline constexpr double kDriveBiasUntil = 0.45;
// Keeps regions compact. In grains, for a task at the typical distance from its depot.
inline constexpr Course kPull = {0.005, 0.003, 0.00003};
// Among many regions, one is always behind, and a sharp view of that one lets all the others go to
// ruin. So between these counts the view grows softer, and tours are brought within their limits
// earlier, for work has further to flow afterwards.
inline constexpr double kFewRegions = 12;
inline constexpr double kManyRegions = 24;
inline constexpr double kIdleAmongMany = 7;
inline constexpr double kTravelWeightAmongMany = 1.5;
inline constexpr double kStrictFromAmongMany = 0.75;

// Penalties for range and payload

// They start at this cost for going over by as much as one is worth, and stay within these factors.
inline constexpr double kFirstPenalty = 2;
inline constexpr double kLeastPenalty = 0.1;
inline constexpr double kMostPenalty = 1e4;
// They adapt by the run's progress, not by moves, so that short runs end feasible too.
inline constexpr double kPenaltyFoldsPerRun = 200;
// By how many typical tasks the average tour may be over each limit, at full tolerance.
inline constexpr double kRangeOverrun = 0.2;
inline constexpr double kPayloadOverrun = 0.01;
// What the penalty for range gains with each grain that a tour is over. Without it, two long
// one-way loops would merge into a tour that no small move takes apart.
inline constexpr double kSteepness = 0.3;

// Drawing moves

// Moves join ends that are this near in rank; further ones hardly ever pay.
inline constexpr size_t kNearEnds = 32;
// Tasks are numbered in spatial order. Moves are drawn from a window that slides over them, which
// keeps the tours and distances in use within the processor's caches.
inline constexpr int kWindow = 128;
inline constexpr int kMovesPerSlide = 8;
// Reading the clock, and setting a focus, cost as much as many moves.
inline constexpr int kBatch = 1024;
inline constexpr double kRefocusEvery = 0.002;  // Of a whole run.
// The shares of the costly moves. Tight payloads need more rebuilding.
inline constexpr double kRuinShare = 0.006;
inline constexpr double kRuinShareWithPayload = 0.03;
inline constexpr double kDepotShare = 0.004;
// Out of 256 reconnections: how many cut a long stretch of travel, which no near end finds,
inline constexpr int kFarCuts = 20;
// of which some try the task's own tour, and each takes the longest of a few stretches,
inline constexpr double kFarCutInOwnTour = 0.2;
inline constexpr int kStretchesDrawn = 6;
// and up to where each kind is drawn. The rest seek a second meeting, which moves work for free.
inline constexpr int kUpToMove = 50;
inline constexpr int kUpToSwap = 100;
inline constexpr int kUpToCross = 160;
// A move with two crossings is tried from the cheaper, which may exceed the threshold by this.
inline constexpr double kCrossingSlackGrains = 0.5;
// Second meetings are mostly close to the first, so most scans for one start at the cut.
inline constexpr int kScanLength = 10;
inline constexpr double kScanFromCut = 0.6;
// Ruins are small, since each visit that is put back costs a pass over its tour.
inline constexpr int kMaxStrings = 3;
inline constexpr int kMaxStringLength = 10;
inline constexpr int kMaxKept = 30;
// Any tour of a region may pass a task on its way out or back; this many are asked.
inline constexpr int kOtherToursTried = 4;
// Up to where each order of putting them back is drawn: at random, the largest first, the farthest
// first. The rest take the nearest first. These are the weights of SISR.
inline constexpr double kUpToShuffled = 4.0 / 11;
inline constexpr double kUpToLargest = 8.0 / 11;
inline constexpr double kUpToFarthest = 10.0 / 11;
// A depot mostly goes to a listed one if there are any. If not, it mostly moves by a few streets,
// for a jump to the task is rarely kept.
inline constexpr double kListedDepotChance = 0.8;
inline constexpr double kDepotJumpChance = 0.2;
inline constexpr int kMaxDepotSteps = 8;

}  // namespace linecover::tuning
