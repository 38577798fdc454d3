"""The default method against its targets."""

import subprocess
import tempfile
from argparse import Namespace
from pathlib import Path

from planner import BIN, CITIES, DATA, base_of, median, plan, print_table, run

MISSION = "mission_time_s"
DISTANCE = "total_distance_m"


def draw(curves: dict[str, list[tuple[float, float]]], path: Path) -> None:
    import matplotlib.pyplot as pyplot
    figure, axes = pyplot.subplots(figsize=(7, 4), layout="constrained")
    for name, points in curves.items():
        axes.plot(*zip(*points), marker="o", label=name)
    axes.set(xscale="log", xlabel="Seconds for the whole command",
             ylabel="Mission time ÷ floor", ylim=(1, None))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)


def cities(options: Namespace) -> None:
    rows, curves = [], {}
    for name in CITIES:
        paper = plan(name, "--method", "bgp-bup")
        runs = {limit: median(options.seeds if limit == 1 else 1, MISSION, name,
                              "--time-limit", limit) for limit in (0, 0.5, 1, 3, 10)}
        curves[name] = [(result.wall_s, result.over_floor()) for result in runs.values()]
        rows.append([name, f"{paper.over_floor():.3f}",
                     *(f"{runs[limit].over_floor():.3f}" for limit in (0, 1, 10)),
                     f"{runs[10]['utilisation']:.1%}", int(runs[10]["region_count"])])
    print_table("Cities: mission time ÷ floor",
                ["Network", "bgp-bup", "No search", "1 s", "10 s", "Utilisation", "Regions"], rows)
    if options.plot:
        draw(curves, options.plot)


def others(options: Namespace) -> None:
    def row(name: str, teams: int, limit: int) -> list[object]:
        paper = plan(name, "--teams", teams, "--method", "bgp-bup")
        result = median(options.seeds, MISSION, name, "--teams", teams, "--time-limit", limit)
        return [name, teams, f"{limit} s", f"{paper.over_floor(5 * teams):.3f}",
                f"{result.over_floor(5 * teams):.3f}", int(result["region_count"]),
                f"{result.plan['first_plan_s']:.2f} s", f"{result.peak_mib:.0f} MiB"]
    work = [(name, 2, 10) for name in ("helsinki", "krems", "north-bayreuth", "monaco", "andorra")]
    print_table("Towns, valleys and whole regions: mission time ÷ floor",
                ["Network", "Teams", "Limit", "bgp-bup", "refined", "Regions", "First plan",
                 "Memory"],
                (row(*each) for each in (*work, ("porto-alegre", 4, 30), ("porto", 20, 40))))


def scaling(options: Namespace) -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for km, teams in ((700, 2), (7000, 20)):
            town = Path(folder) / "town.csv"
            subprocess.run([BIN / "linecover-town", f"--km={km}", f"--out={town}"], check=True,
                           stdout=subprocess.DEVNULL)
            runs = [run("plan", town, "--teams", teams, "--time-limit", 0, "--seed", seed)
                    for seed in range(options.seeds)]
            rows.append([sorted(values)[len(runs) // 2] for values in zip(
                *((each.plan["first_plan_s"], each.wall_s, each.peak_mib) for each in runs))])
    print_table("Ten times the network and the teams",
                ["Generated town", "First plan", "Whole command, no search", "Memory"],
                [[name, f"{first:.2f} s", f"{wall:.2f} s", f"{mib:.0f} MiB"]
                 for name, (first, wall, mib) in zip(("700 km, 2 teams", "7,000 km, 20 teams"),
                                                     rows)]
                + [["Ratio", *(f"{large / small:.1f}" for small, large in zip(*rows))]])


def one_depot(options: Namespace) -> None:
    helsinki = median(options.seeds, "longest_tour_m", "helsinki", "--teams", 1, "--depot",
                      4435014132, "--time-limit", 1)
    krems = median(options.seeds, DISTANCE, "krems", "--depot", base_of("krems"), "--objective",
                   "total-distance", "--time-limit", "30ms")
    alone = plan("portland-central", "--teams", 1, "--robots", 1, "--range", "inf")
    print_table("One depot", ["Work", "Result", "Whole command"], [
        ["helsinki, 5 robots at vertex 4435014132, 1 s",
         f"longest tour {helsinki['longest_tour_m']:,.0f} m", f"{helsinki.wall_s:.2f} s"],
        ["krems, central depot, total distance, 30 ms", f"{krems[DISTANCE] / 1000:.1f} km",
         f"{krems.wall_s:.2f} s"],
        ["portland-central, one robot, unlimited range",
         f"{alone[DISTANCE]:,.2f} m; the postman length is "
         f"{alone['distance_lower_bound_m']:,.2f} m", f"{alone.wall_s:.2f} s"]])


def one_way(options: Namespace) -> None:
    def row(name: str, teams: int, limit: int) -> list[object]:
        extract = DATA / "osm" / f"{name}.osm.pbf"
        with tempfile.TemporaryDirectory() as folder:
            edges = Path(folder) / "edges.csv"
            run("convert", extract, "--out", edges)
            result = median(options.seeds, MISSION, extract, "--teams", teams, "--time-limit",
                            limit, edges=edges)
        bound = result["distance_lower_bound_m"]
        return [name, teams, f"{limit} s", f"{result[DISTANCE] / 1000:,.1f} km",
                f"{bound / 1000:,.1f} km", f"{result[DISTANCE] / bound - 1:+.1%}",
                f"{result.over_floor(5 * teams):.3f}",
                f"{result['skipped_length_m'] / 1000:.1f} km",
                f"{result.plan['first_plan_s']:.2f} s", f"{result.peak_mib:.0f} MiB"]
    work = (("copenhagen", 2, 10), ("sao-paulo", 2, 10), ("porto", 20, 40))
    print_table("One-way streets",
                ["Extract", "Teams", "Limit", "Total distance", "Directed bound", "Gap",
                 "Mission ÷ floor", "Skipped", "First plan", "Memory"],
                (row(*each) for each in work))
