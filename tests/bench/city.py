"""A city's rules on real schedules and public benchmarks, judged by the independent checker."""

import argparse
import csv
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from planner import CHECKER, DATA, Result, print_table, run

SWEEPER = ["--no-carrier", "--speed=2.5", "--travel-speed=6", "--range=inf"]
DISTRICTS = [("sf-mission", 10, 1), ("sf-outer-sunset", 152, 2)]
TIPS = [("Lpr_IF-c-03.txt", 4, [81, 162], 111_921), ("Lpr_IF-c-05.txt", 10, [184, 368], 265_062),
        ("Cen-IF-a.dat", 10, [1063], None)]


def verdict(network: Path, steps: Path, *flags: object) -> str:
    checker = CHECKER.with_name("check_streets.py")
    if not checker.exists():
        return "not checked"
    done = subprocess.run([sys.executable, str(checker), str(network), str(steps),
                           *map(str, flags)], capture_output=True, text=True)
    return "passes" if done.returncode == 0 else (done.stdout + done.stderr)[-200:]


def median_of(results: list[Result], figure: str) -> Result:
    results.sort(key=lambda each: (each["skipped_length_m"], each[figure]))
    return results[len(results) // 2]


def district_rows(steps: Path, seeds: int) -> Iterator[list[object]]:
    for name, base, sweepers in DISTRICTS:
        network = DATA / "kerbs" / f"{name}.csv"
        flags = [*SWEEPER, "--teams=1", f"--robots={sweepers}", "--shift=72000",
                 "--start-time=2027-01-04T00:00-08:00"]
        for limit in (1, 6):
            results = [run("plan", network, *flags, f"--base={base}", f"--seed={seed}",
                           f"--time-limit={limit}", "--out", steps) for seed in range(seeds)]
            middle = median_of(results, "total_distance_m")
            yield [name, sweepers, limit, f"{middle['skipped_length_m']:.0f}",
                   f"{middle['total_distance_m'] / 1000:.1f}", verdict(network, steps, *flags)]


def tip_rows(steps: Path, seeds: int) -> Iterator[list[object]]:
    for name, vehicles, tips, published in TIPS:
        results = [run("plan", DATA / "mixed" / name, "--no-carrier", "--teams=1", "--speed=1",
                       f"--robots={vehicles}", "--shift=28800", "--recharge=300", "--refill-last",
                       *(f"--refill={tip}" for tip in tips), "--objective=total-time",
                       f"--seed={seed}", "--time-limit=10", "--out", steps)
                   for seed in range(seeds)]
        with steps.open() as file:
            used = len({(row["day"], row["robot"]) for row in csv.DictReader(file)})
        yield [name, used, f"{median_of(results, 'total_time_s')['total_time_s']:,.0f}",
               f"{published:,}" if published else "none"]


def write_week(path: Path) -> list[str]:
    """Copenhagen with both kerbs, whose windows go by squares of 800 m. Returns three tips."""
    with (DATA / "networks" / "copenhagen.csv").open() as file:
        rows = list(csv.DictReader(file))
    days = ["Mo", "Tu", "We", "Th", "Fr"]
    for row in rows:
        x, y = int(float(row["source_lon"]) / 0.0128), int(float(row["source_lat"]) / 0.0072)
        hours = ["07:00-11:00", "11:00-15:00"][(x + y) % 2]
        row.update(kerbs="both", demand=f"{float(row['length_m']) / 1000:.3f}",
                   window_left=f"{days[(x + 2 * y) % 5]} {hours}",
                   window_right=f"{days[(x + 2 * y + 2) % 5]} {hours}")
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return [rows[len(rows) * i // 4]["source"] for i in (1, 2, 3)]


def week_rows(folder: Path) -> Iterator[list[object]]:
    network, steps = folder / "week.csv", folder / "steps.csv"
    flags = [*SWEEPER, "--teams=1", "--robots=8", "--shift=36000", "--payload=15", "--recharge=600",
             "--break=1800@10800-18000", "--start-time=2027-01-04T06:00+01:00",
             *(f"--refill={tip}" for tip in write_week(network))]
    for limit in (10, 100):
        result = run("plan", network, *flags, f"--time-limit={limit}", "--out", steps)
        yield [limit, f"{result['cover_distance_m'] / 1000:.1f}",
               f"{result['skipped_length_m']:.0f}",
               f"{result['total_distance_m'] / 1000:.1f}", f"{result['mission_time_s']:,.0f}",
               verdict(network, steps, *flags)]


def city(options: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        steps = Path(scratch) / "steps.csv"
        print_table("A week of sweeping in San Francisco",
                    ["District", "Sweepers", "Seconds", "Missed (m)", "Driven (km)", "Checker"],
                    district_rows(steps, options.seeds))
        print_table("Refuse collection with tips, in 10 s",
                    ["Instance", "Vehicles", "Total time", "Published"],
                    tip_rows(steps, options.seeds))


def week(_: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        print_table("A made-up week in copenhagen",
                    ["Seconds", "Covered (km)", "Missed (m)", "Driven (km)", "Mission (s)",
                     "Checker"],
                    week_rows(Path(scratch)))
