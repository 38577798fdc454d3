"""Other solvers, timed in the same run. Each is reached through a program that the caller makes."""

import csv
import statistics
import subprocess
import tempfile
import time
from argparse import Namespace
from pathlib import Path

from planner import data_file, median, print_table, run
from wind import write_edges

DISTANCE = "total_distance_m"
RANGE_M = 10_000


def ask(*command: object) -> tuple[float, float]:
    """The last word that a peer prints, and the seconds that it takes."""
    start = time.perf_counter()
    answer = subprocess.check_output(list(map(str, command)), text=True).split()[-1]
    return float(answer), time.perf_counter() - start


def carp_peer(options: Namespace) -> None:
    if options.carp_peer is None:
        print("Skipped the arc routing peer: give --carp-peer.\n")
        return

    def row(name: str) -> list[object]:
        theirs, their_s = ask(options.carp_peer, data_file(name), 30)
        ours = median(options.seeds, DISTANCE, name, "--time-limit", 1, "--threads", 1)
        return [name, f"{theirs:,.0f}", f"{ours[DISTANCE]:,.0f}", f"{ours[DISTANCE] / theirs:.4f}",
                f"{ours.wall_s / their_s:.2f}"]
    print_table("Arc routing on one thread, beside a peer",
                ["Instance", "Peer, 30 s", "linecover, 1 s", "Distance ratio", "Time ratio"],
                map(row, ("egl-s4-C", "egl-g1-A", "egl-g2-E")))


def central_vertex(city: Path) -> str:
    places = {row[0]: complex(float(row[1]), float(row[2]))
              for row in map(str.split, (city / "node_data").open())}
    used = {end for line in (city / "req_edge_list").open() for end in line.split()[:2]}
    centre = sum(places.values()) / len(places)
    return min(sorted(used), key=lambda vertex: abs(places[vertex] - centre))


def drone_peer(options: Namespace) -> None:
    dataset = options.line_coverage_dataset
    if dataset is None or options.drone_peer is None:
        print("Skipped the drones' peer: give --drone-peer and --line-coverage-dataset.\n")
        return
    distances, times = [], []
    with tempfile.TemporaryDirectory() as folder:
        edges = Path(folder) / "edges.csv"
        for row in csv.DictReader((dataset / "benchmarks" / "SRLCresults50cities.csv").open()):
            city = dataset / "most_pop_50cities" / row["Name"]
            write_edges(city, edges)
            depot = central_vertex(city)
            theirs, their_s = ask(options.drone_peer, city, depot, RANGE_M)
            ours = run("plan", edges, "--drones", "--straight-transport", "--teams", 1, "--range",
                       RANGE_M, "--depot", depot, "--base", depot, "--objective", "total-distance",
                       "--time-limit", "100ms", "--threads", 1)
            distances.append(ours[DISTANCE] / theirs)
            times.append(ours.wall_s / their_s)
    print_table("Drones from one depot on one thread, in 0.1 s, ÷ a peer",
                ["Of the 50 cities", "Distance", "Whole command"],
                ([name, f"{of(distances):.3f}", f"{of(times):.2f}"]
                 for name, of in (("Median", statistics.median), ("Most", max), ("Least", min))))
