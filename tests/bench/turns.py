"""What obeying forbidden turns and barriers costs, and whether every plan does."""

import json
import subprocess
import sys
import tempfile
from argparse import Namespace
from pathlib import Path
from statistics import median

from planner import CHECKER, DATA, print_table, run

METHODS = ["refined", "bgp-bup", "bgp-up", "bgp-path-scanning", "bgp-mem", "kmedoids-bup"]
RULES = ["anywhere", "junctions", "dead-ends"]


def turns(options: Namespace) -> None:
    def row(name: str, *flags: str) -> list[object]:
        def runs(limit: int, count: int):
            return [run("plan", DATA / "osm" / f"{name}.osm.pbf", *flags, "--time-limit", limit,
                        "--seed", seed + 1) for seed in range(count)]
        first_s = median(each.plan["first_plan_s"] for each in runs(0, 2 * options.seeds))
        searched = runs(10, options.seeds)
        ratio = median(each["mission_time_s"] / each["lower_bound_s"] for each in searched)
        return [name, f"`{' '.join(flags)}`" if flags else "",
                f"{searched[0]['cover_distance_m'] / 1000:.1f} km", f"{first_s:.3f} s",
                f"{ratio:.3f}"]
    print_table("Forbidden turns and barriers",
                ["Extract", "Flags", "Covered", "First plan", "Mission ÷ bound in 10 s"],
                (row(name, *flags) for name in ("copenhagen", "heidelberg")
                 for flags in (["--ignore-turn-restrictions"], [])))


def legality(_: Namespace) -> None:
    """Has the checker judge a plan of every extract, by every method and rule for U-turns."""
    def breaches(extract: Path, *flags: object) -> int:
        with tempfile.TemporaryDirectory() as folder:
            steps = Path(folder) / "steps.csv"
            run("plan", extract, *flags, "--work-budget", 100_000, "--out", steps)
            found = json.loads(subprocess.run(
                [sys.executable, CHECKER.with_name("check_turns.py"), extract, steps],
                stdout=subprocess.PIPE).stdout)
        return found["forbidden_turns"] + found["barriers_crossed"]
    print_table(f"Forbidden moves in the plans of all {len(METHODS)} methods", ["Extract", *RULES],
                ([extract.name, *(sum(breaches(extract, "--method", method, "--u-turns", rule)
                                      for method in METHODS) for rule in RULES)]
                 for extract in sorted((DATA / "osm").iterdir())))
