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
// A share is large, so its walk needs less room than a region's.
inline constexpr double kShareDetour = 0.04;
// A round of tours has this much more range than its walk weighs, for the ways out and back.
inline constexpr double kRoundSlack = 1.12;
// The farthest team is taken to have at least this much of the others' time for work.
inline constexpr double kLeastStayFarOut = 0.05;
// Of a team's time: regions change teams only to even out more than this, for that adds driving.
inline constexpr double kShareSoftness = 0.05;
// A true medoid shortens a first plan by 2% against a rough one.
inline constexpr int kMedoidSearches = 24;
// A region gets a new walk unless this much of it and of its old one are the same.
inline constexpr double kWalkKept = 0.9;
// A walk is cut in so many ways, or until the heavier side is over its share by less than this.
inline constexpr int kRegionCutAttempts = 3;
inline constexpr int kTourCutAttempts = 6;
inline constexpr double kGoodCut = 0.01;
// What regions that are no more compact than their whole count as, against that excess.
inline constexpr double kSpreadWeight = 0.2;
// Loops then change sides so many times over, or until the error is this share of one part.
inline constexpr int kLoopRounds = 3;
inline constexpr double kEvenCut = 0.004;
// A walk is worth this many tours for each way from the depot to its farthest task that it weighs.
inline constexpr double kToursPerRadius = 1.5;
// Shapes by shares are raced if the first plan is within this factor of the bound.
inline constexpr double kSharesUpTo = 1.3;
// If not, a search with fewer tasks than this starts from even regions, for it has time to move
// them.
inline constexpr int kEvenStartTasks = 6000;
// Even regions are tried too if shares come to this many times the regions that their work needs.
inline constexpr double kSplinters = 2.5;
// More regions than this are dealt out to the teams in runs, for routing them is quadratic. A
// number that was asked for has the search's lower limit, since the search closes many of them
// anyway.
inline constexpr size_t kMostRouted = 1200;
// Up to this many robots of a team all get a tour, however small the region.
inline constexpr int kFewRobots = 8;
// Shorter tours are cut from a circuit, for there are too few ways to close them.
inline constexpr int kLeastStridesPerTour = 6;
// A region's area for each unit of its tours, which tells how far the next one is.
inline constexpr double kBlockMm = 60'000;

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
// Cuts of a city start out good, so shorter runs tell them apart, and the best is a percent ahead.
inline constexpr double kCutRaceShare = 0.3;
inline constexpr double kCutRaceMovesPerTask = 200;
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
// With more regions than this, and more pairs of them for each task, each stays with its team.
inline constexpr size_t kMostReassigned = 400;
inline constexpr size_t kPairsPerTask = 4;
// Against the floor: moving a whole region may leave teams uneven, for the annealing mends that.
inline constexpr double kRerouteSoftness = 60;
// But by no more than this, of a robot's share divided by the teams. Else one of many would take
// another's only region, to spare its drive.
inline constexpr double kMostRerouteSoftness = 0.3;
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
// The teams' mean finish counts as much as total travel, up to this share of their part.
inline constexpr double kMostMeanFinish = 0.9;
// How much more a second of the busiest robot counts in total travel. It only breaks ties.
inline constexpr double kEvenness = 0.002;
// Depots move only while it is hot, and too little then, so driving is first made to count more.
inline constexpr double kFirstDriveBias = 1.8;
inline constexpr double kDriveBiasUntil = 0.45;
// Where teams spend less of the mission than this at their stops, the farthest decides it, and
// total travel and driving count for ever less, down to this factor.
inline constexpr double kBusyEnough = 0.7;
inline constexpr double kLeastFlow = 0.01;
// Keeps regions compact. In grains, for a task at the typical distance from its depot.
inline constexpr Course kPull = {0.005, 0.003, 0.00003};
// From here on in a last run, a U-turn counts as this many temperatures. So it decides between
// tours that the heat cannot tell apart, and fades with it.
inline constexpr double kUTurnsFrom = 0.75;
inline constexpr double kUTurnPrice = 3;
// Among many regions, one is always behind, and a sharp view of that one lets all the others go to
// ruin. So between these counts the view grows softer, and tours are brought within their limits
// earlier, for work has further to flow afterwards.
inline constexpr double kFewRegions = 12;
inline constexpr double kManyRegions = 24;
inline constexpr double kIdleAmongMany = 2.5;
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
// This share of the batches goes to the most urgent of so many tours, and of their moves some start
// from a neighbour. Few tours decide a large mission.
inline constexpr double kUrgentShare = 0.45;
inline constexpr int kUrgentAmong = 64;
inline constexpr double kUrgentNeighbourChance = 0.3;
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

// Days

