"""Kills, full disks, damaged records and outages."""

import hashlib
import os
import random
import signal
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress

import grpc
import pytest
from grpc import StatusCode

from harness import BIN, ENDLESS, QUICK, Server, edge, eventually, failure_to_start, refusal
from postgres import PASSWORD, Postgres, free_port
from stores import DirectoryStore, PostgresStore, filled, small_disk


def load_noise(server, edge_count=3):
    """A new graph whose ids do not compress, so that its writes take a while."""
    return server.LoadGraph(edges=[edge(os.urandom(100).hex(), i, i + 1)
                                   for i in range(edge_count)]).graph.id


def test_100_kills_in_mid_write_lose_nothing_and_leave_nothing_half_written(store):
    graphs, plans = set(), {}
    pauses = random.Random(1)

    def write(server, going):
        with suppress(grpc.RpcError):
            for _ in range(1000):
                graph_id = load_noise(server)
                graphs.add(graph_id)
                plan = server.PlanMission(graph_id=graph_id, options={"work_budget": 0}).plan
                plans[plan.id] = plan
                going.set()

    for _ in range(100):
        with Server("--store", store.location, "--metrics-listen=") as server, \
                ThreadPoolExecutor(4) as pool:
            going = threading.Event()
            writers = [pool.submit(write, server, going) for _ in range(4)]
            going.wait()
            time.sleep(pauses.uniform(0, 0.005))
            server.kill()
            for writer in writers:
                writer.result()

    with Server("--store", store.location, "--plan-ttl=10s") as server:
        assert not store.leftovers()
        stored_graphs, stored_plans = store.ids("graph"), store.ids("plan")
        assert graphs <= stored_graphs and set(plans) <= stored_plans
        # Some kills fell between a write and its reply, and what they left is whole too.
        assert len(stored_graphs) + len(stored_plans) > len(graphs) + len(plans)
        for graph_id in stored_graphs:
            assert list(server.ExportGraph(graph_id=graph_id, format="EXPORT_FORMAT_CSV"))
        for plan_id in stored_plans:
            plan = server.GetPlan(plan_id=plan_id).plan
            assert plan == plans.get(plan_id, plan) and plan.metrics.cover_distance_m == 300
        eventually(lambda: store.ids("network") == store.ids("graph"))


@pytest.mark.parametrize("kind", ["directory", "postgres"])
def test_a_full_disk_refuses_writes_until_there_is_room(kind, tmp_path):
    with ExitStack() as stack:
        if kind == "postgres":
            # Its own, since one that has lost a tablespace cannot recover from a crash.
            postgres = stack.enter_context(Postgres())
            disk = stack.enter_context(small_disk(postgres.folder / "small", 16))
            postgres.give(disk)
            postgres.sql(postgres.url("postgres"), f"CREATE TABLESPACE small LOCATION '{disk}'")
            store = PostgresStore(postgres, "TABLESPACE small")
        else:
            disk = stack.enter_context(small_disk(tmp_path / "small", 16))
            store = DirectoryStore(disk / "store")
        with Server("--store", store.location) as server:
            kept = load_noise(server)
            with filled(disk):
                error = refusal(load_noise, server, 2000)
                assert error.code() == StatusCode.RESOURCE_EXHAUSTED
                assert "disk is full" in error.details()
                assert "grpc-status-details-bin" not in dict(error.trailing_metadata())
                assert [graph.id for graph in server.ListGraphs().graphs] == [kept]
                assert server.health() and not store.leftovers()
            assert server.plan(load_noise(server, 2000)).regions


@pytest.mark.parametrize("kind", ["network", "graph", "plan"])
def test_a_corrupt_record_is_named_and_can_be_mended(store, kind):
    def load(server):
        return server.LoadGraph(edges=[edge("a", 1, 2)]).graph.id

    with Server("--store", store.location) as server:
        graph_id, healthy = load(server), server.plan(load_noise(server))
        record_id = server.plan(graph_id).id if kind == "plan" else graph_id
    record = store.read(kind, record_id)
    store.write(kind, record_id, record[:-5] + bytes([record[-5] ^ 1]) + record[-4:])
    with Server("--store", store.location) as server:
        error = (refusal(server.GetPlan, plan_id=record_id) if kind == "plan"
                 else refusal(server.GetGraph, graph_id=graph_id) if kind == "graph"
                 else refusal(server.PlanMission, graph_id=graph_id))
        assert error.code() == StatusCode.DATA_LOSS
        assert f'{kind} "{record_id}" is corrupt' in error.details()
        assert server.health() and server.GetPlan(plan_id=healthy.id).plan.regions
        if kind == "plan":
            server.DeletePlan(plan_id=record_id)
        assert server.plan(load(server)).regions


