"""How much a tour asks of someone who follows it."""

import statistics
import tempfile
from argparse import Namespace
from collections import Counter, defaultdict
from pathlib import Path

from planner import CITIES, DATA, check, data_file, print_table, read_rows, run


def per_tour(steps: list[dict[str, str]]) -> list[float]:
    """Switches, odd vertices, U-turns and dead ends of the covered edges, over the tours."""
    tours = defaultdict(list)
    for step in steps:
        if step["tour"]:
            tours[step["region"], step["tour"]].append(step)
    pairs = [pair for tour in tours.values() for pair in zip(tour, tour[1:])]
    degrees = Counter(step[end] for step in steps if step["action"] == "cover"
                      for end in ("from", "to")).values()
    return [count / len(tours) for count in (
        sum(last["action"] != step["action"] for last, step in pairs),
        sum(degree % 2 for degree in degrees),
        sum(last["edge_id"] == step["edge_id"] for last, step in pairs),
        sum(degree == 1 for degree in degrees))]


def following(options: Namespace) -> None:
    def measure(name: str, seed: int) -> list[float]:
        with tempfile.TemporaryDirectory() as folder:
            steps = Path(folder) / "steps.csv"
            result = run("plan", data_file(name), "--time-limit", 5, "--seed", seed, "--out", steps)
            check(data_file(name), steps, result, [])
            return [result["mission_time_s"], *per_tour(read_rows(steps))]

    def row(name: str) -> list[object]:
        runs = [measure(name, seed + 1) for seed in range(options.seeds)]
        mission_s, *counts = map(statistics.median, zip(*runs))
        return [name, f"{mission_s:,.0f} s", *(f"{count:.1f}" for count in counts)]
    print_table("Switches and U-turns for each tour, in 5 s",
                ["Network", "Mission", "Switches", "Odd vertices", "U-turns", "Dead ends"],
                map(row, CITIES))


def cue_lines(_: Namespace) -> None:
    def row(path: Path) -> list[object]:
        with tempfile.TemporaryDirectory() as folder:
            steps, cues = Path(folder) / "steps.csv", Path(folder) / "a.cues.csv"
            run("plan", path, "--time-limit", 5, "--out", steps, "--out", cues)
            step_count, line_count = len(read_rows(steps)), len(read_rows(cues))
        return [path.name, f"{step_count:,}", f"{line_count:,}", f"{line_count / step_count:.1%}"]
    print_table("Lines of cue sheets, in 5 s", ["Map", "Steps", "Lines", "Share"],
                map(row, (data_file("copenhagen"), DATA / "osm" / "copenhagen.osm.pbf",
                          DATA / "osm" / "sao-paulo.osm.pbf")))
