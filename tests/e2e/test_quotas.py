"""Limits on what a tenant stores and queues."""

import pytest
from grpc import StatusCode

from harness import (ENDLESS, Server, callers, detail_of, details_pb, edge, eventually,
                     failure_to_start, refusal)


def violated(call, *chunks, **fields):
    """The subject of the QuotaFailure that `call` must be refused with."""
    error = refusal(call, *chunks, **fields)
    assert error.code() == StatusCode.RESOURCE_EXHAUSTED, error
    assert dict(error.trailing_metadata())["grpc-retry-pushback-ms"] == "-1"
    (violation,) = detail_of(error, details_pb.QuotaFailure()).violations
    assert violation.description == error.details()
    return violation.subject


def gauge(server, name, tenant, resource):
    return server.metrics().get(
        f'linecover_quota_{name}{{resource="{resource}",tenant="{tenant}"}}')


def load(caller, number):
    return caller.LoadGraph(edges=[edge("a", 1, 2, 100 + number)]).graph.id


def test_graphs_are_counted_over_all_replicas_for_each_tenant(store, tokens):
    flags = ["--store", store.location, tokens, "--quota-graphs=2,south=none"]
    with Server(*flags) as one, Server(*flags) as two:
        north, south, usual = callers(one, "north", "south", "old")
        (north_too,) = callers(two, "north")
        first = load(north, 1)
        load(north_too, 2)
        assert violated(load, north, 3) == "tenant:north/graphs"
        assert violated(north.PatchGraph, graph_id=first,
                        add_edges=[edge("b", 2, 1)]) == "tenant:north/graphs"
        assert load(north, 1) == first  # It takes no more room.
        assert len({load(south, number) for number in range(3)} | {load(usual, 9)}) == 4
        eventually(lambda: [gauge(two, "used", name, "graphs")
                            for name in ("north", "south", "")] == [2, 3, 1])
        assert [gauge(two, "limit", name, "graphs") for name in ("north", "south")] == [2, None]
        assert one.metrics()['linecover_quota_refusals_total{resource="graphs"}'] == 2
        north_too.DeleteGraph(graph_id=first)
        assert load(north, 3)


@pytest.mark.parametrize("in_memory", [False, True])
def test_stored_bytes_are_freed_by_deleting(store, in_memory, tokens, city_file):
    location = ":memory:" if in_memory else store.location
    with Server("--store", location, tokens, "--quota-stored-mib=north=1,south=0") as server:
        north, south, usual = callers(server, "north", "south", "old")
        assert violated(load, south, 1) == "tenant:south/stored_bytes"
        city = north.load(city_file)
        plans = []

        def fill():
            while len(plans) < 100:
                plans.append(north.PlanMission(graph_id=city,
                                               options={"method": "METHOD_BGP_BUP"}).plan.id)

        assert violated(fill) == violated(north.StartMission, graph_id=city) == \
            violated(load, north, 1) == "tenant:north/stored_bytes"
        assert north.export(plans[0]) and load(usual, 1)
        eventually(lambda: gauge(server, "used", "north", "stored_bytes") >= 2**20)
        # Its plans keep the network.
        north.DeleteGraph(graph_id=city)
        for plan_id in plans:
            north.DeletePlan(plan_id=plan_id)
        eventually(lambda: gauge(server, "used", "north", "stored_bytes") == 0)
        assert load(north, 1)


def test_jobs_count_until_they_are_done(store, tokens, city_file):
    with Server("--store", store.location, tokens, "--threads=1", "--quota-jobs=2") as server:
        north, south = callers(server, "north", "south")
        request = {"graph_id": north.load(city_file), "options": ENDLESS}
        jobs = [north.StartMission(**request, request_id=name).status.id for name in "ab"]
        assert violated(north.StartMission, **request) == "tenant:north/jobs"
        assert north.StartMission(**request, request_id="a").status.id == jobs[0]
        assert south.StartMission(graph_id=load(south, 1)).status.id
        eventually(lambda: gauge(server, "used", "north", "jobs") == 2)
        north.CancelPlan(plan_id=jobs[1])
        north.WaitPlan(plan_id=jobs[1])
        assert north.StartMission(**request).status.id


@pytest.mark.parametrize("value, words", [
    ("", "is empty"), ("-1", '"-1" must be N,'), ("North=1", '"North=1" must be'),
    ("1,2", '"2" repeats'), ("a=1,a=none", '"a=none" repeats'), ("1.5", '"1.5" must be')])
def test_a_wrong_quota_stops_the_start(value, words):
    said = failure_to_start(f"--quota-jobs={value}")
    assert "--quota-jobs" in said and words in said
