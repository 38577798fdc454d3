"""Each folder of released/ is what one store version wrote of samples.py, with what it answered.

They never change. A release that changes what is stored adds a folder.
"""

import json
import shutil
from pathlib import Path

import pytest
from google.protobuf.json_format import MessageToDict

from harness import QUICK, Server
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


def within(new, old):
    """`new` without the fields that `old` did not know."""
    if isinstance(old, dict):
        return {key: within(new.get(key), value) for key, value in old.items()}
    if isinstance(old, list):
        return [within(*pair) for pair in zip(new, old, strict=True)]
    return new


@pytest.mark.parametrize("version", VERSIONS, ids=lambda path: path.name)
def test_what_a_release_stored_opens_whole(version, store):
    if isinstance(store, PostgresStore):
        store.sql((version / "postgres.sql").read_text())
    else:
        shutil.copytree(version / "directory", store.path)
    expected = json.loads((version / "contents.json").read_text())
    plan_ids = [key for key in expected if key.startswith("p-")]
    with Server("--store", store.location) as server:
        assert within(contents(server, plan_ids), expected) == expected
        assert server.plan("named").metrics.cover_distance_m == 3
        for plan_id in plan_ids:
            if expected[plan_id]["stage"] == "STAGE_COMPLETE":
                assert server.ReplanMission(plan_id=plan_id, options=QUICK).plan.regions
        pages = [server.export(plan_id, "EXPORT_FORMAT_HTML") for plan_id in plan_ids]
        assert sum(b"data:image/png;base64,iVBOR" in page for page in pages) == 1
