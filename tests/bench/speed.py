"""How soon good plans come: large maps, a second plan, and threads."""

import statistics
import subprocess
import tempfile
from argparse import Namespace
from pathlib import Path

from planner import (BIN, CITIES, DATA, Result, data_file, plan, print_table, run,
                     standing_server)

MISSION = "mission_time_s"
PORTO = DATA / "osm" / "porto.osm.pbf"


def planning_s(result: Result) -> float:
    """From the start of the call to the checked plan. The bound is found beside other work."""
    return float(result.plan["first_plan_s"]) + result.seconds("refine", "validate")


def unlimited() -> list[str]:
    """Release 076015c knows no speed limits, and no flag for them."""
    flag = "--ignore-speed-limits"
    known = flag in subprocess.check_output([BIN / "linecover", "plan", "--help"], text=True)
    return [flag] if known else []


def large_maps(options: Namespace) -> None:
    def row(path: Path, teams: int, limit: float) -> list[object]:
        flags = ["--teams", teams, "--time-limit", limit, *unlimited()]
        runs = [run("plan", path, *flags, "--seed", seed + 1) for seed in range(1, options.seeds)]
        with tempfile.TemporaryDirectory() as folder:
            edges = Path(folder) / "edges.csv" if ".osm" in path.name else None
            if edges:
                run("convert", path, "--out", edges)
            # The checker takes far longer than the plan, so it judges one seed.
            runs.append(plan(path, *flags, "--seed", 1, edges=edges))
        middle = sorted(runs, key=lambda each: each[MISSION])[len(runs) // 2]
        first_s = statistics.median(each.plan["first_plan_s"] for each in runs)
        return [path.name, teams, f"{limit:g} s", f"{middle[MISSION]:,.0f} s",
                f"{middle.over_floor(5 * teams):.3f}", f"{first_s:.2f} s",
                f"{runs[0].peak_mib:,.0f} MiB"]
    work = [*((data_file(name), 2, 1.0) for name in CITIES), (data_file("copenhagen"), 2, 0.15),
            (data_file("milan"), 8, 5), (data_file("porto"), 20, 5), (PORTO, 20, 5),
            (DATA / "osm" / "heidelberg.osm.pbf", 2, 5)]
    print_table("Cities and large maps",
                ["Map", "Teams", "Limit", "Mission", "÷ floor", "First plan", "Memory"],
                (row(*each) for each in work))


def largest_map(_: Namespace) -> None:
    with tempfile.TemporaryDirectory() as folder:
        town = Path(folder) / "town.csv"
        subprocess.run([BIN / "linecover-town", "--km=100000", f"--out={town}"], check=True,
                       stdout=subprocess.DEVNULL)
        result = run("plan", town, "--teams", 250, "--time-limit", 60)
    print_table("A generated town of 100,000 km, with 250 teams and 60 s",
                ["Mission", "÷ floor", "First plan", "Memory"],
                [[f"{result[MISSION]:,.0f} s", f"{result.over_floor(1250):.3f}",
                  f"{result.plan['first_plan_s']:.1f} s", f"{result.peak_mib:,.0f} MiB"]])


def threads(options: Namespace) -> None:
    """The serial share and the gain of 16 threads follow from the ratio, by Amdahl's law."""
    def row(name: str, teams: int, budget: int) -> list[object]:
        pairs = [[run("plan", data_file(name), "--teams", teams, "--work-budget", budget,
                      "--threads", count, "--seed", seed + 1) for count in (1, 2)]
                 for seed in range(options.seeds)]
        pairs.sort(key=lambda pair: planning_s(pair[0]) / planning_s(pair[1]))
        one_s, two_s = map(planning_s, pairs[len(pairs) // 2])
        serial = max(0.0, 2 * two_s / one_s - 1)
        same = all(one.plan["metrics"] == two.plan["metrics"] for one, two in pairs)
        return [name, f"{budget:,}", f"{one_s:.1f} s", f"{two_s:.1f} s", f"{one_s / two_s:.2f}",
                f"{serial:.0%}", f"{1 / (serial + (1 - serial) / 16):.1f}", "yes" if same else "no"]
    print_table("Threads", ["Network", "Work budget", "One", "Two", "Ratio", "Serial share",
                            "Predicted for 16", "Same plan"],
                [row("copenhagen", 2, 50_000_000), row("porto", 20, 100_000_000)])


def second_plan(_: Namespace) -> None:
    with standing_server() as server:
        results = [run("plan", PORTO, "--teams", teams, "--time-limit", 5, *unlimited(), *server)
                   for teams in (20, 20, 21)]
    print_table("porto.osm.pbf on one server, with 20 teams and 5 s",
                ["Plan", "Preparing", "Bound", "First plan", "Mission"],
                ([name, f"{each.seconds('prepare'):.2f} s", f"{each.seconds('bound'):.2f} s",
                  f"{each.plan['first_plan_s']:.2f} s", f"{each[MISSION]:,.0f} s"]
                 for name, each in zip(("First", "The same job again", "With 21 teams"), results)))
