"""One drone in a wind, against the proven optima of LineCoverage-dataset."""

import csv
import statistics
import tempfile
from argparse import Namespace
from pathlib import Path

from planner import print_table, run

FLAGS = ("--drones --straight-transport --teams 1 --robots 1 --range inf --speed 7 "
         "--travel-speed 10 --wind 2@225 --time-limit 1").split()


def write_edges(city: Path, path: Path) -> str:
    """Writes the city's required edges as an edge list, and returns a vertex on them."""
    places = {row[0]: row[1:3] for row in map(str.split, (city / "node_data").open())}
    pairs = [line.split()[:2] for line in (city / "req_edge_list").open()]
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["source", "target", "source_x", "source_y", "target_x", "target_y"])
        writer.writerows([a, b, *places[a], *places[b]] for a, b in pairs)
    return pairs[0][0]


def wind(options: Namespace) -> None:
    dataset = options.line_coverage_dataset
    if dataset is None:
        print("Skipped the wind: give --line-coverage-dataset.\n")
        return
    gaps = []
    with tempfile.TemporaryDirectory() as folder:
        edges = Path(folder) / "edges.csv"
        for row in csv.DictReader((dataset / "benchmarks" / "SRLCresults50cities.csv").open()):
            base = write_edges(dataset / "most_pop_50cities" / row["Name"], edges)
            seconds = statistics.median(
                run("plan", edges, *FLAGS, "--depot", base, "--base", base, "--seed",
                    seed + 1)["mission_time_s"] for seed in range(options.seeds))
            gaps.append(seconds / float(row["ILP-TourCost"]) - 1)
    print_table("One drone in a wind, in 1 s: gap to the optimum",
                ["Cities", "Mean", "Worst", "Least"],
                [[len(gaps), *(f"{of(gaps):+.3%}" for of in (statistics.mean, max, min))]])
