"""How well noisy GPS tracks of the planner's own tours are recognised, and how fast."""

import bisect
import csv
import json
import math
import random
import tempfile
from argparse import Namespace
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from planner import CITIES, data_file, print_table, read_edges, read_rows, run, standing_server

NOISE_M = 8
EVERY_S = 5
GAP_SHARE = 0.05  # Of the time, in gaps of 20 to 120 s.
PACE = 0.8  # The crews are behind.
IDLE_SHARE = 0.03  # Of the covers, on which the brush stays off.
DEGREE_M = 111_195

Row = dict[str, str]


def points_of(waypoints: list[Row], until_s: float, idle: set[str],
              chance: random.Random) -> Iterator[list[object]]:
    """Each robot's track. It stands at the end of a tour, and its receiver is off for a ride."""
    robots = defaultdict(list)
    for row in waypoints:
        if row["robot"]:
            robots[row["team"], row["robot"]].append(row)
    for (team, robot), rows in robots.items():
        times = [float(row["time_s"]) / PACE for row in rows]
        time_s = times[0]
        while time_s < min(until_s, times[-1]):
            at = bisect.bisect_right(times, time_s)
            before, after = rows[at - 1], rows[at]
            rests = after["action"] == "start"
            share = 0 if rests else (time_s - times[at - 1]) / (times[at] - times[at - 1])
            lon, lat = (float(before[key]) * (1 - share) + float(after[key]) * share
                        for key in ("lon", "lat"))
            lon += chance.gauss(0, NOISE_M) / DEGREE_M / math.cos(math.radians(lat))
            lat += chance.gauss(0, NOISE_M) / DEGREE_M
            working = after["action"] == "cover" and after["edge_id"] not in idle
            if not rests or time_s < times[at - 1] + 60:
                yield [f"{time_s:.1f}", f"{lon:.6f}", f"{lat:.6f}", team, robot, int(working)]
            gap = chance.random() < GAP_SHARE * EVERY_S / 70
            time_s += chance.uniform(20, 120) if gap else EVERY_S


def write_track(path: Path, points: Iterator[list[object]], working: bool = True) -> int:
    names = ["time", "lon", "lat", "team", "robot", "working"][:6 if working else 5]
    with path.open("w") as file:
        writer = csv.writer(file)
        writer.writerow(names)
        return sum(writer.writerow(point[:len(names)]) > 0 for point in points)


def audit_row(name: str, folder: Path, server: tuple[str, str], working: bool) -> list[object]:
    chance = random.Random(1)
    lengths = {edge["id"]: float(edge["length_m"]) for edge in read_edges(name)}
    plan = run("plan", data_file(name), *server, "--time-limit=2", "--out", folder / "steps.csv",
               "--out", folder / "a.waypoints.csv")
    until_s = 0.7 * plan["mission_time_s"]
    idle = {edge for edge in lengths if working and chance.random() < IDLE_SHARE}
    served = set()
    for step in read_rows(folder / "steps.csv"):
        end_s = (float(step["start_s"]) + float(step["duration_s"])) / PACE
        works = step["action"] == "cover" or (step["action"] == "travel" and not working)
        if works and step["edge_id"] not in idle and end_s <= until_s:
            served.add(step["edge_id"])
    track = folder / "track.csv"
    write_track(track, points_of(read_rows(folder / "a.waypoints.csv"), until_s, idle, chance),
                working)
    run("audit", plan.plan["id"], *server, "--done-track", track, "--out", folder / "service.csv")
    called = {row["edge_id"] for row in read_rows(folder / "service.csv")
              if row["status"] == "served"}
    rest = run("replan", plan.plan["id"], *server, f"--elapsed={until_s}", "--only-reported",
               "--done-track", track, "--out", folder / "rest.json")
    done = {step["edge_id"] for step in json.loads((folder / "rest.json").read_text())["done"]}
    on_time = run("replan", plan.plan["id"], *server, f"--elapsed={until_s * PACE}")

    def share(edges: set[str]) -> float:
        return sum(map(lengths.__getitem__, edges)) / sum(lengths.values())
    return [name, "yes" if working else "no", f"{1 - share(called ^ served):.2%}",
            f"{share(called - served):.2%}", f"{share(done - served):.2%}",
            f"{rest['mission_time_s'] / on_time['mission_time_s']:.3f}"]


def tracks(_: Namespace) -> None:
    with tempfile.TemporaryDirectory() as folder, standing_server() as server:
        print_table(f"Tracks with a point every {EVERY_S} s, {NOISE_M} m of noise, and gaps",
                    ["Network", "Column `working`", "Audit is right", "Wrongly served",
                     "Dropped by `--only-reported`", "Its mission ÷ that of the true state"],
                    (audit_row(name, Path(folder), server, working)
                     for working in (True, False) for name in CITIES))


def matching(_: Namespace) -> None:
    def rows(folder: Path, server: tuple[str, str]) -> Iterator[list[object]]:
        plan = run("plan", data_file("porto"), *server, "--teams=20", "--time-limit=3", "--out",
                   folder / "a.waypoints.csv")
        waypoints = read_rows(folder / "a.waypoints.csv")
        for until_s in (5_600, 56_000):
            count = write_track(folder / "track.csv",
                                points_of(waypoints, until_s, set(), random.Random(1)))
            audit = run("audit", plan.plan["id"], *server, "--done-track", folder / "track.csv")
            yield [f"{count:,}", f"{audit.wall_s:.2f}"]
    with tempfile.TemporaryDirectory() as folder, standing_server() as server:
        print_table("Auditing the tracks of 100 robots in porto", ["Points", "Seconds"],
                    rows(Path(folder), server))
