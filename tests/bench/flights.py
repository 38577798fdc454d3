"""Flights over real terrain, judged by the independent checker, and what terrain costs."""

import argparse
import array
import json
import math
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from planner import CHECKER, DATA, Result, print_table, run, standing_server

FLEET = ["--drones", "--teams=2", "--robots=2", "--speed=8", "--travel-speed=14", "--recharge=4m",
         "--setup=5m", "--reserve=20%", "--max-radius=2km"]
HEIGHTS = ["--endurance=25m", "--clearance=40m-120m"]
OPEN = "--drop-and-collect"
JOBS = {"north-bayreuth.osm.gz": (["N49E011", "N50E011"], ["bayreuth-made-up.geojson"]),
        "andorra.osm.pbf": (["N42E001"], [])}
WAYS = {"Drop and collect": [OPEN], "Closed tours": [], "A shift of 2 h 30": [OPEN, "--shift=150m"],
        "A wind of 4 m/s": [OPEN, "--wind=4@250"]}


def files_of(name: str, terrain: bool = True) -> list[str]:
    tiles, zones = JOBS[name]
    return [*(f"--elevation={DATA}/elevation/{tile}.hgt.zip" for tile in tiles if terrain),
            *(f"--no-fly={DATA}/no-fly/{zone}" for zone in zones)]


def plan(name: str, *flags: object) -> Result:
    return run("plan", DATA / "osm" / name, "--profile=power", "--roads=same", *FLEET, *flags)


def rejected(name: str, flights: Path, *flags: object) -> str:
    checker = CHECKER.with_name("check_flights.py")
    if not checker.exists():
        return "not checked"
    done = subprocess.run([sys.executable, str(checker), str(flights), *files_of(name),
                           *map(str, flags),
                           "--clearance", "40", "120", "--endurance=1200"], capture_output=True)
    return str(json.loads(done.stdout)["unflyable"])


def flown_rows(folder: Path, seeds: int) -> Iterator[list[object]]:
    out = folder / "flights.plan.zip"
    with standing_server() as server:
        for name in JOBS:
            sites = ["--max-radius=2000", f"--roads={DATA}/osm/{name}"]
            for way, flags in WAYS.items():
                results = [(plan(name, *server, *HEIGHTS, *files_of(name), *flags, f"--seed={seed}",
                                 "--time-limit=10s", "--out", out), rejected(name, out, *sites))
                           for seed in range(seeds)]
                middle = sorted(results, key=lambda each: each[0]["mission_time_s"])[seeds // 2][0]
                yield [name, way, *figures_of(middle), ", ".join(count for _, count in results)]
                if flags != [OPEN]:
                    continue
                again = run("replan", middle.plan["id"], *server, "--lost=1.1", "--time-limit=10s",
                            f"--elapsed={middle['mission_time_s'] / 3}", "--out", out)
                yield [name, "What is left a third through, with a drone lost", *figures_of(again),
                       rejected(name, out)]


def figures_of(result: Result) -> list[str]:
    return [f"{result['mission_time_s'] / 60:.1f}", f"{result['cover_distance_m'] / 1000:.1f}",
            f"{result['tour_count']:.0f}"]


def flights(options: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        print_table("Power lines from the roads, in 10 s",
                    ["Map", "With", "Mission (min)", "Filmed (km)", "Flights", "Rejected"],
                    flown_rows(Path(scratch), options.seeds))


def million_moves_a_second(name: str, *flags: str) -> float:
    def once(seed: int) -> float:
        short, long = (plan(name, *flags, f"--work-budget={moves}", f"--seed={seed}")
                       for moves in (0, 10_000_000))
        return 10 / (long.wall_s - short.wall_s)

    return statistics.median(map(once, range(3)))


def made_up_job(folder: Path, scale: int) -> Result:
    """Hills, with lines from west to east every 2 km and a grid of roads between them."""
    cells = array.array("h", (round(500 + 200 * math.sin(x / 9) * math.cos(y / 13))
                              for y in range(1201) for x in range(1201)))
    cells.byteswap()
    (folder / "N00E000.hgt").write_bytes(cells.tobytes())
    steps = [0.05 + 0.018 * i for i in range(round(15 * scale ** 0.5))]

    def layer(name: str, lines: list[list[tuple[float, float]]]) -> Path:
        (folder / name).write_text(json.dumps({"type": "FeatureCollection", "features": [
            {"type": "Feature", "properties": {},
             "geometry": {"type": "LineString", "coordinates": line}}
            for line in lines]}))
        return folder / name

    lines = layer("lines.geojson", [[(x, y + 0.006) for x in steps] for y in steps])
    roads = layer("roads.geojson", [line for at in steps for line in (
        [(x, at) for x in steps], [(at, y) for y in steps])])
    return run("plan", lines, "--roads", roads, "--elevation", folder / "N00E000.hgt", *FLEET,
               *HEIGHTS, OPEN, "--time-limit=0")


def terrain(_: argparse.Namespace) -> None:
    def row(name: str, way: list[str]) -> list[str]:
        bare = million_moves_a_second(name, *way, "--range=16km", *files_of(name, terrain=False))
        hilly = million_moves_a_second(name, *way, *HEIGHTS, *files_of(name))
        return [name, "Open" if way else "Closed", f"{bare:.2f}", f"{hilly:.2f}",
                f"{hilly / bare:.2f}"]

    print_table("Million moves a second",
                ["Map", "Tours", "Without heights", "Over terrain", "Ratio"],
                (row(name, way) for name in JOBS for way in ([OPEN], [])))
    with tempfile.TemporaryDirectory() as scratch:
        results = [made_up_job(Path(scratch), scale) for scale in (1, 10)]
    print_table("A first plan over made-up hills, from its files", ["Lines (km)", "Seconds", "MiB"],
                (
        [f"{each['cover_distance_m'] / 1000:,.0f}", f"{each.wall_s:.2f}", f"{each.peak_mib:.0f}"]
        for each in results))
