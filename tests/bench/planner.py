"""Runs the real command, and has the independent checker judge each plan where it is at hand."""

import csv
import json
import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("LINECOVER_BIN", ROOT / "build" / "bin"))
DATA = Path(os.environ.get("LINECOVER_DATA", "")).resolve()
CHECKER = DATA.parent / "tools" / "check_plan.py"
TIMELINE_CHECKER = CHECKER.with_name("check_timeline.py")
CITIES = ["oslo-east", "copenhagen", "sao-paulo", "portland-central"]
TOWNS = ["helsinki", "krems", "north-bayreuth", "monaco"]
CHECKED_FLAGS = ("--teams", "--robots", "--range", "--setup")
TIMELINE_FLAGS = ("--recharge", "--charge-time", "--max-wait", "--shift")


def data_file(name: str) -> Path:
    return next(path for folder in ("networks", "carp", "mixed")
                for path in (DATA / folder).glob(f"{name}.*"))


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"### {title}\n")
    for row in (header, ["---"] * len(header)):
        print(f"| {' | '.join(row)} |")
    for cells in rows:
        print(f"| {' | '.join(map(str, cells))} |", flush=True)
    print(flush=True)


@dataclass
class Result:
    plan: dict[str, Any]
    wall_s: float
    peak_mib: float  # Of the command and its private server together.

    def __getitem__(self, metric: str) -> float:
        return float(self.plan["metrics"].get(metric, 0))

    def seconds(self, *stages: str) -> float:
        return sum(timing.get("duration_s", 0) for timing in self.plan["timings"]
                   if timing["name"] in stages)

    def over_floor(self, robots: int = 10) -> float:
        """The floor shares the postman length among all robots, at the default 2 m/s."""
        return self["mission_time_s"] * robots * 2 / self["distance_lower_bound_m"]


def watch_memory(process: subprocess.Popen[str], peaks: dict[int, int]) -> None:
    while process.returncode is None:
        try:
            children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text()
            for pid in (process.pid, *map(int, children.split())):
                for line in Path(f"/proc/{pid}/status").read_text().splitlines():
                    if line.startswith("VmHWM"):
                        peaks[pid] = int(line.split()[1])
        except OSError:
            pass
        time.sleep(0.02)


def run(*arguments: object) -> Result:
    start = time.perf_counter()
    process = subprocess.Popen([str(BIN / "linecover"), *map(str, arguments), "--json"],
                               stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    peaks: dict[int, int] = {}
    threading.Thread(target=watch_memory, args=(process, peaks)).start()
    output, errors = process.communicate()
    wall_s = time.perf_counter() - start
    if process.returncode != 0:
        sys.exit(f"linecover {' '.join(map(str, arguments))}: {errors}")
    return Result(json.loads(output), wall_s, sum(peaks.values()) / 1024)


@contextmanager
def standing_server(*flags: str) -> Iterator[tuple[str, str]]:
    """Runs a server, and gives the flag that sends a command to it."""
    with subprocess.Popen([BIN / "linecoverd", "--listen=127.0.0.1:0", "--metrics-listen=",
                           "--log-level=off", "--store=:memory:", *flags],
                          stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            yield "--server", server.stdout.readline().strip().removeprefix("grpc=")
        finally:
            server.terminate()


def check(network: Path, steps: Path, result: Result, flags: list[str]) -> None:
    """Exits unless the checker passes the plan and finds the figures that the server gave."""
    if not CHECKER.exists():
        return
    passed = [word for i, flag in enumerate(flags) if flag in CHECKED_FLAGS + TIMELINE_FLAGS
              for word in (flag, flags[i + 1])]
    if network.parent.name == "carp":
        passed += ["--range", "inf"]
    whole = steps.with_suffix(".json")  # The summary lists only the first skipped edges.
    listed = json.loads(whole.read_text()).get("skipped_edges", []) if whole.exists() else []
    skipped = ",".join(edge["edge_id"] for edge in listed)
    checker = CHECKER
    # The other checker takes the way round a forbidden turn for a detour.
    if set(flags) & {*TIMELINE_FLAGS, "--setup", "--drop-and-collect"} or whole.exists():
        checker = TIMELINE_CHECKER
        passed += ["--base", result.plan["itineraries"][0]["base"]["vertex_id"]]
    figures = json.loads(subprocess.check_output(
        [sys.executable, str(checker), str(network), str(steps), *passed, "--skipped", skipped]))
    for theirs, ours in (("mission_s", "mission_time_s"), ("total_m", "total_distance_m")):
        # The checker lets a team that ends at its base collect there with no set-up.
        setup_s = float(flags[flags.index("--setup") + 1]) if "--setup" in flags else 0
        spared = setup_s if "--drop-and-collect" in flags and theirs == "mission_s" else 0
        slack = 0.01 if checker == CHECKER else 0.1
        if not -slack <= result[ours] - figures[theirs] <= slack + spared:
            sys.exit(f"{network.name}: the checker's {theirs} is {figures[theirs]}, "
                     f"not {result[ours]}")


def plan(network: str | Path, *flags: object, edges: Path | None = None) -> Result:
    """Plans a network, by name or path. `edges` is its edge list if it is not one itself."""
    path = data_file(network) if isinstance(network, str) else network
    with tempfile.TemporaryDirectory() as folder:
        steps = Path(folder) / "steps.csv"
        whole = ["--out", steps.with_suffix(".json")] if edges else []
        result = run("plan", path, *flags, "--out", steps, *whole)
        check(edges or path, steps, result, list(map(str, flags)))
    return result


def median(seeds: int, metric: str, network: str | Path, *flags: object,
           edges: Path | None = None) -> Result:
    """The run with the median value of `metric`."""
    results = [plan(network, *flags, "--seed", seed, edges=edges) for seed in range(1, seeds + 1)]
    middle = statistics.median_high(result[metric] for result in results)
    return next(result for result in results if result[metric] == middle)


def read_rows(path: Path) -> list[dict[str, str]]:
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def read_edges(name: str) -> list[dict[str, str]]:
    return read_rows(data_file(name))


def base_of(name: str) -> str:
    """The default base: a central vertex."""
    result = run("plan", data_file(name), "--time-limit", 0)
    return str(result.plan["itineraries"][0]["base"]["vertex_id"])


def middle(seeds: int, *arguments: object) -> Result:
    """The median run, for plans that only the server's own validation can judge."""
    runs = [run(*arguments, "--seed", seed + 1) for seed in range(seeds)]
    return sorted(runs, key=lambda result: result["mission_time_s"])[seeds // 2]
