"""What callers cost each other, and what search processes cost."""

import itertools
import multiprocessing
import statistics
import tempfile
import threading
import time
from argparse import Namespace
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

from planner import DATA, data_file, print_table
from service import fleet_for, map_file, upload  # It puts the next two on the path.

import grpc
from harness import ENDLESS, NO_PROXY, Caller, Server, bearer, callers, eventually

PAPER = {"method": "METHOD_BGP_BUP"}


@contextmanager
def two_tenants():
    with tempfile.NamedTemporaryFile("w") as tokens:
        print("north-s3cret tenant=north\nsouth-s3cret tenant=south", file=tokens, flush=True)
        with Server("--token-file", tokens.name) as server:
            yield server


def time_brief_calls(address, name, options):
    """The median and the 99th percentile of 200, in ms. They are spread over 20 s at least."""
    with grpc.insecure_channel(address, NO_PROXY) as channel:
        south = Caller(channel, bearer("south-s3cret"))
        graph_id, times = upload(south, data_file(name)).id, []
        for _ in range(201):
            start = time.perf_counter()
            south.PlanMission(graph_id=graph_id, options=options)
            times.append(1000 * (time.perf_counter() - start))
            time.sleep(0.1)
    return statistics.median(times[1:]), sorted(times[1:])[197]


@contextmanager
def slow_calls(north):
    """Eight callers keep sending requests that look brief."""
    requests = [{"graph_id": upload(north, data_file("portland-central")).id,
                 "fleet": {"robot_count": 1, "shift_s": 50, "transport_speed_mps": 1000},
                 "options": {"time_limit_s": 1}},
                {"graph_id": upload(north, DATA.parent / "cases/fleets/hub.csv").id,
                 "options": {"time_limit_s": 1}}]
    done, calls = threading.Event(), []

    def send(request):
        while not done.is_set():
            calls.append(call := north.StreamMission(**request))
            with suppress(grpc.RpcError):
                list(call)

    with ThreadPoolExecutor(8) as pool:
        senders = [pool.submit(send, request) for request in 4 * requests]
        try:
            yield
        finally:
            done.set()
            eventually(lambda: [call.cancel() for call in calls]
                       and all(sender.done() for sender in senders))


def neighbours(_: Namespace) -> None:
    def row(name, words, options):
        with two_tenants() as server, multiprocessing.get_context("spawn").Pool(1) as prober:
            idle = prober.apply(time_brief_calls, (server.address, name, options))
            with slow_calls(*callers(server, "north")):
                beside = prober.apply(time_brief_calls, (server.address, name, options))
        return [f"{name}, {words}", *(f"{ms:.1f}" for ms in (*idle, *beside)),
                f"{beside[1] / idle[1]:.2f}"]
    print_table("200 brief calls, alone and beside another tenant's slow ones, in ms",
                ["Call", "Alone, median", "p99", "Beside, median", "p99", "Ratio of p99"],
                itertools.starmap(row, [("helsinki", "bgp-bup", PAPER),
                                        ("krems", "work budget 200,000", {"work_budget": 200_000}),
                                        ("copenhagen", "bgp-bup", PAPER)]))

    with Server("--threads=2") as server:
        graph_id = upload(server, data_file("copenhagen")).id
        for _ in range(4):
            server.StartMission(graph_id=graph_id, options=ENDLESS)
        eventually(lambda: server.metrics()["linecover_jobs_running"] == 2)
        time.sleep(2)
        start = time.perf_counter()
        call = server.StreamMission(graph_id=graph_id, options={"time_limit_s": 30})
        next(call)
        print(f"With a job on every worker, a call of 30 s has its first plan after "
              f"{time.perf_counter() - start:.2f} s.\n")
        call.cancel()


def processes(options: Namespace) -> None:
    def seconds(flag, name, asked):
        """Of a server's first call, and of the same again."""
        with Server(flag) as server:
            graph, times = upload(server, map_file(name)), []
            for _ in range(2):
                start = time.perf_counter()
                server.PlanMission(graph_id=graph.id, fleet=fleet_for(graph), options=asked)
                times.append(time.perf_counter() - start)
        return times

    def row(name, words, asked):
        runs = [seconds("--search-processes=false", name, asked)
                + seconds("--search-processes=true", name, asked) for _ in range(options.seeds)]
        first, again, first_apart, again_apart = map(statistics.median, zip(*runs))
        return [name, words, f"{first:.3f} s", f"{first_apart / first - 1:+.1%}",
                f"{again:.3f} s", f"{again_apart / again - 1:+.1%}"]
    print_table("A call in the server's own process, and what a search process adds",
                ["Map", "Work", "First call", "In a process", "Again", "In a process"],
                itertools.starmap(row, [
                    ("copenhagen", "bgp-bup", PAPER),
                    ("copenhagen", "A time limit of 1 s", {"time_limit_s": 1}),
                    ("copenhagen", "A work budget of 50,000,000", {"work_budget": 50_000_000}),
                    ("porto", "A time limit of 10 s", {"time_limit_s": 10})]))
