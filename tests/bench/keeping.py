"""How much of their routes crews keep when the map changes, and what territories cost."""

import csv
import random
import statistics
import tempfile
from argparse import Namespace
from collections import defaultdict
from pathlib import Path

from planner import (CITIES, data_file, plan, print_table, read_edges, read_rows, run,
                     standing_server)

CHANGE = 0.03
LIMIT = "--time-limit=3"
CONTRACT = "Streets that need covering"
BUILT = "Streets that exist"
SCATTERED = "Single edges that exist"

Row = dict[str, str]


def owners(steps: Path) -> dict[str, tuple[str, str]]:
    return {row["edge_id"]: (row["team"], row["robot"]) for row in read_rows(steps)
            if row["action"] == "cover"}


def streets_of(edges: list[Row]) -> list[list[Row]]:
    """The edges from one junction or dead end to the next."""
    ends = defaultdict(list)
    for edge in edges:
        for end in ("source", "target"):
            ends[edge[end]].append(edge)
    streets, seen = [], set()
    for first in edges:
        street = [] if first["id"] in seen else [first]
        seen.add(first["id"])
        for edge in street:
            for there in (ends[edge["source"]], ends[edge["target"]]):
                street += [each for each in there if len(there) == 2 and each["id"] not in seen]
                seen.update(each["id"] for each in street)
        streets += [street] if street else []
    return streets


def write_maps(name: str, change: str, chance: random.Random, folder: Path) -> list[Path]:
    """An old and a new map. Half of the change is work that is new, and half work that is gone."""
    edges = read_edges(name)
    parts = [[edge] for edge in edges] if change == SCATTERED else streets_of(edges)
    changed = chance.sample(parts, round(CHANGE * len(parts)))
    paths = [folder / "old.csv", folder / "new.csv"]
    for half, path in enumerate(paths):
        ids = {edge["id"] for part in changed[half::2] for edge in part}
        with path.open("w", newline="") as file:
            writer = csv.DictWriter(file, list({**edges[0], "required": 1}))
            writer.writeheader()
            writer.writerows({**edge, "required": int(edge["id"] not in ids)} for edge in edges
                             if change == CONTRACT or edge["id"] not in ids)
    return paths


def keep_figures(name: str, change: str, seed: int, folder: Path,
                 server: tuple[str, str]) -> list[float]:
    chance = random.Random(seed)
    lengths = {edge["id"]: float(edge["length_m"]) for edge in read_edges(name)}
    old, new = write_maps(name, change, chance, folder)
    before, after = folder / "before.csv", folder / "after.csv"

    def moved() -> float:
        first, second = owners(before), owners(after)
        others = [edge for edge, robot in second.items() if first.get(edge, robot) != robot]
        return sum(map(lengths.__getitem__, others)) / sum(map(lengths.__getitem__, second))
    first = run("plan", old, *server, LIMIT, f"--seed={seed}", "--out", before)
    base = "--base=" + first.plan["itineraries"][0]["base"]["vertex_id"]
    fresh = run("plan", new, LIMIT, base, f"--seed={seed}", "--out", after)
    figures = [1 - moved()]
    kept = run("plan", new, LIMIT, base, f"--seed={seed}", "--keep", before, "--out", after)
    figures += [1 - moved(), kept["mission_time_s"] / fresh["mission_time_s"]]
    later = [row["edge_id"] for row in read_rows(before)
             if row["action"] == "cover" and float(row["start_s"]) > 7200]
    run("replan", first.plan["id"], *server, "--elapsed=1h", "--closed-edges", chance.choice(later),
        "--out", after)
    return [*figures, moved()]


def keep(options: Namespace) -> None:
    def row(name: str, change: str, folder: Path, server: tuple[str, str]) -> list[object]:
        fresh, kept, mission, closure = zip(*(keep_figures(name, change, seed, folder, server)
                                              for seed in range(options.seeds)))
        return [change, name, f"{statistics.median(fresh):.0%}", f"{statistics.median(kept):.1%}",
                f"{statistics.median(mission):.3f}", f"{max(closure):.1%}"]
    with tempfile.TemporaryDirectory() as folder, standing_server() as server:
        print_table(f"After {CHANGE:.0%} of the map has changed, in 3 s",
                    ["Change", "Network", "Kept by a fresh plan", "Kept with `--keep`",
                     "Its mission ÷ fresh", "Moved after one closure"],
                    (row(name, change, Path(folder), server)
                     for change in (CONTRACT, BUILT, SCATTERED) for name in CITIES))


def territories(_: Namespace) -> None:
    def row(name: str) -> list[object]:
        plain, compact = (plan(data_file(name), LIMIT, f"--territory={each}") for each in (0, 1))
        return [name, f"{plain['overlap']:.1%}", f"{compact['overlap']:.1%}",
                f"{compact['mission_time_s'] / plain['mission_time_s']:.3f}"]
    print_table("Territories, in 3 s",
                ["Network", "Overlap", "With `--territory 1`", "Its mission ÷ plain"],
                map(row, CITIES))
