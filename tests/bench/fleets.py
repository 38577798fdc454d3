"""Unusual fleets and time limits."""

from argparse import Namespace

from planner import DATA, data_file, median, middle, print_table, run
from speed import planning_s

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
