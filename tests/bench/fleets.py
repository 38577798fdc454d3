"""Large maps, unusual fleets and time limits."""

import subprocess
import tempfile
from argparse import Namespace
from pathlib import Path

from planner import (BIN, DATA, Result, data_file, median, middle, print_table, run,
                     standing_server)

MISSION = "mission_time_s"
ODD = [("copenhagen", "--range 300"), ("copenhagen", "--regions 4000"),
       ("copenhagen", "--u-turn 60"), ("copenhagen", "--teams 256 --robots 256"),
       ("krems", "--team 2:range=100")]
# Each is a network, a fleet, and what is added to it.
PAIRS = [("krems", "--teams 1", ["--teams 2 --team 2:range=100", "--teams 2 --team 2:range=1500",
                                 "--teams 2", "--robots 6", "--range 40km"]),
         ("helsinki", "--teams 3", ["--teams 4", "--robots 20", "--range inf"]),
         ("copenhagen", "--teams 2", ["--teams 3 --team 3:robots=1", "--teams 3 --team 3:range=2km",
                                      "--team 2:robots=6", "--range 30km", "--range inf"]),
         ("copenhagen", "--teams 256", ["--robots 256"]),
         ("copenhagen", "--teams 30", ["--teams 32", "--robots 40"]),
         ("andorra", "--teams 4", ["--teams 5", "--robots 8", "--range 50km"]),
         ("north-bayreuth", "--teams 2", ["--teams 3 --team 3:speed=0.2"])]


def path_of(name: str) -> Path:
    return DATA / "osm" / name if ".osm" in name else data_file(name)


def planning_s(result: Result) -> float:
    """From the start of the call to the checked plan. The bound is found beside other work."""
    return float(result.plan["first_plan_s"]) + result.seconds("refine", "validate")


def metropolis(options: Namespace) -> None:
    def row(name: str, path: Path, teams: int, limit: int, seeds: int) -> list[object]:
        with tempfile.TemporaryDirectory() as folder:
            edges = Path(folder) / "edges.csv" if ".osm" in name else None
            if edges:
                run("convert", path, "--out", edges)
            flags = ("--teams", teams, "--time-limit", limit)
            # The checker would take hours on the generated map.
            result = (middle(seeds, "plan", path, *flags) if teams > 100
                      else median(seeds, MISSION, path, *flags, edges=edges))
        # Without the exports that the checker needs.
        peak_mib = (result if teams > 100 else run("plan", path, *flags)).peak_mib
        return [name, teams, f"{limit} s", f"{result.over_floor(5 * teams):.3f}",
                f"{result[MISSION] / result['lower_bound_s']:.3f}",
                f"{result.plan['first_plan_s']:.2f} s", f"{peak_mib:,.0f} MiB"]
    work = [("porto", 20, 0), ("porto", 20, 5), ("porto", 20, 30), ("milan", 8, 5),
            ("porto.osm.pbf", 20, 10), ("heidelberg.osm.pbf", 2, 5)]
    rows = [row(name, path_of(name), teams, limit, options.seeds) for name, teams, limit in work]
    with tempfile.TemporaryDirectory() as folder:
        town = Path(folder) / "town.csv"
        subprocess.run([BIN / "linecover-town", "--km=100000", f"--out={town}"], check=True,
                       stdout=subprocess.DEVNULL)
        rows.append(row("100,000 km, generated", town, 250, 60, 1))
    print_table("Large maps", ["Map", "Teams", "Limit", "÷ floor", "÷ bound", "First plan",
                               "Memory"], rows)


def odd_fleets(options: Namespace) -> None:
    def row(flags: str) -> list[object]:
        # The checkers know no time for a turn.
        result = (middle(options.seeds, "plan", data_file("copenhagen"), *flags.split())
                  if "--u-turn" in flags
                  else median(options.seeds, MISSION, "copenhagen", *flags.split()))
        return [f"`{flags}`", f"{result[MISSION]:,.0f} s",
                f"{result[MISSION] / result['lower_bound_s']:.3f}"]
    print_table("Other fleets on copenhagen", ["Flags", "Mission", "÷ bound"],
                map(row, ("--time-limit 0.1", "--range 5000 --time-limit 5",
                          "--robots 25 --time-limit 5", "--u-turn 60 --time-limit 5")))


def more_fleet(options: Namespace) -> None:
    def seconds(name: str, flags: str) -> float:
        return middle(options.seeds, "plan", data_file(name), *flags.split(), "--time-limit",
                      1)[MISSION]
    changes = []
    for name, fleet, additions in PAIRS:
        before = seconds(name, fleet)
        for more in additions:
            both = more if more.startswith("--teams") else f"{fleet} {more}"
            changes.append((seconds(name, both) / before - 1, name, fleet, more))
    print_table(f"Adding to a fleet, in 1 s: the worst of {len(changes)} pairs",
                ["Network", "Fleet", "With", "Mission"],
                ([name, f"`{fleet}`", f"`{more}`", f"{change:+.1%}"]
                 for change, name, fleet, more in sorted(changes, reverse=True)[:4]))


def limits(options: Namespace) -> None:
    maps = [path for folder in ("networks", "osm") for path in sorted((DATA / folder).iterdir())]
    work = [(path, "") for path in maps] + [(data_file(name), flags) for name, flags in ODD]

    def row(limit: int) -> list[object]:
        # What ends in time is the same for every limit, so the longest needs only the hard work.
        results = [run("plan", path, *flags.split(), "--time-limit", limit) for path, flags in work
                   if limit < 30 or flags or path.name.startswith("porto.")]
        searched = [each for each in results if each.plan["first_plan_s"] < limit]
        return [f"{limit} s", len(results), len(results) - len(searched),
                f"{max(map(planning_s, searched)) / limit:.3f}"]
    print_table("Time limits", ["Limit", "Plans", "Ended at the first plan",
                                "Longest of the rest ÷ limit"], map(row, (1, 5, 30)))


def threads(options: Namespace) -> None:
    def row(name: str, teams: int, budget: int) -> list[object]:
        one, two = (run("plan", data_file(name), "--teams", teams, "--work-budget", budget,
                        "--threads", count) for count in (1, 2))
        return [name, f"{budget:,}", f"{planning_s(one):.1f} s", f"{planning_s(two):.1f} s",
                f"{planning_s(one) / planning_s(two):.2f}",
                "yes" if one.plan["metrics"] == two.plan["metrics"] else "no"]
    print_table("Threads", ["Network", "Work budget", "One", "Two", "Ratio", "Same plan"],
                [row("copenhagen", 2, 50_000_000), row("porto", 20, 100_000_000)])


def second_plan(options: Namespace) -> None:
    with standing_server() as server:
        results = [run("plan", data_file("porto"), "--teams", 20, "--time-limit", 5, *server)
                   for _ in range(2)]
    print_table("porto on one server, with 20 teams and 5 s",
                ["Plan", "Preparing", "Bound", "First plan", "÷ floor"],
                ([name, f"{each.seconds('prepare'):.2f} s", f"{each.seconds('bound'):.2f} s",
                  f"{each.plan['first_plan_s']:.2f} s", f"{each.over_floor(100):.3f}"]
                 for name, each in zip(("First", "Second"), results)))
