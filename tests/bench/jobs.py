"""The queue, the list and a rolling upgrade. All is on loopback."""

import statistics
import tempfile
import threading
import time
from argparse import Namespace
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

from planner import DATA, data_file, print_table
from service import upload  # It puts the next three on the path.

from harness import QUICK, Server, edge, eventually
from postgres import Postgres, free_port

import linecover
from linecover import v1


@contextmanager
def stores():
    with Postgres() as postgres, tempfile.TemporaryDirectory() as folder:
        yield [("Directory", folder), ("PostgreSQL", postgres.new_database())]


def queue(_: Namespace) -> None:
    def seconds(store, count, budget):
        with ExitStack() as stack:
            first, *_ = [stack.enter_context(Server("--store", store, "--threads=1"))
                         for _ in range(count)]
            graph_id = upload(first, data_file("krems")).id
            start = time.perf_counter()
            jobs = [first.StartMission(graph_id=graph_id,
                                       options={"work_budget": budget, "seed": seed}).status.id
                    for seed in range(24)]
            assert all(first.WaitPlan(plan_id=job).status.has_plan for job in jobs)
            return time.perf_counter() - start
    with stores() as both:
        times = [(name, budget, seconds(store, 1, budget), seconds(store, 2, budget))
                 for name, store in both for budget in (2_000_000, 8_000_000)]
    print_table("24 jobs, on replicas of one thread",
                ["Store", "Work budget", "One", "Two", "Ratio"],
                ([name, f"{budget:,}", f"{one:.1f} s", f"{two:.1f} s", f"{one / two:.2f}"]
                 for name, budget, one, two in times))


def resume(options: Namespace) -> None:
    main_roads = {"road_classes": ["primary", "secondary", "tertiary"]}
    searches = {
        "copenhagen.csv": (data_file("copenhagen"), {}),
        "main-roads-by-day": (DATA / "osm" / "copenhagen.osm.pbf", {
            "fleet": {"recharge_s": 1200, "shift_s": 14_400},
            "scope": {"priorities": [main_roads]}})}

    def mission_s(path, request, seed, kill_s):
        with tempfile.TemporaryDirectory() as store:
            with Server("--store", store) as server:
                job = server.StartMission(graph_id=upload(server, path).id, **request,
                                          options={"time_limit_s": 15, "seed": seed}).status.id
                server.WaitPlan(plan_id=job, timeout_s=kill_s)
                server.kill()
            with Server("--store", store) as server:
                return server.WaitPlan(plan_id=job).status.best.mission_time_s

    def row(name):
        whole, broken = (statistics.median(mission_s(*searches[name], seed + 1, kill_s)
                                           for seed in range(options.seeds))
                         for kill_s in (None, 10))
        return [name, f"{whole:,.0f} s", f"{broken:,.0f} s", f"{broken / whole:.4f}"]
    print_table("A search of 15 s", ["Job", "Unbroken", "Killed at 10 s", "Ratio"],
                map(row, searches))


def listing(_: Namespace) -> None:
    def page_ms(server, **filters):
        times = []
        for _ in range(51):
            start = time.perf_counter()
            assert len(server.ListPlans(**filters).plans) == 100
            times.append(1000 * (time.perf_counter() - start))
        return statistics.median(times)

    def rows(name, store):
        with Server("--store", store, "--log-level=off") as server, ThreadPoolExecutor(8) as pool:
            graph_id = server.LoadGraph(edges=[edge("a", 1, 2)]).graph.id
            times = []
            for numbers in (range(1000), range(1000, 100_000)):
                Counter(pool.map(lambda number: not server.PartitionGraph(
                    graph_id=graph_id, labels={"tenth": str(number % 10)}), numbers))
                times.append([page_ms(server), page_ms(server, labels={"tenth": "3"})])
        return [[name, which, f"{few:.1f} ms", f"{many:.1f} ms", f"{many / few:.2f}"]
                for which, few, many in zip(("None", "A label of a tenth"), *times)]
    with stores() as both:
        print_table("A page of 100 plans", ["Store", "Filter", "Of 1,000", "Of 100,000", "Ratio"],
                    [row for each in both for row in rows(*each)])


def upgrade(options: Namespace) -> None:
    if options.earlier is None:
        print("Skipped the rolling upgrade: give --earlier.\n")
        return

    def row(name, store):
        addresses = [f"127.0.0.1:{free_port()}" for _ in range(3)]
        plans, done = [], threading.Event()

        def work():
            while not done.is_set() and len(plans) < 5000:
                graph_id = client.upload_graph(data_file("helsinki")).graph.id
                plan = client.plan_mission(graph_id, options=v1.PlanOptions(**QUICK))
                assert client.get_plan(plan.id).first_plan_s == plan.first_plan_s
                client.delete_plan(client.replan_mission(plan.id, v1.Situation(elapsed_s=60),
                                                         options=v1.PlanOptions(**QUICK)).id)
                plans.append(plan.id)

        def start(address, **program):
            return stack.enter_context(Server("--store", store, "--listen", address, **program))

        with ExitStack() as stack, linecover.Client(",".join(addresses)) as client, \
                ThreadPoolExecutor(4) as pool:
            replicas = [start(address, programs=options.earlier) for address in addresses]
            workers = [pool.submit(work) for _ in range(4)]
            for index in (0, 1, 2, 0):
                count = len(plans)
                eventually(lambda: len(plans) > count + 20 or any(each.done() for each in workers))
                replicas[index].stop()
                replicas[index] = start(addresses[index])
            done.set()
            failed = sum(worker.exception() is not None for worker in workers)
            return [name, 5 * len(plans), failed,
                    len(set(plans) - {plan.id for plan in client.list_plans()})]
    with stores() as both:
        print_table("Three replicas, upgraded in turn", ["Store", "Calls", "Failed", "Not listed"],
                    [row(*each) for each in both])
