"""The paper's method and its baselines: its tables, on these networks."""

import itertools
import re
import statistics
import subprocess
import tempfile
from argparse import Namespace
from collections import defaultdict
from pathlib import Path

from planner import (CITIES, TOWNS, Result, base_of, data_file, plan, print_table, read_edges, run,
                     standing_server)

COUNTS = range(2, 11)
TOUR_METHODS = {"PS": "bgp-path-scanning", "MEM": "bgp-mem", "UP": "bgp-up", "BUP": "bgp-bup"}


def speed(options: Namespace) -> None:
    def runs(*flags: object) -> list[Result]:
        return [run("plan", data_file("portland-central"), "--method", "bgp-bup", *flags)
                for _ in range(3 * options.seeds)]

    def served(threads: int) -> list[Result]:
        with standing_server(f"--threads={threads}") as server:
            return runs(*server)

    def tours_s(results: list[Result]) -> float:
        return statistics.median(result.seconds("tours") for result in results)
    fresh = [runs("--threads", 1), runs("--threads", 2)]
    standing = [served(1), served(2)]
    if len({str(result.plan["regions"]) for each in fresh + standing for result in each}) > 1:
        raise SystemExit("the plan depends on the number of threads")
    print_table("bgp-bup on portland-central",
                ["Threads", "Whole command", "Memory", "Tour stage, new process",
                 "Tour stage, standing server"],
                [[i + 1, f"{statistics.median(result.wall_s for result in fresh[i]):.2f} s",
                  f"{max(result.peak_mib for result in fresh[i]):.0f} MiB",
                  *(f"{tours_s(each[i]) * 1000:.0f} ms, {tours_s(each[0]) / tours_s(each[i]):.2f}×"
                    for each in (fresh, standing))] for i in (0, 1)])

    def row(name: str) -> list[object]:
        result = plan(name, "--method", "bgp-bup")
        return [name, int(result["region_count"]), f"{result['region_rsd']:.1%}",
                f"{result['utilisation']:.1%}"]
    print_table("bgp-bup's balance", ["Network", "Regions", "RSD of region lengths", "Utilisation"],
                map(row, CITIES))


def metis(name: str) -> tuple[float, float]:
    """Mean RSD and seconds of `gpmetis -contig` on the line graph, by its own clock."""
    edges = read_edges(name)
    weights = [max(1, round(float(edge["length_m"]) * 10)) for edge in edges]
    meeting = defaultdict(set)
    for number, edge in enumerate(edges, 1):
        meeting[edge["source"]].add(number)
        meeting[edge["target"]].add(number)
    neighbours = [sorted((meeting[edge["source"]] | meeting[edge["target"]]) - {number})
                  for number, edge in enumerate(edges, 1)]
    deviations, seconds = [], []
    with tempfile.TemporaryDirectory() as folder:
        graph = Path(folder) / "graph"
        graph.write_text(f"{len(edges)} {sum(map(len, neighbours)) // 2} 010\n" + "".join(
            " ".join(map(str, (weight, *others))) + "\n"
            for weight, others in zip(weights, neighbours)))
        for count in COUNTS:
            report = subprocess.check_output(["gpmetis", "-contig", graph, str(count)], text=True)
            seconds.append(float(re.findall(r"Partitioning:\s+([\d.]+)", report)[0]))
            lengths = [0] * count
            for weight, part in zip(weights, Path(f"{graph}.part.{count}").read_text().split()):
                lengths[int(part)] += weight
            deviations.append(statistics.pstdev(lengths) / statistics.mean(lengths))
    return statistics.mean(deviations), statistics.mean(seconds)


def partitions(_: Namespace) -> None:
    def ours(name: str, method: str) -> tuple[float, float]:
        # Unlimited range, so that no region is added to those asked for.
        results = [run("partition", data_file(name), "--method", method, "--regions", count,
                       "--range", "inf") for count in COUNTS]
        return (statistics.mean(result["region_rsd"] for result in results),
                statistics.mean(result.seconds("prepare", "partition") for result in results))

    def row(name: str) -> list[object]:
        found = [*(ours(name, method) for method in ("kmedoids-bup", "bgp-bup", "refined")),
                 metis(name)]
        return [name, *(f"{rsd:.2%}, {seconds * 1000:.0f} ms" for rsd, seconds in found)]
    print_table("Partitioning into 2 to 10 regions: mean RSD and time",
                ["Network", "k-medoids", "BGP", "refined", "METIS"], map(row, TOWNS + CITIES))


def tour_cells(name: str, *flags: object) -> list[str]:
    results = [plan(name, "--method", method, *flags) for method in TOUR_METHODS.values()]

    def mean_longest_km(result: Result) -> float:
        return statistics.mean(max(tour["length_m"] for tour in region["tours"])
                               for region in result.plan["regions"]) / 1000
    return [" / ".join(map(figure, results)) for figure in (
        lambda result: f"{result.seconds('tours') * 1000:.0f}",
        lambda result: f"{result['total_distance_m'] / 1000:.0f}",
        lambda result: f"{mean_longest_km(result):.1f}",
        lambda result: f"{result['tour_rsd'] * 100:.0f}",
        lambda result: f"{result['utilisation'] * 100:.0f}")]


def tours(_: Namespace) -> None:
    columns = ["Time (ms)", "Total (km)", "Mean longest tour (km)", "RSD (%)", "Utilisation (%)"]
    methods = " / ".join(TOUR_METHODS)
    print_table(f"Tour methods on BGP's regions: {methods}", ["Network", *columns],
                ([name, *tour_cells(name)] for name in TOWNS + CITIES))
    print_table(f"Region counts on copenhagen: {methods}", ["Regions", *columns],
                ([count, *tour_cells("copenhagen", "--regions", count)]
                 for count in itertools.chain([1], COUNTS)))


def teams(_: Namespace) -> None:
    def row(name: str) -> list[object]:
        depot = ("--teams", 1, "--robots", 12, "--depot", base_of(name))
        fleets = [(*depot, "--method", "bgp-mem"), ("--method", "bgp-bup"),
                  (*depot, "--time-limit", 3), ("--time-limit", 3)]
        return [name, *(f"{plan(name, *flags)['mission_time_s'] / 60:.0f}" for flags in fleets)]
    print_table("12 robots at one depot against 2 teams of 1 + 5: mission minutes",
                ["Network", "12, MEM", "Teams, bgp-bup", "12, refined 3 s", "Teams, refined 3 s"],
                map(row, ("copenhagen", "portland-central")))
