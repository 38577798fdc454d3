"""Measures what other values of the search's constants would do to whole jobs, without a build.

Each run gives every constant that is named its usual or its other value, at random, so all are
tried in the same runs. A constant's effect is the mean change of the mission between the two.

    tune.py --minutes 20 race_share=0.15 floor.start=2,floor.turn=0.5
"""

import argparse
import itertools
import math
import os
import random
import statistics
import time
from collections import defaultdict

from planner import data_file, print_table
from whole_jobs import MISSION, Job, first_done_s, read_jobs

# Plain jobs, so that no rule is tuned for at their cost.
PLAIN = ["copenhagen", "north-bayreuth", "andorra"]
# A run that is further than this from its job's median counts as that far.
MOST_ERROR = 0.04


def cost_of(job: Job, limit_s: float, seed: int, settings: list[str]) -> float:
    os.environ["LINECOVER_TUNING"] = ",".join(settings)
    result = job.plan(limit_s, seed)
    late_s = max(0.0, first_done_s(result) - job.first_by_s) if job.first_by_s else 0
    return math.log(result[MISSION] + 4 * late_s)


def effect(runs: list[tuple[float, bool]]) -> str:
    """Of the runs with the other value against those without, with its standard error."""
    usual, other = ([cost for cost, changed in runs if changed == side] for side in (False, True))
    if min(len(usual), len(other)) < 2:
        return ""
    error = math.sqrt(sum(statistics.variance(side) / len(side) for side in (usual, other)))
    return f"{statistics.mean(other) - statistics.mean(usual):+.2%} ± {error:.2%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("changes", nargs="+", metavar="NAME=VALUE[,...]")
    parser.add_argument("--minutes", type=float, default=20)
    parser.add_argument("--limit", type=float, default=4, help="seconds for each plan")
    parser.add_argument("--base", default="", help="settings that hold in every run")
    options = parser.parse_args()
    jobs = read_jobs() + [Job(name, data_file(name), [], 0, 0, None) for name in PLAIN]
    draw = random.Random(1)
    runs = defaultdict(list)
    end = time.monotonic() + 60 * options.minutes
    for seed in itertools.count(1):
        job = jobs[seed % len(jobs)]
        # Each seed runs with some of the changes, and then with the others.
        chosen = {change for change in options.changes if draw.random() < 0.5}
        for changes in (chosen, set(options.changes) - chosen):
            runs[job.name].append((cost_of(job, options.limit, seed, [options.base, *changes]),
                                   changes))
        if time.monotonic() > end:
            break

    def row(change: str) -> list[object]:
        def of(group: list[Job]) -> str:
            return effect([
                (max(-MOST_ERROR, min(MOST_ERROR, cost - statistics.median(
                    each for each, _ in runs[job.name]))), change in changes)
                for job in group for cost, changes in runs[job.name]])
        opened = [job for job in jobs if "--drop-and-collect" in job.flags]
        return [change, of(jobs), of([job for job in jobs if job not in opened]), of(opened)]
    print_table(f"{sum(map(len, runs.values()))} plans of {options.limit:g} s",
                ["Change", "All jobs", "Closed tours", "Open tours"], map(row, options.changes))


if __name__ == "__main__":
    main()
