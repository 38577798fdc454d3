#pragma once

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace linecover {

// A quantity at the start of an annealing run, and where its ending begins. It moves geometrically
// from one to the other.
struct Curve {
  double start;
  double turn;
};

// The numbers that steer the search. tests/bench/tune.py tries other values over whole jobs,
// without a build. A "grain" is the mean weight of a task, so that they fit any map.
struct Tuning {
  // The first mission

  // Tours take about this many times their postman's walk, for the ways out and back.
  double round_slack = 1.12;
  // Regions are counted as if each tour were longer by this many times their radius.
  double ways_out = 1.45;
  // With so many moves for each task to come, the first mission is built for a search to start
  // from.
  double searched_moves = 200;
  // Up to this many robots of a team all get a tour, however small the region.
  double few_robots = 8;
  // Of a team's time: regions change teams only to even out more than this, for that adds driving.
  double share_softness = 0.05;
  // A sweep's pieces would fill from 0.7 times this much of the range as closed tours, up to this.
  // Tours are split more easily than merged, so they start long.
  double most_fill = 1.4;
  // Shares are cut along walks if the first mission's Looseness is below this. If not, one
  // with fewer tasks than the next is built again, along the streets.
  double walks_up_to = 1.55;
  double small_job = 6000;
  // Raced starts expect to need down to this share of the time that the best one so far takes.
  double least_pace = 0.9;

  // The phases of a search

  // One cycle gains little from more moves than this times the square of the number of tasks,
  // and from `cycle_tasks` on, the cube.
  double cycle_moves = 600;
  double cycle_tasks = 40;
  // The search has converged after this many full cycles without gain.
  double stalled_cycles = 6;
  // With fewer tasks than this for each, workers do better with copies of a mission than with
  // parts.
  double worker_tasks = 500;
  // What a long run is expected to gain on a short one. A step of wandering may lose as much.
  double long_run_gain = 0.03;
  // Of a cycle, at most, and half of it unless the entrants are a few regions cut along walks, or
  // open tours. Each needs so many moves for each task to tell good from bad: those, any other
  // closed ones, and open ones.
  double race_share = 0.3;
  double race_moves = 200;
  double long_race_moves = 800;
  double open_race_moves = 1500;
  double most_entrants = 16;
  // With n² times so many moves for each task left, closed tours in valleys get n long runs.
  // Likewise open tours.
  double run_moves = 500;
  double open_run_moves = 8000;
  // Wandering takes this share of what the race leaves, in trials of so many moves for each task.
  double wander_share = 0.7;
  double trial_moves = 220;
  double trials_per_region = 3.5;
  // A mission with less Looseness than this gains more from one long run than from wandering,
  // unless it has plenty of moves for each task.
  double close_to_bound = 1.35;
  double plenty_of_moves = 40'000;
  // A short run is judged by the teams' mean time and this much of the latest's, for a longer run
  // evens them out.
  double latest_weight = 0.4;
  // With drop and collect, closed tours are annealed first, with about so many moves for each task.
  double closed_moves = 4000;
  // Workers see each other's changes only between rounds, of so many moves for each task.
  double round_moves = 150;
  double open_round_moves = 30;
  double least_rounds = 20;
  // A long day of open tours is laid so many events at a time, for each robot and three more.
  double excerpt_events = 8;
  // Moving a whole region may leave teams uneven by this many softness floors.
  double reroute_softness = 60;

  // The heat

  // Up to here in a run tours are shortened under a soft view of the mission. The rest evens them.
  double ending = 0.88;
  // In that ending, curves fall by the first factor, and those that blur the view by the second.
  double fall = 30;
  double sharpening = 1000;
  // In grains. It is this hot at first in a run of 10,000 moves for each task. A longer run has
  // time to recover from a hotter start, by this power of its length.
  Curve temperature = {0.6, 0.035};
  double hot_exponent = 0.3;
  double hottest = 1.5;
  // In its place with a payload, whose packing freezes while tours are still warm.
  Curve packing_temperature = {1, 0.16};
  // Tours of fewer visits than this are more like a packing, and start hotter: up to twice.
  double long_tour = 150;
  // Factors on that start: for a trial of rebuilt tours, and for open tours, whose events have a
  // heat of their own, in mean tours.
  double trial_warmth = 1.5;
  double open_warmth = 0.42;
  Curve event_heat = {0.08, 0.002};
  // The share of the schedule that open tours leave out when they have been annealed before.
  double open_skip = 0.25;

  // The objective: the members of Softness, from soft, so that work flows, to the true maximum

  Curve floor = {3, 1.1};
  Curve share = {1, 0.11};
  // In its place for closed tours of more than a few visits, between which work flows freely.
  Curve free_share = {2.8, 0.18};
  double few_visits = 8;
  Curve travel_weight = {0.3, 0.13};
  // Depots move only while it is hot, and too little then, so driving first counts this much more.
  double drive_bias = 1.8;
  // The first strength of TourTable::SetTolls.
  double toll = 0.7;
  // Teams are evened out from further apart than robots are, so they are seen more sharply.
  double team_share = 0.25;
  // With up to this many regions, work has only a short way to flow from one to any other.
  double few_regions = 12;
  // Where teams spend less of the mission than this at their stops, the farthest decides it, and
  // total travel counts for ever less.
  double busy_enough = 0.7;
  // Keeps regions compact. In grains, for a task at the typical distance from its depot.
  double compactness = 0.004;
  // In the last quarter of a last run, a U-turn counts as this many temperatures.
  double u_turn_price = 3;
  // With open tours, the robots' time on tours and rides takes the place of travel. It is what the
  // mission would take if work flowed freely.
  Curve fluid_weight = {0.8, 0.25};

  // Limits and deadlines

  // By how many grains the average tour may be over its range, or wait too long, at first.
  double overrun = 0.1;
  // Open tours, and those of many regions, may not overrun from this long before the ending.
  double early_strictness = 0.15;
  // They then get this much of the run before they are cut, open ones 2.5 times that, and days as
  // much of the ending.
  double grace = 0.03;
  // As `overrun`, for the payload, in typical demands.
  double payload_overrun = 0.002;
  // A factor on the first penalty for the payload.
  double payload_caution = 30;
  // What the penalty for range gains with each grain that a tour is over. Without it, two long
  // one-way loops would merge into a tour that no small move takes apart.
  double steepness = 0.3;
  // A deadline is aimed at as if it were later by this share of it, times what is left of the run
  // before `due_at`, for tours will still shrink.
  double taper = 0.08;
  double due_at = 0.82;
  // A day that is too long has to be cut, and a cold run cannot shorten it. So the aim is earlier
  // by this share, and at `due_at` by the next as well. From there the days fill from below.
  double spare = 0.002;
  double dip = 0.008;
  // From here on in a run, the error of each day's finish goes into its margin, after rounds of at
  // most the next share of it.
  double margins_from = 0.4;
  double steering_round = 0.018;
  // What a second of the first priority's time counts against one of the mission's.
  double urgency = 2;
  // The softness of due times, as `team_share` is that of teams.
  double due_share = 0.1;

  // Drawing moves

  // Moves join ends that are this near in rank; further ones hardly ever pay.
  double near_ends = 24;
  // This share of the batches goes to a tour on which a metre costs much.
  double urgent_share = 0.55;
  // This share goes to the hops that are longer than so many grains.
  double long_hop_share = 0.45;
  double long_hop = 4;
  // The shares of the costly moves. Tight payloads, and tours of few visits, need more rebuilding.
  double ruin_share = 0.007;
  double payload_ruin_share = 0.025;
  double depot_share = 0.016;
  // Moves of events for each open tour, for one move of each task.
  double event_moves = 25;

  // Routes

  // A factor on the first temperature. Their grain is what a task takes without covering.
  double route_warmth = 1;
  // What a second of the last day's finish counts against one of travel, before the ending.
  double route_push = 2;
  // Of the maximum of the finishes at first, in mean days.
  double route_softness = 0.1;
  double route_ruin_share = 0.01;
  double station_share = 0.004;

  // Pulls

  // The default of PlanOptions::keep_price, and a factor on the first temperature with it.
  double keep_price = 0.2;
  double keep_warmth = 0.4;
  // What a territory of 1 makes a metre cost, at a compact tour's usual distance from its centre.
  // Routes need more, since their push makes travel dearer.
  double territory = 0.2;
  double route_territory = 2;
};

// The defaults, but for those that `text` names, as in "race_share=0.2,floor.turn=1".
absl::StatusOr<Tuning> ParseTuning(absl::string_view text);

}  // namespace linecover
