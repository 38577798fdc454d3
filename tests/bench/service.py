"""The server under load, and what a map costs. All traffic is on loopback."""

import argparse
import multiprocessing
import random
import statistics
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from planner import CITIES, DATA, ROOT, data_file, print_table

sys.path.insert(0, str(ROOT / "tests" / "e2e"))
import grpc  # noqa: E402
from harness import NO_PROXY, Caller, Server, detail_of, details_pb, edge  # noqa: E402
from postgres import Postgres  # noqa: E402

MIB = 1 << 20


def memory_mib(server, field):
    """Of the server and its search processes, but for the program's pages that those share."""
    def read(pid, name):
        return int(Path(f"/proc/{pid}/status").read_text().partition(f"{name}:")[2].split()[0])

    return (read(server.process.pid, field) + sum(
        read(pid, field) - read(pid, "RssFile") for pid in server.search_processes())) / 1024


def upload(server, path):
    content = path.read_bytes()
    chunks = ({"content": content[at:at + MIB]} for at in range(0, len(content), MIB))
    return server.upload({"file_name": path.name}, *chunks).graph


def map_file(name):
    return next(DATA.rglob(name)) if "." in name else data_file(name)


def fleet_for(graph):
    return {"team_count": 20 if graph.length_m > 5e6 else 2}


def time_health(address, seconds):
    with grpc.insecure_channel(address, NO_PROXY) as channel:
        caller, times = Caller(channel), []
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            start = time.perf_counter()
            assert caller.health()
            times.append(time.perf_counter() - start)
            time.sleep(0.01)
    return sorted(times)


def call_at_random(server, graphs, seed, end):
    """Uploads, plans and reads until `end`, waiting as long as each refusal says."""
    dice, outcomes, plan_id = random.Random(seed), Counter(), None
    while time.monotonic() < end:
        path, graph_id = dice.choice(graphs)
        options = dice.choice([{"method": "METHOD_BGP_BUP"}, {"time_limit_s": 0.5},
                               {"time_limit_s": 3}])
        try:
            if plan_id and dice.random() < 0.5:
                server.export(plan_id, "EXPORT_FORMAT_GEOJSON")
            elif dice.random() < 0.3:
                upload(server, path)
            else:
                plan_id = server.PlanMission(graph_id=graph_id, options=options).plan.id
            outcomes["served"] += 1
        except grpc.RpcError as error:
            if error.code() != grpc.StatusCode.RESOURCE_EXHAUSTED:
                outcomes["failed"] += 1
                continue
            outcomes["refused"] += 1
            time.sleep(detail_of(error, details_pb.RetryInfo()).retry_delay.ToMilliseconds() / 1e3)
    return outcomes


def peak_bytes(server, end):
    peak = 0
    while time.monotonic() < end:
        peak = max(peak, server.metrics()["process_resident_memory_bytes"])
        time.sleep(0.1)
    return peak


def overload(_: argparse.Namespace) -> None:
    seconds, callers = 40, 200

    def row(postgres, budget_mib):
        with Server("--store", postgres.new_database(), f"--memory-mib={budget_mib}",
                    "--max-queue=16", "--log-level=off") as server, \
                multiprocessing.get_context("spawn").Pool(1) as prober, \
                ThreadPoolExecutor(callers + 1) as pool:
            graphs = [(path, upload(server, path).id) for path in map(data_file, CITIES)]
            health = prober.apply_async(time_health, (server.address, seconds))
            end = time.monotonic() + seconds
            peak = pool.submit(peak_bytes, server, end)
            outcomes = sum(pool.map(lambda seed: call_at_random(server, graphs, seed, end),
                                    range(callers)), Counter())
            times = health.get()
            return (budget_mib, f"{peak.result() / MIB:.0f}", outcomes["served"],
                    outcomes["refused"], outcomes["failed"],
                    *(f"{1000 * times[int(share * (len(times) - 1))]:.1f}"
                      for share in (0.5, 0.99, 1)))

    with Postgres() as postgres:
        print_table(f"{callers} callers for {seconds} s",
                    ["`--memory-mib`", "Peak MiB", "Served", "Refused", "Failed",
                     "Health check, median ms", "p99", "Worst"],
                    (row(postgres, budget) for budget in (384, 768, 2048)))


