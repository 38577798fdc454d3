"""Re-plans against the plan that they start from, and against a longer search."""

import statistics
from argparse import Namespace

from planner import data_file, print_table, read_edges, run, standing_server

NETWORK = "portland-central"
MISSION = "mission_time_s"
MOMENTS = 20
REPLAN_SEEDS = 10


def replan(_: Namespace) -> None:
    ids = [edge["id"] for edge in read_edges(NETWORK)]
    with standing_server() as server:
        old = run("plan", data_file(NETWORK), *server, "--time-limit", 10)

        def after(share: float, *flags: object):
            return run("replan", old.plan["id"], *server, "--elapsed", share * old[MISSION], *flags)

        def row(news: str, *flags: object) -> list[object]:
            long = after(0.5, *flags, "--time-limit", 10)
            quick = [after(0.5, *flags, "--seed", seed) for seed in range(1, REPLAN_SEEDS + 1)]
            gaps = [each[MISSION] / long[MISSION] - 1 for each in quick]
            return [news, f"{long[MISSION]:,.0f} s", f"{statistics.median(gaps):+.1%}",
                    f"{max(gaps):+.1%}", f"{max(each.wall_s for each in quick):.2f} s"]

        lost = ("--lost", "1.5")
        closed = ("--closed-edges", ",".join(ids[1::len(ids) // 20][:20]))
        print_table(f"Re-planning {NETWORK} halfway, with {REPLAN_SEEDS} seeds",
                    ["News", "A search of 10 s", "Median gap", "Worst gap", "Slowest command"],
                    [row("A robot lost", *lost),
                     row("That, and 20 streets closed", *lost, *closed)])

        shares = [(moment + 0.5) / MOMENTS for moment in range(MOMENTS)]
        delays = [after(share)[MISSION] - (1 - share) * old[MISSION] for share in shares]
        print_table(f"Re-planning it with no news at {MOMENTS} moments: end against the old plan's",
                    ["Earliest", "Latest"], [[f"{min(delays):+.1f} s", f"{max(delays):+.1f} s"]])
