#pragma once

// The timeline of a Plan, from its steps.

#include "core/model/job.h"
#include "core/model/plan.h"

namespace linecover {

// What a coverage robot's step takes, with the U-turn if it turns back along `last`.
Expense ExpenseOf(const Job& job, const Step& step, const Leg& last = {});

// Sets the lengths and durations of a tour and its steps. `last` is the step before a resumed tour.
void MeasureTour(const Job& job, const TeamSpec& team, Tour& tour, Leg last = {},
                 bool airborne = false);

// Gives a region's measured tours to the robots of a team that arrives there charged.
void AssignRobots(const TeamSpec& team, Region& region);
// Deals out the tours of each team of a scheduled plan anew, where that ends its day sooner.
void ReassignRobots(const Job& job, Plan& plan);

// From the plan's edges and steps alone, works out its times, its charges, and all its metrics but
// the bounds. `job` has the plan's days. Regions without a team are timed for the first, each from
// its arrival there charged.
void Schedule(const Job& job, Plan& plan);
// Its last part: the metrics of a plan that has its times.
void SumUp(const Job& job, Plan& plan);

}  // namespace linecover
