"""The public benchmarks of capacitated arc routing."""

import statistics
import tempfile
from argparse import Namespace
from collections import defaultdict
from pathlib import Path

from arc_routing import SOLUTIONS, Instance
from planner import data_file, print_table, read_rows, run

# The best values in the tables of MADCoM and MetaCARP, and for egl-g1-A what UHGS reaches in 30 s.
REFERENCES = {
    10: {"gdb1": 316, "egl-e1-A": 3548, "egl-e2-B": 6317, "egl-e3-C": 10292, "egl-e4-A": 6444,
         "egl-s1-B": 6388, "egl-s4-C": 20481, "egl-g1-A": 997790, "egl-g2-E": 1602229,
         "mval10D": 644, "Lpr-a-05": 204124, "Lpr-b-03": 77859, "Lpr-c-05": 258232},
    5: {"Hefei-1": 245596, "Hefei-10": 1720068, "Beijing-1": 760578, "Beijing-10": 3732803,
        "K1_g-6": 3541665, "N5_g-5": 3035425, "S2_g-6": 1282303}}


def solve(name: str, instance: Instance, *flags: object) -> str:
    """A solution, as arc_routing.py reads it."""
    with tempfile.TemporaryDirectory() as folder:
        steps = Path(folder) / "steps.csv"
        run("plan", data_file(name), *flags, "--out", steps)
        tours = defaultdict(list)
        for row in read_rows(steps):
            if row["action"] == "cover":
                forward = int(row["from"]) == instance.edges[int(row["edge_id"])].ends[0]
                tours[row["team"], row["region"], row["robot"], row["tour"]].append(
                    row["edge_id"] + ("" if forward else "r"))
    return "".join(" ".join(tour) + "\n" for tour in tours.values())


def carp(options: Namespace) -> None:
    def row(name: str, reference: int, limit: int) -> list[object]:
        instance = Instance(data_file(name))
        solutions = [solve(name, instance, "--time-limit", limit, "--seed", seed + 1)
                     for seed in range(options.seeds)]
        costs = [instance.cost(solution) for solution in solutions]
        kept = SOLUTIONS / f"{name}.txt"
        record = instance.cost(kept.read_text()) if kept.exists() else reference
        if min(costs) < record:
            kept.write_text(f"# {min(costs)}\n{solutions[costs.index(min(costs))]}")
        middle = statistics.median_high(costs)
        return [name, f"{limit} s", f"{reference:,}", f"{middle:,}",
                f"{middle / reference - 1:+.2%}", f"{min(costs) / reference - 1:+.2%}"]
    print_table("Capacitated arc routing",
                ["Instance", "Limit", "Reference", "linecover", "Gap", "Best seed"],
                (row(name, reference, limit) for limit, references in REFERENCES.items()
                 for name, reference in references.items()))
