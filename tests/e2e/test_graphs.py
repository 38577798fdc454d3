"""The RPCs on graphs."""

import gzip
import json

import pytest
from grpc import StatusCode

from harness import PATIENCE_S, Server, edge, faulty_fields, pb, refusal

CSV = b"id,source,target,length_m\na,1,2,100\nb,2,3,50\n"
EDGES = [edge("a", 1, 2), edge("b", 2, 3, 50)]


def export(server, graph_id, **fields):
    return b"".join(chunk.content for chunk in server.ExportGraph(graph_id=graph_id, **fields))


def test_the_id_depends_on_the_content_and_not_on_how_it_came(server):
    inline = server.LoadGraph(edges=EDGES).graph
    from_file = server.LoadGraph(files=[{"name": "x.csv", "content": CSV}])
    uploaded = server.upload({"file_name": "y.csv", "content": CSV[:30]}, {"content": CSV[30:]})
    assert inline == from_file.graph == uploaded.graph == server.GetGraph(graph_id=inline.id).graph
    assert (inline.vertex_count, inline.edge_count, inline.length_m) == (3, 2, 150)
    assert from_file.report.format
    assert server.LoadGraph(edges=EDGES[:1]).graph.id != inline.id


@pytest.mark.parametrize("frame", ["FRAME_GEOGRAPHIC", "FRAME_PLANAR"])
def test_every_property_and_odd_id_survives_an_export(server, frame):
    names = ["=1+1", 'a,"b"', "</script><b>", "'=x", "-5", "é\nx", " padded ", "@", "007"]
    vertices = [{"id": name, "position": {"x": -i / 3, "y": i / 7}} for i, name in enumerate(names)]
    edges = [edge(name, name, after) for name, after in zip(names, names[1:])]
    edges[0].update(required=False, oneway=True, transport="ACCESS_BACKWARD", demand=2.5,
                    road_class="=path", shape=[{"x": 0.1, "y": 0.2}],
                    forward={"cover_time": 1.1, "cover_energy": 1.2, "travel_time": 1.3},
                    backward={"travel_energy": 0.7})
    graph = server.LoadGraph(vertices=vertices, edges=edges, frame=frame).graph
    packed = export(server, graph.id, format="EXPORT_FORMAT_CSV", gzip=True)
    assert b"\n'=1+1,'=1+1," in gzip.decompress(packed)
    assert server.upload({"file_name": "x.csv.gz", "content": packed}).graph == graph
    features = json.loads(export(server, graph.id, format="EXPORT_FORMAT_GEOJSON"))["features"]
    assert [feature["properties"]["id"] for feature in features] == names[:-1]


def test_a_file_of_several_chunks_comes_whole(server):
    edges = [edge(f"{i:0200}", i, i + 1) for i in range(25_000)]
    graph_id = server.LoadGraph(edges=edges).graph.id
    assert export(server, graph_id, format="EXPORT_FORMAT_CSV").count(b"\n") == 25_001


def test_every_faulty_vertex_and_edge_is_listed(server):
    at = {"x": 1, "y": 1}
    assert faulty_fields(
        server.LoadGraph,
        vertices=[{"id": "1", "position": at}, {"id": "1", "position": at}, {"id": "2"}],
        edges=[edge("a", 1, 1, float("nan")), edge("b", 1, 9), edge("c", 1, 1, transport=77)],
    ) == ["vertices[1].id", "vertices[2]", "edges[0]", "edges[1].target", "edges[2].transport"]


@pytest.mark.parametrize("name", ["x", "é" * 100, "%\n" * 5000], ids=["short", "utf8", "huge"])
def test_a_flood_of_faults_arrives_cut_with_a_count(server, name):
    fields = {"vertices": [{"id": "1"}], "edges": [edge("a", 1, name)] * 500}
    listed = faulty_fields(server.LoadGraph, **fields)
    assert listed[0] == "edges[0].target"
    assert refusal(server.LoadGraph, **fields).details().endswith(
        f"and {500 - len(listed)} more faults")


def test_requests_that_make_no_sense_are_refused(server):
    file = {"name": "x.csv", "content": CSV}
    assert faulty_fields(server.LoadGraph) == ["edges"]
    assert faulty_fields(server.LoadGraph, edges=EDGES, files=[file], options={"profile": 9}) == [
        "edges", "options.profile"]
    assert faulty_fields(server.LoadGraph, edges=EDGES, options={"profile": 2}) == ["options"]
    assert faulty_fields(server.upload) == ["content"]
    assert faulty_fields(server.upload, {"content": CSV}, {"options": {}}) == ["options"]
    assert faulty_fields(server.upload, *[{"file_name": "x"}] * 65) == ["file_name"]
    assert faulty_fields(server.GetGraph) == ["graph_id"]
    graph_id = server.LoadGraph(edges=EDGES).graph.id
    assert faulty_fields(server.ExportGraph, graph_id=graph_id) == ["format"]
    assert refusal(server.ExportGraph, graph_id=graph_id, format="EXPORT_FORMAT_GEOJSON"
                   ).code() == StatusCode.FAILED_PRECONDITION


def test_a_bad_file_is_refused_with_its_place(server):
    error = refusal(server.upload, {"file_name": "x.csv", "content": CSV + b"c,3,4,-1\n"})
    assert error.code() == StatusCode.INVALID_ARGUMENT
    assert "line 4" in error.details()


def test_graphs_are_listed_in_pages_and_deleted():
    with Server() as server:
        ids = sorted(server.LoadGraph(edges=[edge("a", 1, 2, i)]).graph.id for i in range(3))
        first = server.ListGraphs(page_size=2)
        last = server.ListGraphs(page_size=2, page_token=first.next_page_token)
        assert [graph.id for graph in [*first.graphs, *last.graphs]] == ids
        assert not last.next_page_token
        assert faulty_fields(server.ListGraphs, page_size=-1, page_token="x") == [
            "page_size", "page_token"]

        server.DeleteGraph(graph_id=ids[0])
        assert [graph.id for graph in server.ListGraphs().graphs] == ids[1:]
        for call in (server.GetGraph, server.DeleteGraph, server.PlanMission):
            assert refusal(call, graph_id=ids[0]).code() == StatusCode.NOT_FOUND


def test_an_upload_that_is_too_large_or_broken_off_leaves_no_graph():
    def broken_off():
        yield pb.UploadGraphRequest(file_name="x.csv", content=CSV)
        raise OSError("the disk failed")

    with Server("--max-upload-mib", "1", "--threads", "1") as server:
        error = refusal(server.upload, {"content": CSV}, {"content": b"\n" * (1 << 20)})
        assert error.code() == StatusCode.RESOURCE_EXHAUSTED
        refusal(server.stub("UploadGraph", "stream_unary"), broken_off(), timeout=PATIENCE_S)
        kept = server.LoadGraph(edges=EDGES[:1]).graph
        assert list(server.ListGraphs().graphs) == [kept]
