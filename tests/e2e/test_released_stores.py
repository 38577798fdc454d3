"""Each folder of released/ is what one store version wrote of samples.py, with what it answered.

From version 2 on, the server was killed under a job. They never change.
A release that changes what is stored adds a folder.
"""

import json
import shutil
from collections import Counter
from pathlib import Path

import pytest
from google.protobuf.json_format import MessageToDict

from harness import QUICK, Server, covered_by, plan_pb, state_pb, tours_of
from maps import load
from stores import PostgresStore

VERSIONS = sorted((Path(__file__).parent / "released").iterdir())


def contents(server, plan_ids):
    found = {plan_id: MessageToDict(server.GetPlan(plan_id=plan_id, view="PLAN_VIEW_FULL").plan)
             for plan_id in plan_ids}
    for graph in server.ListGraphs().graphs:
        chunks = server.ExportGraph(graph_id=graph.id, format="EXPORT_FORMAT_CSV")
        found[graph.id] = {**MessageToDict(graph),
                           "edges": b"".join(chunk.content for chunk in chunks).decode()}
    return found


def restore(version, store):
    """Gives what was answered, which differs between the stores if each made its own ids."""
    answers = version / "contents.json"
    if isinstance(store, PostgresStore):
        store.sql((version / "postgres.sql").read_text())
        answers = next(version.glob("postgres.json"), answers)
    else:
        shutil.copytree(version / "directory", store.path)
    return json.loads(answers.read_text())


def within(new, old):
    """`new` without the fields that `old` did not know."""
    if isinstance(old, dict):
        return {key: within(new.get(key), value) for key, value in old.items()}
    if isinstance(old, list):
        return [within(*pair) for pair in zip(new, old, strict=True)]
    return new


@pytest.mark.parametrize("version", VERSIONS, ids=lambda path: path.name)
def test_what_a_release_stored_opens_whole(version, store):
    expected = restore(version, store)
    jobs = expected.pop("unfinished", [])
    plan_ids = [key for key in expected if key.startswith("p-")]
    with Server("--store", store.location) as server:
        assert within(contents(server, plan_ids), expected) == expected
        listed = {plan.id: plan for plan in server.ListPlans().plans}
        assert listed.keys() == {*plan_ids, *jobs}
        for plan_id in jobs:
            assert server.WaitPlan(plan_id=plan_id).status.state == state_pb.PLAN_STATE_SUCCEEDED
            assert listed[plan_id].labels == {"crew": "south"}
        assert all(listed[key].graph_id == expected[key]["graphId"] for key in plan_ids)
        assert server.plan("named").metrics.cover_distance_m == 3
        pages = [server.export(plan_id, "EXPORT_FORMAT_HTML") for plan_id in plan_ids]
        assert sum(b"data:image/png;base64,iVBOR" in page for page in pages) == 1


@pytest.mark.parametrize("version", VERSIONS, ids=lambda path: path.name)
def test_what_a_release_planned_can_be_replanned(version, tmp_path):
    shutil.copytree(version / "directory", tmp_path / "store")
    with Server("--store", tmp_path / "store") as server:
        plans = [server.GetPlan(plan_id=path.name, view="PLAN_VIEW_FULL").plan
                 for path in (version / "directory" / "plans").iterdir()]
        complete = [plan for plan in plans if plan.stage == plan_pb.STAGE_COMPLETE]
        assert complete
        for plan in complete:
            assert all(0 <= tour.end_charge <= tour.start_charge == 1 for tour in tours_of(plan))
            for share in (0, 0.3, 0.6, 1):
                rest = server.ReplanMission(
                    plan_id=plan.id, options=QUICK, view="PLAN_VIEW_FULL",
                    situation={"elapsed_s": share * plan.metrics.mission_time_s}).plan
                done = Counter(step.edge_id for step in rest.done)
                before = Counter(step.edge_id for step in plan.done)
                assert done + covered_by(rest) == before + covered_by(plan)


def test_an_edge_list_keeps_the_id_that_a_release_gave_it(server):
    edges = "id,source,target,length_m\na,1,2,100\nb,2,3,250\n"
    assert load(server, "edges.csv", edges) == "g-40a979200db743ad760f9f1c3add75b2"
