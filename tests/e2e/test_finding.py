"""Request ids, lists, labels, expiry and patches."""

import json
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import datetime, timezone

import pytest
from grpc import StatusCode

from harness import (QUICK, Server, edge, eventually, faulty_fields, linecover_json, refusal,
                     state_pb)

import linecover  # Only after harness, which puts it on the path.
from linecover import v1

TRIANGLE = [edge("a", 1, 2), edge("b", 2, 3), edge("c", 3, 1)]


@pytest.mark.parametrize("method", ["PlanMission", "StartMission"])
def test_fifty_calls_with_one_request_id_make_one_plan(store, town_file, method):
    with ExitStack() as stack, ThreadPoolExecutor(50) as pool:
        replicas = [stack.enter_context(Server("--store", store.location)) for _ in range(3)]
        request = {"graph_id": replicas[0].load(town_file), "request_id": "order 17",
                   "options": {"time_limit_s": 0.3}, "labels": {"a": "1", "b": "2", "c": "3"}}
        replies = list(pool.map(lambda i: getattr(replicas[i % 3], method)(**request), range(50)))
        (plan_id,) = {(one.plan if method == "PlanMission" else one.status).id for one in replies}
        assert replicas[1].WaitPlan(plan_id=plan_id).status.attempt_count == 1
        if method == "PlanMission":
            assert all(reply == replies[0] for reply in replies)
        eventually(lambda: not store.ids("job"))
        assert store.ids("plan") == {plan_id}
        assert eventually(lambda: sum(replica.metrics()["linecover_plan_gap_ratio_count"]
                                      for replica in replicas)) == 1
        other = refusal(getattr(replicas[2], method), **{**request, "labels": {}})
        assert other.code() == StatusCode.ALREADY_EXISTS and plan_id in other.details()


def test_a_retry_gets_its_plan_although_its_sources_are_gone_but_not_once_that_is(store):
    with Server("--store", store.location) as server, Server("--store", store.location) as other:
        graph_id = server.LoadGraph(edges=TRIANGLE).graph.id
        plan = server.plan(graph_id, request_id="one")
        rest = server.ReplanMission(plan_id=plan.id, request_id="two").plan
        server.DeleteGraph(graph_id=graph_id)
        (streamed,) = other.StreamMission(graph_id=graph_id, options=QUICK, request_id="one",
                                          view="PLAN_VIEW_FULL")
        assert streamed.plan == plan
        server.DeletePlan(plan_id=plan.id)
        assert other.ReplanMission(plan_id=plan.id, request_id="two").plan == rest

        anew = server.plan(server.LoadGraph(edges=TRIANGLE[:1]).graph.id, request_id="one")
        assert other.GetPlan(plan_id=plan.id, view="PLAN_VIEW_FULL").plan == anew != plan


def test_a_call_that_failed_or_was_lost_can_be_tried_again(store, city_file):
    with Server("--store", store.location, "--job-lease=1s") as lost, \
            Server("--store", store.location) as other:
        request = {"graph_id": lost.load(city_file), "request_id": "one"}
        refusal(lost.PlanMission, **request, fleet={"range_m": -1})
        search = lost.StreamMission(**request, options={"time_limit_s": 2})
        plan_id = next(search).progress.plan_id
        lost.kill()
        assert other.PlanMission(**request, options={"time_limit_s": 2}).plan.id == plan_id


def test_plans_are_listed_page_by_page_under_every_filter(store):
    with Server("--store", store.location) as server, linecover.Client(server.address) as client:
        graphs = [server.LoadGraph(edges=TRIANGLE[:count]).graph.id for count in (2, 3)]
        odd = "'; -- \\n {é}, \"="
        ids = [server.plan(graphs[i % 2], labels={"third": str(i % 3), "odd/key": odd}).id
               for i in range(12)]
        middle = datetime.now(timezone.utc)
        ids.append(client.replan_mission(ids[0], v1.Situation()).id)
        server.DeleteGraph(graph_id=graphs[0])

        def listed(**filters):
            return [plan.id for plan in client.list_plans(page_size=2, **filters)][::-1]

        assert listed() == listed(state=v1.PLAN_STATE_SUCCEEDED) == ids
        assert listed(graph_id=graphs[0]) == ids[::2]
        assert listed(graph_id=graphs[1], labels={"third": "0", "odd/key": odd}) == ids[3:12:6]
        assert listed(created_from=middle) == listed(parent_plan_id=ids[0]) == ids[12:]
        assert listed(created_before=middle) == ids[:12]
        assert listed(labels={"third": ""}) == listed(state=v1.PLAN_STATE_QUEUED) == []
        token = server.ListPlans(page_size=1).next_page_token
        assert faulty_fields(server.ListPlans, page_token=token, graph_id=graphs[0]) == [
            "page_token"]
        for labels in ({"": "x"}, {"a b": "x"}, {"a": "x\n"}, {"a": "x" * 257},
                       {str(i): "" for i in range(33)}):
            assert faulty_fields(server.plan, graphs[1], labels=labels) == ["labels"]
        assert faulty_fields(server.plan, graphs[1], request_id="é") == ["request_id"]
        assert faulty_fields(server.ListPlans, state=9, created_from={"seconds": 2**62}) == [
            "state", "created_from"]