// Of the search for closed tours, this much ignores the nights. It only has to show how long the
// work takes. With no more than so many moves for each task, the rest will close this share of its
// gap, and some of that is in the tours' energy.
inline constexpr double kPlainShare = 0.1;
inline constexpr double kRoughMovesPerTask = 2000;
inline constexpr double kGapClosed = 0.35;
// Among more days of all teams than this, less of that is counted on: one that stays too long is
// hemmed in, and what is cut from it needs a day of its own.
inline constexpr double kFewDays = 8;
inline constexpr double kEnergyGain = 0.3;
// How often the work is cut into days, each time with what the last showed of their drives.
inline constexpr int kDayCuts = 3;
// A day is filled to within this share of the shift and so many floors of its end, for some come
// out longer than the rest, and one that is too long has to be cut.
inline constexpr double kSpareShift = 0.0002;
inline constexpr double kSpareFloors = 1.5;
// From here on in a run, each day's margin follows its true time. It aims this much short of the
// shift at the ending, and before that longer by the taper, for tours will still shrink.
inline constexpr double kMarginsFrom = 0.4;
inline constexpr double kDayAim = 0.002;
inline constexpr double kAimTaper = 0.08;
// By how much of a day's error its margin moves in a round, and up to how many shifts. Work has to
// be pushed through several full days, each of which takes a toll.
inline constexpr double kMarginRise = 1;
inline constexpr double kMarginFall = 0.5;
inline constexpr double kMostMargin = 4;
// Days that are still too long are cut here, and keep no more margin than this.
inline constexpr double kCutDaysFrom = 0.93;
inline constexpr double kMarginAfterCut = 0.02;
// No further stop is made for less than this share of a shift.
inline constexpr double kLeastStay = 0.08;

// Priorities

// A phase's share of the search that is left is its share of the work times this, for its time is
// the one that counts first.
inline constexpr double kPhaseWeight = 1.3;
inline constexpr double kLeastPhaseShare = 0.1;
// Scraps of other work may lengthen a priority by this share. They save about twice that later.
inline constexpr double kScrapShare = 0.03;
// Of the search, for a plan that ignores the priorities and may meet their due times anyway.
inline constexpr double kUnorderedShare = 0.3;
// Of the time that a due time leaves, as much is filled with other work.
inline constexpr double kFilledShare = 0.85;

// The phases of a search for open tours

// Closed tours come first, with about so many moves for each task. They are the start where there
// is no time for another.
inline constexpr double kClosedMovesPerTask = 4000;
inline constexpr double kLeastClosedShare = 0.03;
inline constexpr double kMostClosedShare = 0.6;
// Which team works where decides several percent in valleys, so many sweeps are raced.
inline constexpr double kOpenRaceShare = 0.3;
inline constexpr double kOpenRaceMovesPerTask = 1500;
inline constexpr int kMostEntrants = 16;
// A sweep's pieces would fill this much of the range as closed tours, or down to the spread times
// that. Tours are split more easily than merged, so they start long.
inline constexpr double kMostFill = 1.4;
inline constexpr double kFillSpread = 0.7;
// After the race, the better half goes on in each of a few heats.
inline constexpr double kHeatMovesPerTask = 10'000;
inline constexpr int kMostHeats = 3;
// How much of the heat's course each leaves out. Without a race, that is more the fewer moves it
// has.
inline constexpr double kSkippedAfterRace = 0.2;
inline constexpr double kSkippedLater = 0.3;
inline constexpr double kFullHeatMovesPerTask = 20'000;
inline constexpr double kMostSkipped = 0.5;
// A first tour looks among all its tasks once the near ones are further than this, and ends rather
// than travel for this share of its weight.
inline constexpr double kNearChainGrains = 10;
inline constexpr double kFarChainShare = 0.1;

// The heat of open tours

// Cooler than for closed tours, since the events have a heat of their own, in mean tours.
inline constexpr double kOpenHotAt10000Moves = 0.25;
inline constexpr Course kEventHeat = {0.08, 0.002, 1e-6};
// The share of the objective that is the robots' time on tours and rides. That is what the mission
// would take if work flowed freely, and it judges a change of events before the tours have
// followed.
inline constexpr Course kFluidWeight = {0.8, 0.35, 0.012};
// Of a wait for a robot, in mean tours.
inline constexpr Course kWaitSoftness = {1, 0.25, 1e-5};
// What a second of driving counts, against one robot's, and a tour, in grains: so that neither is
// made for nothing.
inline constexpr Course kDriveWeight = {0.3, 0.07, 0.02};
inline constexpr double kGrainsPerTour = 0.2;
// By how many grains the average robot may wait too long, at full tolerance, and from where none
// may.
inline constexpr double kWaitOverrun = 0.2;
inline constexpr double kOpenStrictFrom = 0.8;
// From here on, tours that are still too long are cut.
inline constexpr double kSplitFrom = 0.86;

// The rounds and moves of open tours

inline constexpr double kOpenRoundMovesPerTask = 30;
// A long day is annealed a stretch of events at a time, for a move costs a run through all of it.
inline constexpr int kLeastStretch = 24;
inline constexpr int kStretchPerRobot = 8;
inline constexpr double kStretchMovesPerTask = 40;
// How often a team's stretch is the nearest to another's, so that the two can trade work.
inline constexpr double kNearStretchChance = 0.3;
// A change is followed for so many events after the stretch. From there on it is a mere delay.
inline constexpr int kTailPerRobot = 2;
// Room in a table for tours that splits make, beside half as many as it has.
inline constexpr int kSpareTours = 8;
// Moves of events for each tour, for one move of each task, and their greatest share.
inline constexpr double kEventMovesPerTour = 25;
inline constexpr double kMostEventShare = 0.5;
// How far an event is moved to suit a change, unless that has cost so many grains already.
inline constexpr int kResettleReach = 3;
inline constexpr double kHopelessGrains = 20;
// The price of a tour's weight is found with a step of this many grains, and again once each tour
// has changed about this often.
inline constexpr double kPriceStep = 0.1;
inline constexpr double kChangesPerPrice = 1;
// What a run through a stretch counts as against a work budget.
inline constexpr int kMovesPerClockRun = 4;

}  // namespace linecover::tuning