def cancellation(_: argparse.Namespace) -> None:
    def row(name, method, span_s):
        with Server() as server:
            graph, times = upload(server, map_file(name)), []
            for moment in range(1, 21):
                ended = server.read_log().count("\n")
                call = server.StreamMission(graph_id=graph.id, fleet=fleet_for(graph),
                                            options={"method": method, "time_limit_s": 30})
                time.sleep(span_s * moment / 20)
                start = time.perf_counter()
                call.cancel()
                # A call is logged once its workers are free.
                while server.read_log().count("\n") == ended:
                    time.sleep(0.001)
                if server.log_entries()[-1]["code"] == "CANCELLED":
                    times.append(1000 * (time.perf_counter() - start))
        return (name, method.removeprefix("METHOD_").lower().replace("_", "-"), f"{span_s} s",
                len(times), f"{statistics.median(times):.0f}", f"{max(times):.0f}")

    print_table("From cancelling a plan to free workers",
                ["Map", "Method", "Within the first", "Cancels", "Median ms", "Worst ms"],
                (row(*case) for case in [("portland-central", "METHOD_BGP_BUP", 0.15),
                                         ("portland-central", "METHOD_REFINED", 2),
                                         ("sao-paulo.osm.pbf", "METHOD_REFINED", 2),
                                         ("porto", "METHOD_REFINED", 10),
                                         ("porto.osm.pbf", "METHOD_REFINED", 16)]))


def soak(_: argparse.Namespace) -> None:
    def five_calls(server, number):
        graph_id = server.LoadGraph(edges=[edge(f"{number}-{i}", i, (i * 7 + 1) % 150, 50 + i)
                                           for i in range(150)]).graph.id
        plan = server.PlanMission(graph_id=graph_id, options={"work_budget": 2000}).plan
        server.ListSteps(plan_id=plan.id)
        server.export(plan.id)
        server.DeleteGraph(graph_id=graph_id)

    def row(name, location):
        with Server("--store", location, "--cache-mib=8", "--log-level=off") as server, \
                ThreadPoolExecutor(8) as pool:
            sizes = []
            for start in range(0, 2400, 400):
                list(pool.map(lambda number: five_calls(server, number), range(start, start + 400)))
                sizes.append(f"{memory_mib(server, 'VmRSS'):.1f}")
            return name, *sizes

    with Postgres() as postgres, tempfile.TemporaryDirectory() as folder:
        print_table("Resident MiB after so many calls",
                    ["Store", *(f"{calls:,}" for calls in range(2000, 12001, 2000))],
                    [row("Directory", folder), row("PostgreSQL", postgres.new_database())])


def measure(folder, work):
    """Does `work` on a new server. Gives its result, time, memory and estimated memory."""
    with Server("--store", folder) as server:
        idle = memory_mib(server, "VmRSS")
        result = work(server)
        call = server.log_entries()[-1]
        return (result, call["duration_s"],
                f"{memory_mib(server, 'VmHWM') - idle:.0f} / {call['estimate_mib']:.0f}",
                server.metrics())


def costs(_: argparse.Namespace) -> None:
    def row(name):
        with tempfile.TemporaryDirectory() as folder:
            graph, _, loading, metrics = measure(folder, lambda s: upload(s, map_file(name)))
            cached = metrics["linecover_cache_bytes"]
            plan, plan_s, planning, metrics = measure(
                folder, lambda s: s.PlanMission(graph_id=graph.id, fleet=fleet_for(graph)).plan)
            _, read_s, _, read = measure(folder, lambda s: s.GetPlan(plan_id=plan.id))
            _, _, writing, _ = measure(folder, lambda s: s.export(plan.id, "EXPORT_FORMAT_GEOJSON"))
            sizes = [Path(folder, *parts).stat().st_size
                     for parts in (("networks", graph.id), ("plans", plan.id))]
        plan_bytes = read["linecover_cache_bytes"] - cached
        return (name, f"{graph.edge_count:,}", " + ".join(f"{size / MIB:.2f}" for size in sizes),
                f"{cached / MIB:.1f} + {plan_bytes / MIB:.1f}",
                f"{read_s * 1000:.0f}", f"{plan_s:.1f}",
                f"{metrics['process_cpu_seconds_total']:.0f}", loading, planning, writing)

    print_table("What a map costs",
                ["Map", "Edges", "Stored MiB", "Cached MiB", "Cold read ms", "Plan s", "CPU s",
                 "Upload MiB", "Plan MiB", "Export MiB"],
                map(row, ["oslo-east", "portland-central", "sao-paulo.osm.pbf", "porto"]))