def test_what_a_later_release_wrote_is_refused_and_left_alone(store):
    with Server("--store", store.location) as server:
        graph_id = load_noise(server)
        record = store.read("graph", graph_id)
        label = record[:4] + (2).to_bytes(4, "little") + record[8:74]
        check = hashlib.sha256(f"graph/{graph_id}\n".encode() + label).digest()[:16]
        store.write("graph", graph_id, label + check + record[90:])
        error = refusal(server.GetGraph, graph_id=graph_id)
        assert error.code() == StatusCode.FAILED_PRECONDITION and "version 2" in error.details()
    store.make_newer()
    assert "needs a later linecoverd" in failure_to_start("--store", store.location)
    assert store.ids("network") == {graph_id}


def test_a_later_schema_that_is_compatible_lets_this_release_be_rolled_back_to(postgres):
    store = PostgresStore(postgres)
    with Server("--store", store.location) as server:
        graph_id = load_noise(server)
    store.sql("INSERT INTO linecover_migrations VALUES (100, 1);"
              "ALTER TABLE linecover_records ADD COLUMN later text")
    with Server("--store", store.location) as server:
        assert server.plan(graph_id).regions


def test_a_probed_server_that_starts_in_an_outage_waits_and_can_be_stopped(postgres):
    store = PostgresStore(postgres)
    flags = ["--store", store.location, "--probe-listen=127.0.0.1:0"]
    with ThreadPoolExecutor() as pool:
        with store.outage(), subprocess.Popen([BIN / "linecoverd", *flags], text=True,
                                              stderr=subprocess.PIPE) as stopped:
            starting = pool.submit(Server, *flags)
            said = stopped.stderr.readline()
            stopped.terminate()
            assert "waiting for the store" in said and stopped.wait() == 0
        with starting.result() as server:
            assert load_noise(server)


def test_an_outage_gives_unavailable_and_heals(store):
    with Server("--store", store.location) as server:
        plan = server.plan(load_noise(server))
        with store.outage():
            for error in (refusal(server.GetPlan, plan_id=plan.id), refusal(load_noise, server),
                          refusal(server.ListGraphs), refusal(server.DeletePlan, plan_id=plan.id)):
                assert error.code() == StatusCode.UNAVAILABLE
                assert PASSWORD not in error.details()
            eventually(lambda: not server.health("readiness"))
            assert server.health("liveness") and server.metrics()["linecover_store_up"] == 0
        eventually(lambda: server.health("readiness"))
        assert server.GetPlan(plan_id=plan.id, view="PLAN_VIEW_FULL").plan == plan
        assert server.PlanMission(graph_id=plan.graph_id, options=QUICK).plan.regions
        assert "checking the store failed" in server.read_log()
        assert PASSWORD not in server.read_log()


def test_a_plan_that_is_found_during_a_short_outage_is_stored_after_it(tmp_path, city_file):
    store = DirectoryStore(tmp_path / "store")
    with Server("--store", store.location) as server:
        search = server.StreamMission(graph_id=server.load(city_file), options=ENDLESS)
        next(search)
        with store.outage():
            server.process.terminate()
            time.sleep(0.5)
        assert {list(search)[-1].plan.id} == store.ids("plan")


def test_a_postgres_that_hangs_is_an_outage_too(postgres):
    store = PostgresStore(postgres)
    with Server("--store", store.location) as server:
        frozen = [int((postgres.folder / "data" / "postmaster.pid").read_text().split()[0]),
                  *map(int, store.sql("SELECT pid FROM pg_stat_activity "
                                      "WHERE application_name = 'linecoverd'"))]
        try:
            for pid in frozen:
                os.kill(pid, signal.SIGSTOP)
            eventually(lambda: not server.health("readiness"))
            assert refusal(server.ListGraphs).code() == StatusCode.UNAVAILABLE
        finally:
            for pid in frozen:
                os.kill(pid, signal.SIGCONT)
        eventually(lambda: server.health("readiness"))
        assert load_noise(server)


def test_no_error_at_the_start_repeats_a_password(postgres):
    good = postgres.url("postgres")
    for flags, cause in [
            (["--store", good.replace("hunter2", "hunter2x")], "password authentication failed"),
            (["--store", good.replace(str(postgres.port), str(free_port()))], "unavailable"),
            (["--store", good.replace("hunter2", "x@hunter2")], "%40"),
            (["--store", good.replace("hunter2", "hunter2/")], "%2F"),
            (["--store", good.replace("hunter2", "hunter2%zz")], "%25"),
            (["--store", "postgresql://127.0.0.1?password=x@hunter2"], "%40"),
            (["--store", good.replace("postgresql", "postgress")], "postgresql://"),
            (["--store", good.replace("://", ":/")], "postgresql://"),
            (["--store", "user=u password=hunter2"], "postgresql://"),
            ([good], "argument 3 belongs to no flag")]:
        said = failure_to_start(*flags)
        assert cause in said and "hunter2" not in said