def test_an_extended_plan_outlasts_its_first_expiry_on_every_replica(store):
    with Server("--store", store.location, "--plan-ttl=3s") as server, \
            Server("--store", store.location) as other:
        graph_id = server.LoadGraph(edges=TRIANGLE).graph.id
        kept, brief = server.plan(graph_id), server.plan(graph_id)
        until = other.ExtendPlan(plan_id=kept.id, ttl_s=3600).status.expire_time
        assert until.seconds >= kept.create_time.seconds + 3600
        assert server.ExtendPlan(plan_id=kept.id).status.expire_time == until
        eventually(lambda: store.ids("plan") == {kept.id})
        assert server.GetPlan(plan_id=kept.id).plan.expire_time == until
        assert [plan.id for plan in server.ListPlans().plans] == [kept.id]
        assert refusal(server.ExtendPlan, plan_id=brief.id).code() == StatusCode.NOT_FOUND
        assert faulty_fields(server.ExtendPlan, plan_id=kept.id, ttl_s=0) == ["ttl_s"]


def test_a_directorys_catalog_is_made_again_from_its_plans(tmp_path):
    with Server("--store", tmp_path) as server:
        graph_id = server.LoadGraph(edges=TRIANGLE).graph.id
        ids = {server.plan(graph_id, labels={"a": "b"}, request_id=str(i)).id for i in range(3)}
    journal = tmp_path / "catalog" / "journal"
    journal.write_bytes(journal.read_bytes()[:20] + b"rubbish")
    with Server("--store", tmp_path) as server:
        plans = server.ListPlans(labels={"a": "b"}).plans
        assert {plan.id for plan in plans} == ids
        assert {plan.state for plan in plans} == {state_pb.PLAN_STATE_SUCCEEDED}
        assert refusal(server.plan, graph_id, request_id="0").code() == StatusCode.ALREADY_EXISTS
        assert all(plan.expire_time.seconds > time.time() for plan in plans)


def test_a_patch_gives_the_graph_that_loading_the_changed_map_would(server, tmp_path):
    turns = [{"edge_ids": ["a", "b"]}, {"edge_ids": ["b", "c"]}]
    lane = {**edge("d", 3, 4, demand=1.5), "name": "Mill Lane"}
    graph_id = server.LoadGraph(edges=[*TRIANGLE, lane], turn_restrictions=turns).graph.id
    assert server.PatchGraph(graph_id=graph_id).graph.id == graph_id
    patch = {"remove_edge_ids": ["c"], "add_edges": [edge("e", 4, 5)],
             "change_edges": [{"edge": {"id": "d", "oneway": True, "length_m": 7}}]}
    wanted = server.LoadGraph(turn_restrictions=turns[:1], edges=[
        *TRIANGLE[:2], {**lane, "length_m": 7, "oneway": True}, edge("e", 4, 5)]).graph
    patched = server.PatchGraph(graph_id=graph_id, **patch)
    assert (patched.graph, patched.dropped_turn_count) == (wanted, 1)
    (tmp_path / "patch.json").write_text(json.dumps(patch))
    assert linecover_json("graph", "patch", graph_id, "--patch", tmp_path / "patch.json",
                          "--server", server.address)["graph"]["id"] == wanted.id
    with linecover.Client(server.address) as client:
        two_way = v1.EdgeChange(edge=v1.Edge(id="d"), update_mask={"paths": ["oneway"]})
        assert client.patch_graph(wanted.id, change_edges=[two_way]).graph.oneway_edge_count == 0
    assert faulty_fields(
        server.PatchGraph, graph_id=graph_id, remove_edge_ids=["x", "a"], add_edges=TRIANGLE[1:2],
        change_edges=[{"edge": {"id": "a", "priority": 1}}, {"edge": {"id": "c"}},
                      {"edge": {"id": "d", "length_m": -1}}]) == [
        "remove_edge_ids[0]", "change_edges[0].edge.id", "change_edges[1].update_mask",
        "change_edges[2].edge", "add_edges[0]"]


def test_an_edge_that_a_patch_moves_is_measured_anew(server):
    vertices = [{"id": str(x), "position": {"x": x}} for x in (0, 30, 70)]
    graph_id = server.LoadGraph(frame="FRAME_PLANAR", vertices=vertices[:2],
                                edges=[edge("a", 0, 30, 99)]).graph.id
    assert server.PatchGraph(graph_id=graph_id, add_vertices=vertices[2:], change_edges=[
        {"edge": {"id": "a", "target": "70"}}]).graph.length_m == 70
