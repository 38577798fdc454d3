"""Whole jobs, in which users combine rules: the rows of jobs.tsv, and rules that do not bind."""

import csv
import json
import statistics
import subprocess
import sys
import tempfile
from argparse import Namespace
from dataclasses import dataclass
from pathlib import Path

from planner import CHECKER, DATA, Result, middle, print_table, run

MISSION = "mission_time_s"
UNITS = {"km": 1000, "m": 60, "h": 3600}
REPLAYED = ("--teams", "--robots", "--range", "--speed", "--travel-speed", "--setup", "--recharge",
            "--charge-time", "--max-wait", "--shift")
# The checkers know one kind of team, one pass over each edge, and no line that is cut.
NOT_REPLAYED = {"--team", "--both-directions", "--drones"}


@dataclass
class Job:
    name: str
    path: Path
    flags: list[str]
    cover_km: float
    target_s: float
    first_by_s: float | None

    def plan(self, limit_s: float, seed: int, *more: object) -> Result:
        flags = [DATA / flag if (DATA / flag).is_file() else flag for flag in self.flags]
        # The targets are of plans that know no speed limits.
        return run("plan", self.path, *flags, "--ignore-speed-limits", "--time-limit", limit_s,
                   "--seed", seed, *more)


def read_jobs() -> list[Job]:
    with open(DATA / "jobs.tsv", newline="", encoding="utf-8") as file:
        return [Job(row["name"], DATA / row["map"], row["flags"].split(), float(row["cover_km"]),
                    float(row["target_s"]), float(row["first_by_s"]) if row["first_by_s"] else None)
                for row in csv.DictReader(file, delimiter="\t")]


def first_done_s(result: Result) -> float:
    return float(result.plan["metrics"]["priorities"][0]["done_s"])


def plain_number(text: str) -> float:
    number = text.rstrip("kmh")
    return float(number) * UNITS.get(text[len(number):], 1)


def judge(tool: str, *arguments: object) -> dict[str, float]:
    return json.loads(subprocess.check_output(
        [sys.executable, CHECKER.with_name(tool), *map(str, arguments)]))


def checked_plan(job: Job, seed: int) -> tuple[Result, list[str]]:
    """A plan of 10 s, and the checkers that passed it. It exits if one does not."""
    with tempfile.TemporaryDirectory() as folder:
        steps, whole, edges = (Path(folder) / name for name in ("s.csv", "plan.json", "edges.csv"))
        result = job.plan(10, seed, "--out", steps, "--out", whole)
        passed = []
        if CHECKER.exists() and ".osm" in job.path.name:
            found = judge("check_turns.py", job.path, steps)
            if found["forbidden_turns"] + found["barriers_crossed"] > 0:
                sys.exit(f"{job.name}: {found}")
            passed.append("turns")
        if CHECKER.exists() and not NOT_REPLAYED & set(job.flags):
            run("convert", job.path, "--out", edges)
            skipped = json.loads(whole.read_text()).get("skipped_edges", [])
            flags = [word for flag, value in zip(job.flags, job.flags[1:]) if flag in REPLAYED
                     for word in (flag, f"{plain_number(value):g}")]
            found = judge("check_timeline.py", edges, steps, *flags,
                          "--base", result.plan["itineraries"][0]["base"]["vertex_id"],
                          "--skipped", ",".join(edge["edge_id"] for edge in skipped))
            if found["mission_s"] > result[MISSION] + 0.1:
                sys.exit(f"{job.name}: the checker's mission takes {found['mission_s']} s")
            passed.append("timeline")
    return result, passed


def whole_jobs(options: Namespace) -> None:
    def row(job: Job) -> list[object]:
        checked, passed = checked_plan(job, 1)
        results = [checked, *(job.plan(10, seed + 1) for seed in range(1, options.seeds))]
        if min(each["cover_distance_m"] for each in results) < 1000 * job.cover_km - 50:
            sys.exit(f"{job.name} covers less than {job.cover_km} km")
        times = [each[MISSION] for each in results]
        median = statistics.median(times)
        first = (f"{statistics.median(map(first_done_s, results)):,.0f} s of {job.first_by_s:,.0f}"
                 if job.first_by_s else "")
        short = statistics.median(job.plan(2, seed + 1)[MISSION] for seed in range(options.seeds))
        return [job.name, f"{median:,.0f} s", f"{median / job.target_s:.3f}",
                f"{max(times) / min(times) - 1:.1%}", first, f"{short / median:.3f}",
                ", ".join(passed)]
    print_table("Whole jobs in 10 s",
                ["Job", "Mission", "÷ target", "Spread of the seeds", "First priority",
                 "2 s ÷ 10 s", "Checkers"],
                (row(job) for job in read_jobs() if job.name in (options.job or [job.name])))


def loose_rules(options: Namespace) -> None:
    """The shift and the due time are a fifth longer than the mission without them."""
    def row(path: Path, *flags: str) -> list[object]:
        def seconds(*more: object) -> float:
            return middle(options.seeds, "plan", path, *flags, *more, "--time-limit", 2)[MISSION]
        free = seconds()
        due = ("--priority-classes", "primary,secondary", "--due", f"1={1.2 * free:.0f}")
        return [path.name, f"`{' '.join(flags)}`" if flags else "",
                *(f"{seconds(*rule) / free - 1:+.1%}"
                  for rule in (("--shift", round(1.2 * free)), due))]
    drops = ("--drop-and-collect", "--setup", "2m", "--recharge", "5m")
    work = [("copenhagen.osm.pbf", ()), ("sao-paulo.osm.pbf", ("--recharge", "20m")),
            ("helsinki.osm.pbf", ()), ("krems.osm.gz", ()), ("monaco.osm.pbf", drops),
            ("bautzen.osm", drops)]
    print_table("Rules that do not bind, in 2 s: change of the mission",
                ["Map", "Flags", "A shift", "A due time"],
                (row(DATA / "osm" / name, *flags) for name, flags in work))
