"""Missions whose robots have to recharge or charge."""

import math
import tempfile
from argparse import Namespace
from pathlib import Path

from planner import CITIES, DATA, Result, median, plan, print_table, run

RANGE_M = 25_000
HOUR_S = 3600


def floor_s(result: Result, recharge_s: float = 0, charge_time_s: float = 0) -> float:
    """Each robot's share of the postman length, and the pauses that so much needs."""
    share_m = result["distance_lower_bound_m"] / 10
    return (share_m / 2 + (math.ceil(share_m / RANGE_M) - 1) * recharge_s
            + max(0, share_m - RANGE_M) / RANGE_M * charge_time_s)


def batteries(options: Namespace) -> None:
    def cells(name: str, flag: str, **pause: float) -> list[object]:
        result = median(options.seeds, "mission_time_s", name, flag, *pause.values(),
                        "--time-limit", 10)
        floor = floor_s(result, **pause)
        return [f"{result['mission_time_s'] / floor:.3f}", f"{result['lower_bound_s'] / floor:.3f}",
                int(result["region_count"])]
    print_table("Batteries: mission time ÷ floor, in 10 s",
                ["Network", "`--recharge 1h`", "Bound", "Regions", "`--charge-time 2h`", "Bound",
                 "Regions"],
                ([name, *cells(name, "--recharge", recharge_s=HOUR_S),
                  *cells(name, "--charge-time", charge_time_s=2 * HOUR_S)] for name in CITIES))


def timelines(_: Namespace) -> None:
    """Has the checker replay a plan of every network, under every rule at once."""
    def row(path: Path, *flags: object, edges: Path | None = None) -> list[object]:
        result = plan(path, *flags, "--time-limit", 2, edges=edges)
        return [path.name, " ".join(map(str, flags)), f"{result['mission_time_s']:,.0f} s",
                f"{result['mission_time_s'] / result['lower_bound_s']:.3f}"]
    rules = ("--recharge", 600, "--charge-time", 2 * HOUR_S, "--setup", 120)
    rows = [row(path, *rules) for path in sorted((DATA / "networks").glob("*.csv*"))]
    with tempfile.TemporaryDirectory() as folder:
        extract, edges = DATA / "osm" / "copenhagen.osm.pbf", Path(folder) / "edges.csv"
        run("convert", extract, "--out", edges)
        rows.append(row(extract, "--charge-time", 2 * HOUR_S, edges=edges))
    print_table("Plans of 2 s that the timeline checker passed",
                ["Map", "Flags", "Mission time", "÷ its bound"], rows)
