"""Orders and tracks for the vehicle or the device that has to take them."""

import io
import json
import logging
import subprocess
import xml.etree.ElementTree as ElementTree
import zipfile
from pathlib import Path

import pytest

from harness import PATIENCE_S, faulty_fields, linecover, vertex
from linecover import Client, v1
from maps import edges_of, export, export_bytes, load
from test_orders import ALONE, FLOOR, assert_keeps_the_sequence

GPX = "{http://www.topografix.com/GPX/1/1}"
FACTSHEET = {
    "version": "2.0.0", "manufacturer": "acme", "serialNumber": "007",
    "physicalParameters": {"speedMax": 1},
    "protocolLimits": {"maxArrayLens": {"order.nodes": 3, "order.edges": 0}},
    "protocolFeatures": {
        "optionalParameters": [
            {"parameter": "order.nodes.nodePosition.allowedDeviationXy", "support": "SUPPORTED"},
            {"parameter": "order.edges.maxSpeed", "support": "SUPPORTED"},
            {"parameter": "order.edges.orientation", "support": "REQUIRED"}],
        "agvActions": [{"actionType": "noop", "actionScopes": ["NODE", "EDGE"]},
                       {"actionType": "cover", "actionScopes": ["NODE"]}]}}


@pytest.fixture(scope="module")
def floor(server):
    return server.plan(load(server, "floor.csv", FLOOR), depots={"fixed": [vertex("dock")]},
                       fleet={**ALONE, "base": vertex("dock"), "speed_mps": 1.5})


def order_of(server, plan, **orders):
    chunks = list(server.ExportPlan(plan_id=plan.id, format="EXPORT_FORMAT_VDA5050", orders=orders))
    order = json.loads(b"".join(chunk.content for chunk in chunks))
    assert_keeps_the_sequence(order)
    return order, "\n".join(chunks[0].warnings)


def drive(path):
    return json.loads(subprocess.run(["node", Path(__file__).with_name("virtual_vehicle.js"), path],
                                     check=True, capture_output=True, timeout=PATIENCE_S).stdout)


def test_a_virtual_vehicle_drives_a_whole_warehouse_tour(data, tmp_path):
    def order(*flags):
        path = tmp_path / "tour.vda5050.json"
        linecover("plan", data / "grid" / "warehouse.yaml", "--robot-radius=0.3", "--teams=1",
                  "--robots=1", "--range=inf", "--regions=1", "--work-budget=2000",
                  "--vda-version=2.0", "--serial-number=7", "--out", path, *flags)
        return json.loads(path.read_text()), drive(path)

    assert "cover" in json.dumps(order()[1]["error"])
    (tmp_path / "sheet.json").write_text(json.dumps(FACTSHEET))
    for flags in (["--omit=actions"],
                  ["--factsheet", tmp_path / "sheet.json", "--cover-action=noop"]):
        sent, done = order(*flags)
        assert "error" not in done and len(sent["nodes"]) > 40
        assert done["nodes"] == [node["nodeId"] for node in sent["nodes"]]
        assert done["actions"] == sum(len(edge["actions"]) for edge in sent["edges"])
    assert done["actions"] > 20


def test_without_a_trajectory_each_bend_is_a_node(server, floor):
    order, warnings = order_of(server, floor, omit=["all"], serial_number="7")
    assert [(node["nodePosition"]["x"], node["nodePosition"]["y"]) for node in order["nodes"]] == [
        (0, 0), (8, 0), (12, 3), (8, 6), (0, 0)]
    assert [edge["edgeId"] for edge in order["edges"]] == ["aisle", "bend", "bend", "back"]
    assert {key for edge in order["edges"] for key in edge} == {
        "edgeId", "sequenceId", "released", "startNodeId", "endNodeId", "actions"}
    assert not any(edge["actions"] for edge in order["edges"]) and not warnings
    known = order_of(server, floor, omit=["trajectory", "nodePosition"])[0]
    assert [sorted(node) for node in known["nodes"]] == 4 * [
        ["actions", "nodeId", "released", "sequenceId"]]


def test_a_factsheet_says_what_an_order_may_hold(server, floor):
    order, warnings = order_of(server, floor, factsheet=json.dumps(FACTSHEET),
                               allowed_deviation_m=0.2)
    assert [order[key] for key in ("version", "manufacturer", "serialNumber")] == [
        "2.0.0", "acme", "007"]
    assert order["nodes"][0]["nodePosition"] == {"x": 0, "y": 0, "mapId": "map",
                                                 "allowedDeviationXy": 0.2}
    assert order["edges"][0] == {"edgeId": "aisle", "sequenceId": 1, "released": True,
                                 "actions": [], "startNodeId": "dock", "endNodeId": "7",
                                 "maxSpeed": 1.5}
    for words in ('"cover" is not among', "order.nodes is over its limit of 3", "speedMax is over",
                  "needs orientation"):
        assert words in warnings
    assert len(warnings.splitlines()) == 4


