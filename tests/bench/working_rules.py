"""Drop and collect, working days and priorities."""

import tempfile
from argparse import Namespace
from pathlib import Path

from planner import CITIES, DATA, median, middle, plan, print_table, run

MISSION = "mission_time_s"
HOUR_S = 3600
BASES = {"andorra": 281055776, "north-bayreuth": 268652340, "monaco": 1868767860,
         "krems": 17475778, "copenhagen": 884220702}
MAIN_ROADS = ",".join(kind + link for kind in ("motorway", "trunk", "primary", "secondary",
                                               "tertiary") for link in ("", "_link"))


def drops(options: Namespace) -> None:
    def row(name: str) -> list[object]:
        flags = ["--base", BASES[name], "--setup", 120, "--time-limit", 10]
        closed, free, brief = (
            median(options.seeds, MISSION, name, *flags, *more)
            for more in ([], ["--drop-and-collect"], ["--drop-and-collect", "--max-wait", 600]))
        gain = (closed[MISSION] - brief[MISSION]) / (closed[MISSION] - free[MISSION])
        return [name, *(f"{each[MISSION]:,.0f}" for each in (closed, free)),
                f"{free[MISSION] / free['lower_bound_s']:.2f}", int(free["tour_count"]),
                f"{free['drive_distance_m'] / 1000:.0f} km", f"{brief[MISSION]:,.0f}",
                f"{gain:.0%}"]
    print_table("Drop and collect, with a set-up of 2 min, in 10 s: mission seconds",
                ["Network", "Closed", "Open", "÷ its bound", "Tours", "Driven", "`--max-wait 10m`",
                 "Of the gain"], map(row, BASES))


def city_drops(options: Namespace) -> None:
    def row(name: str) -> list[object]:
        postman_m = plan(name, "--time-limit", 0)["distance_lower_bound_m"]
        result = median(options.seeds, MISSION, name, "--drop-and-collect", "--time-limit", 10)
        return [name, f"{result[MISSION] * 20 / postman_m:.3f}", int(result["tour_count"])]
    print_table("Drop and collect in cities, in 10 s",
                ["Network", "Mission ÷ the floor of closed tours", "Tours"], map(row, CITIES))


def large_drops(options: Namespace) -> None:
    def row(path: Path, flags: str) -> list[object]:
        result = middle(options.seeds, "plan", path, *flags.split(), "--drop-and-collect")
        return [path.name, f"`{flags}`", f"{result[MISSION] / HOUR_S:.1f} h",
                int(result["tour_count"]), f"{result['skipped_length_m'] / 1000:.1f} km",
                f"{result.peak_mib:,.0f} MiB"]
    print_table("Drop and collect on large maps",
                ["Map", "Flags", "Mission", "Tours", "Skipped", "Memory"],
                [row(DATA / "gis" / "nz-transpower-lines.geojson",
                     "--drones --straight-transport --speed 8 --range 15km --teams 4 --robots 3 "
                     "--time-limit 30"),
                 row(DATA / "osm" / "porto.osm.pbf", "--teams 20 --time-limit 40")])


def days(options: Namespace) -> None:
    def row(name: str, teams: int, hours: int, limit: int) -> list[object]:
        result = median(options.seeds, MISSION, name, "--teams", teams, "--shift", hours * HOUR_S,
                        "--time-limit", limit)
        floor = result.over_floor(5 * teams)
        return [name, teams, f"{hours} h", f"{limit} s", f"{result[MISSION] / hours / HOUR_S:.2f}",
                f"{floor:.3f}", f"{floor * result['lower_bound_s'] / result[MISSION]:.3f}"]
    work = [(name, 2, 4, 10) for name in CITIES] + [("porto", 4, 8, 60)]
    print_table("Working days",
                ["Network", "Teams", "Shift", "Limit", "Days", "÷ floor", "Bound ÷ floor"],
                (row(*each) for each in work))


def priorities(options: Namespace) -> None:
    extract = DATA / "osm" / "copenhagen.osm.pbf"
    with tempfile.TemporaryDirectory() as folder:
        edges = Path(folder) / "edges.csv"
        run("convert", extract, "--out", edges)
        plain, ranked = (median(options.seeds, MISSION, extract, *flags, "--time-limit", 10,
                                edges=edges) for flags in ([], ["--priority-classes", MAIN_ROADS]))
    alone = middle(options.seeds, "plan", extract, "--cover-classes", MAIN_ROADS,
                   "--time-limit", 10)
    done_s = ranked.plan["metrics"]["priorities"][0]["done_s"]
    print_table("copenhagen.osm.pbf with tertiary roads and above first, in 10 s",
                ["Done", "With priorities", "Planned alone", "Ratio"],
                ([what, f"{ours:,.0f} s", f"{best:,.0f} s", f"{ours / best:.3f}"]
                 for what, ours, best in (("Those roads", done_s, alone[MISSION]),
                                          ("The mission", ranked[MISSION], plain[MISSION]))))
