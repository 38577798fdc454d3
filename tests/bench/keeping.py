"""How much of their routes crews keep when the map changes, and what territories cost."""

import csv
import random
import statistics
import tempfile
from argparse import Namespace
from pathlib import Path

from planner import (CITIES, data_file, plan, print_table, read_edges, read_rows, run,
                     standing_server)

CHANGE = 0.03
LIMIT = "--time-limit=5"


def owners(steps: Path) -> dict[str, tuple[str, str]]:
    return {row["edge_id"]: (row["team"], row["robot"]) for row in read_rows(steps)
            if row["action"] == "cover"}


def write_without(edges: list[dict[str, str]], gone: list[dict[str, str]], path: Path) -> Path:
    ids = {edge["id"] for edge in gone}
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(edges[0]))
        writer.writeheader()
        writer.writerows(edge for edge in edges if edge["id"] not in ids)
    return path


def keep_figures(name: str, seed: int, folder: Path, server: tuple[str, str]) -> list[float]:
    """Half of the change is streets that are new, and half streets that are gone."""
    edges, chance = read_edges(name), random.Random(seed)
    lengths = {edge["id"]: float(edge["length_m"]) for edge in edges}
    changed = chance.sample(edges, round(CHANGE * len(edges)))
    old = write_without(edges, changed[::2], folder / "old.csv")
    new = write_without(edges, changed[1::2], folder / "new.csv")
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
    def row(name: str, folder: Path, server: tuple[str, str]) -> list[object]:
        fresh, kept, mission, closure = zip(*(keep_figures(name, seed, folder, server)
                                              for seed in range(options.seeds)))
        return [name, f"{statistics.median(fresh):.1%}", f"{statistics.median(kept):.1%}",
                f"{statistics.median(mission):.3f}", f"{max(closure):.2%}"]
    with tempfile.TemporaryDirectory() as folder, standing_server() as server:
        print_table(f"After {CHANGE:.0%} of the streets have changed, in 5 s",
                    ["Network", "Kept by a fresh plan", "Kept with `--keep`", "Its mission ÷ fresh",
                     "Moved by a re-plan after one closure, at most"],
                    (row(name, Path(folder), server) for name in CITIES))


def territories(_: Namespace) -> None:
    def row(name: str) -> list[object]:
        plain, compact = (plan(data_file(name), LIMIT, f"--territory={each}") for each in (0, 1))
        return [name, f"{plain['overlap']:.1%}", f"{compact['overlap']:.1%}",
                f"{compact['mission_time_s'] / plain['mission_time_s']:.3f}"]
    print_table("Territories, in 5 s",
                ["Network", "Overlap", "With `--territory 1`", "Its mission ÷ plain"],
                map(row, CITIES))
