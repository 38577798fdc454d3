"""Prints the measured tables of docs, and more. Needs LINECOVER_DATA, and an idle machine."""

import argparse
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import batteries
import city
import fleets
import flights
import following
import jobs
import keeping
import missions
import paper
import peers
import public
import reading
import replans
import service
import sharing
import speed
import tracks
import turns
import whole_jobs
import wind
import working_rules
from planner import CHECKER, DATA

SECTIONS: dict[str, Callable[[argparse.Namespace], None]] = {
    section.__name__.replace("_", "-"): section for section in (
        missions.cities, missions.others, missions.scaling, missions.one_depot, public.carp,
        speed.large_maps, speed.largest_map, speed.threads, speed.second_plan,
        fleets.odd_fleets, fleets.more_fleet, fleets.limits,
        wind.wind, peers.carp_peer, peers.drone_peer,
        missions.one_way, turns.turns, turns.legality, batteries.batteries, batteries.timelines,
        replans.replan, tracks.tracks, following.following, following.cue_lines,
        whole_jobs.whole_jobs, whole_jobs.loose_rules,
        working_rules.drops, working_rules.city_drops, working_rules.large_drops,
        working_rules.days, working_rules.priorities, flights.flights, flights.terrain,
        city.city, city.week, keeping.keep, keeping.territories, tracks.matching,
        paper.speed, paper.partitions, paper.tours, paper.teams,
        service.overload, service.cancellation, service.soak, service.costs,
        sharing.neighbours, sharing.processes,
        jobs.queue, jobs.resume, jobs.listing, jobs.upgrade)}
SECTIONS["reading"] = lambda _: reading.main()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION",
                        help=f"any of {', '.join(SECTIONS)}; all by default")
    parser.add_argument("--seeds", type=int, default=3, help="a figure is the median of this many")
    parser.add_argument("--job", action="append", help="only these rows of whole-jobs")
    parser.add_argument("--plot", type=Path, help="where to draw quality against time")
    parser.add_argument("--carp-peer", metavar="PROGRAM",
                        help="run as PROGRAM INSTANCE SECONDS; the last word that it prints is "
                             "its distance")
    parser.add_argument("--drone-peer", metavar="PROGRAM",
                        help="likewise, as PROGRAM CITY_FOLDER DEPOT RANGE_M")
    parser.add_argument("--line-coverage-dataset", type=Path, metavar="DIR",
                        help="a checkout of LineCoverage-dataset, for the wind")
    parser.add_argument("--beside", type=Path, metavar="BIN",
                        help="repeat each section at once with the programs in this folder")
    parser.add_argument("--earlier", type=Path, metavar="BIN",
                        help="the programs of an earlier release, for the rolling upgrade")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"no such section: {', '.join(sorted(unknown))}")
    if not (DATA / "networks").is_dir():
        print("Skipped: set LINECOVER_DATA to the folder of real networks.")
        return
    if not CHECKER.exists():
        print(f"There is no {CHECKER}, so only the server checks the plans.", file=sys.stderr)
    for name in options.sections or SECTIONS:
        SECTIONS[name](options)
        if options.beside:
            print(f"The same with {options.beside}:\n", flush=True)
            subprocess.run([sys.executable, __file__, name, f"--seeds={options.seeds}"],
                           env={**os.environ, "LINECOVER_BIN": str(options.beside.resolve())})


if __name__ == "__main__":
    main()
