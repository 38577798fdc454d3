"""How well noisy GPS tracks of the planner's own tours are recognised."""

import csv
import json
import math
import random
import tempfile
from argparse import Namespace
from pathlib import Path

from planner import CITIES, data_file, print_table, read_edges, run

NOISE_M = 5
SPACING_M = 20
DEGREE_M = 111_195


def noisy_gpx(steps: list[dict[str, str]], places: dict[str, tuple[float, float]],
              chance: random.Random) -> str:
    points, next_m = [], 0.0
    for step in steps:
        (x, y), (to_x, to_y) = places[step["from"]], places[step["to"]]
        while next_m < float(step["length_m"]):
            share = next_m / float(step["length_m"])
            east, north = (chance.gauss(0, NOISE_M) / DEGREE_M for _ in range(2))
            east /= math.cos(math.radians(y))
            points.append(f'<trkpt lon="{x + share * (to_x - x) + east}"'
                          f' lat="{y + share * (to_y - y) + north}"/>')
            next_m += SPACING_M
        next_m -= float(step["length_m"])
    return f'<gpx version="1.1"><trk><trkseg>{"".join(points)}</trkseg></trk></gpx>'


def tracks(options: Namespace) -> None:
    def row(name: str, folder: Path) -> list[object]:
        edges = read_edges(name)
        lengths = {edge["id"]: float(edge["length_m"]) for edge in edges}
        places = {edge[end]: (float(edge[f"{end}_lon"]), float(edge[f"{end}_lat"]))
                  for edge in edges for end in ("source", "target")}
        run("plan", data_file(name), "--work-budget", 5_000_000, "--out", folder / "steps.csv")
        with open(folder / "steps.csv", encoding="utf-8-sig") as file:
            steps = [step for step in csv.DictReader(file) if step["tour"] == "1"]
        right, wrong = [], []
        for region in range(1, options.seeds + 1):
            tour = [step for step in steps if step["region"] == str(region)]
            (folder / "run.gpx").write_text(noisy_gpx(tour, places, random.Random(region)))
            run("plan", data_file(name), "--time-limit", 0, "--done-track", folder / "run.gpx",
                "--out", folder / "rest.json")
            rest = json.loads((folder / "rest.json").read_text())
            done = {step["edge_id"] for step in rest["done"]}
            followed = {step["edge_id"] for step in tour}
            for shares, ids in ((right, done & followed), (wrong, done - followed)):
                shares.append(sum(map(lengths.get, ids)) / sum(map(lengths.get, followed)))
        return [name, *(f"{sorted(shares)[len(shares) // 2]:.2%}" for shares in (right, wrong))]
    with tempfile.TemporaryDirectory() as folder:
        print_table(f"Tours as tracks with {NOISE_M} m of noise and a point every {SPACING_M} m",
                    ["Network", "Length recognised", "Marked wrongly"],
                    (row(name, Path(folder)) for name in CITIES))
