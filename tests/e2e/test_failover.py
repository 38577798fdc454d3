"""A real PostgreSQL primary with a synchronous standby."""

import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import grpc
import pytest

from harness import QUICK, Server, edge, eventually, failure_to_start
from postgres import Postgres

import linecover  # Only after harness, which puts it on the path.
from linecover import v1

EDGES = [edge("a", 1, 2), edge("b", 2, 3)]
# As operations.md states it, for one thread.
MOST_CONNECTIONS = 16


@pytest.fixture
def pair():
    with Postgres() as primary, Postgres(primary) as standby:
        eventually(lambda: primary.sql(primary.url("postgres"),
                                       "SELECT sync_state FROM pg_stat_replication") == ["sync"])
        yield primary, standby


def test_no_acknowledged_plan_is_lost_when_the_standby_is_promoted_under_load(pair):
    primary, standby = pair
    assert "read-only" in failure_to_start("--store", standby.url("postgres"))
    url = primary.url("postgres").replace("@", f"@127.0.0.1:{standby.port},")
    plans, jobs, done = [], [], threading.Event()

    def work():
        while not done.wait(0.01) and len(plans) < 5000:
            plans.append(client.plan_mission(graph_id, options=v1.PlanOptions(**QUICK)))
            jobs.append(client.start_mission(graph_id).id)

    def await_more():
        count = len(plans)
        eventually(lambda: len(plans) > count + 30 or any(worker.done() for worker in workers))

    with Server("--store", url, "--job-lease=1s") as one, \
            Server("--store", url, "--job-lease=1s") as two, \
            linecover.Client(f"{one.address},{two.address}") as client, \
            ThreadPoolExecutor(4) as pool:
        graph_id = one.LoadGraph(edges=EDGES).graph.id
        workers = [pool.submit(work) for _ in range(4)]
        try:
            await_more()
            primary.stop()
            standby.promote()
            await_more()
        finally:
            done.set()
        for worker in workers:
            worker.result()
        assert all(client.get_plan(plan.id) == plan for plan in plans)
        assert {client.watch_plan(job).state for job in jobs} == {v1.PLAN_STATE_SUCCEEDED}
        assert len(list(client.list_plans())) == len(plans) + len(jobs)


@pytest.mark.parametrize("obstacle", ["lock", "standby"])
def test_statements_that_wait_too_long_are_cancelled(pair, obstacle):
    primary, standby = pair
    url = primary.url("postgres")
    done = threading.Event()

    def backends():
        return set(primary.sql(url, "SELECT pid FROM pg_stat_activity "
                                    "WHERE application_name = 'linecoverd'"))

    def work():
        while not done.wait(0.05):
            with suppress(grpc.RpcError):
                server.plan(graph_id)

    with Server("--store", url, "--threads=1") as server, ThreadPoolExecutor(12) as pool:
        graph_id = server.LoadGraph(edges=EDGES).graph.id
        if obstacle == "lock":
            holder = subprocess.Popen([primary.programs / "psql", "-X", url], stdin=subprocess.PIPE)
            holder.stdin.write(b"BEGIN; LOCK linecover_records, linecover_plans;\n")
            holder.stdin.flush()
        else:
            standby.stop()
        for _ in range(12):
            pool.submit(work)
        try:
            (stuck, *_) = eventually(lambda: primary.sql(
                url, "SELECT pid FROM pg_stat_activity WHERE application_name = 'linecoverd' "
                     "AND wait_event IN ('relation', 'SyncRep')"))
            give_up = time.monotonic() + 120
            while stuck in (now := backends()):
                assert len(now) <= MOST_CONNECTIONS and time.monotonic() < give_up
                time.sleep(0.3)
        finally:
            done.set()
            if obstacle == "lock":
                holder.communicate()
            else:
                standby.start()
        eventually(server.health)