@pytest.mark.parametrize("version, spellings", [
    ("2.0", {"allowedDeviationXY", "allowedDeviationXy"}), ("2.1.0", {"allowedDeviationXY"})])
def test_each_version_has_its_spelling_of_the_deviation(server, floor, version, spellings):
    order = order_of(server, floor, vda_version=version, allowed_deviation_m=0.1)[0]
    assert order["version"] == version[:3] + ".0"
    assert set(order["nodes"][0]["nodePosition"]) == {"x", "y", "mapId"} | spellings


def test_names_fit_a_topic_and_both_clients_pass_warnings_on(server, floor, tmp_path, caplog):
    order, warnings = order_of(server, floor, manufacturer="P+F #1")
    assert order["manufacturer"] == "P_F _1" and "MQTT" in warnings and "made-up" in warnings
    assert "made-up serial numbers" in linecover(
        "export", floor.id, "--server", server.address, "--out", tmp_path / "o.vda5050.json").stderr
    with Client(server.address) as client, caplog.at_level(logging.WARNING, "linecover"):
        client.export_plan(floor.id, v1.EXPORT_FORMAT_VDA5050, zip=True)
    assert ["made-up" in message for message in caplog.messages] == [True]
    orders = {"omit": ["nodeId"], "factsheet": "{}", "vda_version": "1.1"}
    assert faulty_fields(server.ExportPlan, format="EXPORT_FORMAT_VDA5050", validate_only=True,
                         orders=orders) == ["orders.omit", "orders.factsheet", "orders.vda_version"]


def test_each_node_has_its_frame_and_each_direction_its_id(server):
    def feature(point, **properties):
        return {"properties": properties, "geometry": {"type": "Point", "coordinates": point}}

    graph = load(server, "floors.geojson", json.dumps({"features": [
        feature([0, 0], id=1, frame="down"), feature([6, 0], id=2, frame="up"),
        feature([], id=10, startid=1, endid=2), feature([], id=11, startid=2, endid=1)]}))
    rows = edges_of(server, graph)
    table = ",".join(rows[0]) + "\n" + ",".join(rows[0].values())
    patched = server.PatchGraph(graph_id=graph, change_edges=[{"edge": {"id": "10", "demand": 1}}])
    for each in (graph, load(server, "floors.csv", table), patched.graph.id):
        plan = server.plan(each, fleet={**ALONE, "base": vertex(1)}, depots={"fixed": [vertex(1)]},
                           scope={"cover": {"edge_ids": ["11"]}})
        order = order_of(server, plan)[0]
        assert [node["nodePosition"]["mapId"] for node in order["nodes"]] == ["down", "up", "down"]
        assert [edge["edgeId"] for edge in order["edges"]] == ["10", "11"]
    assert "several frames" in order_of(server, plan, map_id="hall")[1]


def tracks_of(text):
    return [(track.findtext(f"{GPX}name"), [(point.get("lon"), point.get("lat"))
                                            for point in track.iter(f"{GPX}trkpt")])
            for track in ElementTree.fromstring(text).iter(f"{GPX}trk")]


def test_a_track_is_simplified_and_then_split_to_a_number_of_points(server, town):
    plan = server.plan(town)

    def tour(**fields):
        return tracks_of(export(server, plan, "GPX", region=1, tour=1, **fields))

    (name, whole), = tour()
    assert tour(max_points=len(whole)) == [(name, whole)]
    (_, simple), = tour(max_points=len(whole) - 1)
    rest = iter(whole)
    assert len(simple) < len(whole) and all(point in rest for point in simple)
    parts = tour(max_points=10)
    assert [each for each, _ in parts] == [
        f"{name} ({n + 1}/{len(parts)})" for n in range(len(parts))]
    assert max(len(points) for _, points in parts) == 10
    assert parts[0][1][:1] + [point for _, points in parts for point in points[1:]] == simple
    assert len(tour(max_points=10, orders={"tolerance_m": 200})) < len(parts)
    assert faulty_fields(server.ExportPlan, plan_id=plan.id, format="EXPORT_FORMAT_GPX",
                         max_points=1) == ["max_points"]


def test_a_driver_has_a_track(server, town):
    plan = server.plan(town, fleet={"team_count": 1, "range_m": 1500})
    drives = [point for name, points in tracks_of(export(server, plan, "GPX")) if "drive" in name
              for point in points]
    assert drives
    assert tracks_of(export(server, plan, "GPX", one_track=True))[-1] == ("Team 1, driver", drives)
    with zipfile.ZipFile(io.BytesIO(export_bytes(server, plan, "GPX", zip=True))) as archive:
        assert tracks_of(archive.read("team-1_driver.gpx")) == [("Team 1, driver", drives)]
