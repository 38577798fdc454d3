"""A tour as a robot loads it: QGroundControl's plan, a VDA 5050 order and Nav2's waypoints."""

import io
import json
import math
import zipfile

import grpc
import jsonschema
import numpy
import pytest
import yaml

from follower import metres_from
from harness import QUICK, faulty_fields, linecover, plan_pb, read_rows, refusal, tours_of, vertex
from maps import AWKWARD, dateline_map, export, export_bytes, load, named_map, rows_of

DRONES = {"team_count": 1, "robot_count": 2, "range_m": 4000, "travel": "TRAVEL_STRAIGHT",
          "speed_mps": 8, "travel_speed_mps": 12}
ALONE = {"team_count": 1, "robot_count": 1}
WAYPOINT, LAND, TAKE_OFF, SPEED, CAMERA = 16, 21, 22, 178, 206
# One way round: east, north along a bulge that is not required, and back by the diagonal.
FLOOR = """id,source,target,required,oneway,source_x,source_y,target_x,target_y,WKT
aisle,dock,7,1,1,0,0,8,0,"LINESTRING (0 0, 4 0.01, 8 0)"
bend,7,12,0,1,8,0,8,6,"LINESTRING (8 0, 12 3, 8 6)"
back,12,dock,1,1,8,6,0,0,"LINESTRING (8 6, 0 0)"
"""


@pytest.fixture(scope="module")
def floor(server):
    return server.plan(load(server, "floor.csv", FLOOR), depots={"fixed": [vertex("dock")]},
                       fleet={**ALONE, "base": vertex("dock"), "speed_mps": 1.5})


@pytest.fixture(scope="module", params=["closed", "open", "wind", "re-plan", "antimeridian"])
def flown(request, server, town):
    if request.param == "antimeridian":
        return server.plan(load(server, "ring.csv", dateline_map()), fleet=DRONES)
    extra = {"open": {"drop_and_collect": True},
             "wind": {"wind": {"speed_mps": 3, "from_degrees": 90}}}.get(request.param, {})
    plan = server.plan(town, fleet={**DRONES, **extra})
    if request.param != "re-plan":
        return plan
    return server.ReplanMission(plan_id=plan.id, options=QUICK, view="PLAN_VIEW_FULL",
                                situation={"elapsed_s": plan.metrics.mission_time_s / 3}).plan


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return [archive.read(name).decode() for name in archive.namelist()]


def each_tour(server, plan, name, **fields):
    return unzipped(export_bytes(server, plan, name, zip=True, **fields))


def runs_of(points):
    """Lines that cover or do not, from points that each say whether the way to them covers."""
    runs = []
    for (start, _), (end, covers) in zip(points, points[1:]):
        if start == end:
            continue
        if not runs or runs[-1][0] != covers:
            runs.append((covers, [start]))
        runs[-1][1].append(end)
    return runs


def farthest(points, line):
    """The greatest distance from any of the points to the line."""
    points, starts, ends = numpy.array(points)[:, None], numpy.array(line[:-1]), line[1:]
    along = ends - starts
    shares = ((points - starts) * along).sum(2) / numpy.maximum((along ** 2).sum(1), 1e-18)
    nearest = starts + shares.clip(0, 1)[..., None] * along
    return numpy.linalg.norm(points - nearest, axis=2).min(1).max()


def assert_within(tolerance_m, points, waypoints):
    """Each run of `points` and the same run of a file of waypoints stay near each other."""
    axes = ("lon", "lat") if "lon" in waypoints[0] else "xy"
    tour = runs_of([(tuple(float(row[axis]) for axis in axes), row["action"] == "cover")
                    for row in waypoints])
    for (covers, kept), (should_cover, whole) in zip(runs_of(points), tour, strict=True):
        assert covers == should_cover
        if "lon" in axes:
            kept, whole = metres_from(whole[0], kept), metres_from(whole[0], whole)
        assert max(math.dist(kept[0], whole[0]), math.dist(kept[-1], whole[-1])) < 0.02
        middles = (numpy.array(kept[:-1]) + kept[1:]) / 2
        assert max(farthest(whole, kept), farthest(middles, whole)) <= tolerance_m * 1.005 + 0.02


def flight_of(text):
    """Each place that is flown to, and whether the camera is on until there."""
    points, filming = [], False
    for item in json.loads(text)["mission"]["items"]:
        if item["command"] == CAMERA:
            filming = item["params"][0] > 0
        elif item["command"] != SPEED:
            points.append(((item["params"][5], item["params"][4]), filming))
    assert not filming
    return points


def route_of(text):
    """Likewise of Nav2's waypoints, each of which must face the next."""
    waypoints = yaml.safe_load(text)["waypoints"]
    if isinstance(waypoints, dict):
        waypoints = [waypoints[f"waypoint{i}"] for i in range(len(waypoints))]
    places = [tuple(each["pose"][:2]) if "pose" in each else (each["longitude"], each["latitude"])
              for each in waypoints]
    assert all(isinstance(value, float) for place in places for value in place)
    for each, here, ahead in zip(waypoints, places, places[1:]):
        if "pose" in each:
            yaw = 2 * math.atan2(each["orientation"][3], each["orientation"][0])
            x, y = numpy.subtract(ahead, here)
        else:
            yaw, [(x, y)] = each["yaw"], metres_from(here, [ahead])
        assert abs(math.remainder(yaw - math.atan2(y, x), math.tau)) < 1e-4
    return list(zip(places, [False] + [each["cover"] for each in waypoints]))


def assert_keeps_the_sequence(order):
    nodes, edges = order["nodes"], order["edges"]
    assert [node["sequenceId"] for node in nodes] == list(range(0, 2 * len(edges) + 1, 2))
    assert [edge["sequenceId"] for edge in edges] == list(range(1, 2 * len(edges), 2))
    assert [(edge["startNodeId"], edge["endNodeId"]) for edge in edges] == [
        (start["nodeId"], end["nodeId"]) for start, end in zip(nodes, nodes[1:])]
    assert all(each["released"] for each in nodes + edges)
    actions = [action["actionId"] for edge in edges for action in edge["actions"]]
    assert len(set(actions)) == len(actions)


@pytest.mark.parametrize("tolerance_m", [0, 5, 40])
def test_a_flight_stays_within_the_tolerance_and_films_what_it_covers(server, flown, tolerance_m):
    files = each_tour(server, flown, "QGC_PLAN", orders={"tolerance_m": tolerance_m})
    assert len(files) == sum(bool(tour.steps) for tour in tours_of(flown))
    for text, waypoints in zip(files, each_tour(server, flown, "WAYPOINTS"), strict=True):
        assert_within(tolerance_m, flight_of(text), rows_of(waypoints))
        items = json.loads(text)["mission"]["items"]
        assert (items[0]["command"], items[-1]["command"]) == (TAKE_OFF, LAND)
        assert [item["doJumpId"] for item in items] == list(range(1, len(items) + 1))


def test_a_flight_worked_by_hand(server):
    graph = load(server, "line.csv", "id,source,target,oneway,WKT\n"
                 'a,u,v,1,"LINESTRING (10 0, 10.001 0.00001, 10.002 0)"\n')
    plan = server.plan(graph, fleet={**DRONES, **ALONE, "base": vertex("u")},
                       depots={"fixed": [vertex("u")]})
    mission = json.loads(export(server, plan, "QGC_PLAN",
                                orders={"height_m": 30, "photo_distance_m": 12}))["mission"]
    assert [(item["command"], item["frame"], item["params"]) for item in mission["items"]] == [
        (TAKE_OFF, 3, [0, 0, 0, None, 0, 10, 30]),
        (CAMERA, 2, [12, 0, 1, 0, 0, 0, 0]),
        (SPEED, 2, [1, 8, -1, 0, 0, 0, 0]),
        (WAYPOINT, 3, [0, 0, 0, None, 0, 10.002, 30]),
        (CAMERA, 2, [0] * 7),
        (SPEED, 2, [1, 12, -1, 0, 0, 0, 0]),
        (WAYPOINT, 3, [0, 0, 0, None, 0, 10, 30]),
        (LAND, 3, [0, 0, 0, None, 0, 10, 0])]
    assert (mission["firmwareType"], mission["plannedHomePosition"]) == (12, [0, 10, 0])

    def refused(**orders):
        return refusal(server.ExportPlan, plan_id=plan.id, format="EXPORT_FORMAT_QGC_PLAN",
                       orders=orders).details()
    assert "needs 9 items to stay within 1 m, and the limit is 8; it fits within 2 m" in refused(
        tolerance_m=1, max_items=8)
    assert "needs 9 items" in refused(autopilot="AUTOPILOT_ARDUPILOT", max_items=8)
    assert "no tolerance up to 500 m makes it fit" in refused(max_items=7)


def test_a_flight_in_a_wind_takes_as_long_as_planned(server, town):
    plan = server.plan(town, fleet={**DRONES, "wind": {"speed_mps": 4, "from_degrees": 30}})
    at, seconds = None, 0
    for item in json.loads(export(server, plan, "QGC_PLAN", region=1, tour=1,
                                  orders={"tolerance_m": 0}))["mission"]["items"]:
        place = item["params"][5], item["params"][4]
        if item["command"] == SPEED:
            speed_mps = item["params"][1]
        elif item["command"] != CAMERA:
            seconds += math.hypot(*metres_from(at, [place])[0]) / speed_mps if at else 0
            at = place
    assert seconds == pytest.approx(tours_of(plan)[0].duration_s, rel=0.03)


def test_waypoints_on_the_globe_stay_within_half_a_metre(server, flown):
    for text, waypoints in zip(each_tour(server, flown, "NAV2"),
                               each_tour(server, flown, "WAYPOINTS"), strict=True):
        assert_within(0.5, route_of(text), rows_of(waypoints))


def test_waypoints_worked_by_hand(server, floor):
    assert route_of(export(server, floor, "NAV2")) == [
        ((0, 0), False), ((8, 0), True), ((12, 3), False), ((8, 6), False), ((0, 0), True)]
    exact = route_of(export(server, floor, "NAV2", orders={"tolerance_m": 0}))
    assert exact[1] == ((4, 0.01), True)


def test_an_order_worked_by_hand(server, floor):
    order = json.loads(export(
        server, floor, "VDA5050", start_time="2027-01-04T06:00:00+01:00",
        orders={"manufacturer": "acme", "serial_number": "agv{robot}", "map_id": "hall",
                "cover_action": "scrub"}))
    assert_keeps_the_sequence(order)
    assert [order[key] for key in ("manufacturer", "serialNumber", "timestamp", "orderId")] == [
        "acme", "agv1", "2027-01-04T05:00:00.00Z", f"{floor.id}:1.1"]
    assert [node["nodeId"] for node in order["nodes"]] == ["dock", "7", "12", "dock"]
    assert order["nodes"][2]["nodePosition"] == {"x": 8, "y": 6, "mapId": "hall"}
    assert [(edge["edgeId"], edge["maxSpeed"], [action["actionType"] for action in edge["actions"]])
            for edge in order["edges"]] == [("aisle", 1.5, ["scrub"]), ("bend", 1.5, []),
                                            ("back", 1.5, ["scrub"])]
    assert [edge.get("trajectory") for edge in order["edges"]] == [None, {
        "degree": 1, "knotVector": [0, 0, 0.5, 1, 1],
        "controlPoints": [{"x": 8, "y": 0}, {"x": 12, "y": 3}, {"x": 8, "y": 6}]}, None]


def test_an_order_has_its_tours_steps(server, flown):
    for region in flown.regions:
        for tour in (tour for tour in region.tours if tour.steps):
            order = json.loads(export(server, flown, "VDA5050", region=region.number,
                                      tour=tour.number))
            assert_keeps_the_sequence(order)
            assert [(edge["endNodeId"], bool(edge["actions"])) for edge in order["edges"]] == [
                (step.to_vertex_id, step.action == plan_pb.ACTION_COVER) for step in tour.steps]


@pytest.fixture(scope="module")
def validator(data):
    schema = json.loads((data / "schemas" / "vda5050-2.1.0-order.json").read_text())
    return jsonschema.Draft202012Validator(schema)


def test_every_order_fits_the_standards_schema(server, flown, floor, validator):
    for plan in (flown, floor):
        for text in each_tour(server, plan, "VDA5050"):
            validator.validate(json.loads(text))


def test_a_real_warehouse_by_the_command(data, tmp_path, validator):
    names = ["a.vda5050.json.zip", "a.nav2.yaml.zip", "a.waypoints.csv.zip"]
    linecover("plan", data / "grid" / "warehouse.yaml", "--teams", 1, "--robots", 3,
              "--work-budget", 2000, *(f"--out={tmp_path / name}" for name in names))
    files = [unzipped((tmp_path / name).read_bytes()) for name in names]
    assert len(files[0]) >= 3
    for order, route, waypoints in zip(*files, strict=True):
        validator.validate(json.loads(order))
        assert_keeps_the_sequence(json.loads(order))
        assert_within(0.05, route_of(route), rows_of(waypoints))


def test_real_power_lines_by_the_command(data, tmp_path):
    names = ["a.plan.zip", "a.waypoints.csv.zip"]
    linecover("plan", data / "gis" / "nz-transpower-lines.geojson", "--drones", "--range", "60km",
              "--straight-transport", "--time-limit", 0,
              *(f"--out={tmp_path / name}" for name in names))
    files = [unzipped((tmp_path / name).read_bytes()) for name in names]
    for flight, waypoints in zip(*files, strict=True):
        assert_within(5, flight_of(flight), rows_of(waypoints))
        assert len(json.loads(flight)["mission"]["items"]) <= 500


@pytest.mark.parametrize("name", [*AWKWARD, "a: [b]\n# c"])
def test_a_streets_name_stays_text(server, name):
    plan = server.plan(load(server, "named.csv", named_map(name)), fleet=ALONE)
    order = json.loads(export(server, plan, "VDA5050"))
    assert {edge["edgeDescription"] for edge in order["edges"]} == {name}
    waypoints = rows_of(export(server, plan, "WAYPOINTS", robot=1))
    assert_within(5, flight_of(export(server, plan, "QGC_PLAN")), waypoints)
    assert_within(0.5, route_of(export(server, plan, "NAV2")), waypoints)


def test_a_format_for_one_tour_says_how_to_name_it(server, town, floor):
    plan = server.plan(town, fleet=DRONES)
    for name in ("QGC_PLAN", "VDA5050", "NAV2"):
        error = refusal(server.ExportPlan, plan_id=plan.id, format=f"EXPORT_FORMAT_{name}")
        assert error.code() == grpc.StatusCode.FAILED_PRECONDITION
        assert "--only-tour 1.1" in error.details()
    error = refusal(server.ExportPlan, plan_id=floor.id, format="EXPORT_FORMAT_QGC_PLAN")
    assert error.code() == grpc.StatusCode.FAILED_PRECONDITION


@pytest.mark.parametrize("name, fields, faulty", [
    ("QGC_PLAN", {"orders": {"tolerance_m": math.nan, "height_m": 0}},
     ["orders.tolerance_m", "orders.height_m"]),
    ("QGC_PLAN", {"orders": {"follow_terrain": True}}, ["orders.follow_terrain"]),
    ("VDA5050", {"orders": {"serial_number": "a/b"}}, ["orders.serial_number"]),
    ("NAV2", {"orders": {"height_m": 5}}, ["orders.height_m"]),
    ("CSV", {"one_track": True}, ["one_track"]),
    ("HTML", {"zip": True}, ["zip"]),
    ("CSV", {"region": 2}, ["region"]),
])
def test_what_a_format_cannot_use_is_refused_by_name(server, floor, name, fields, faulty):
    assert faulty_fields(server.ExportPlan, plan_id=floor.id, format=f"EXPORT_FORMAT_{name}",
                         **fields) == faulty


def test_the_command_writes_one_tour_in_several_formats(town_file, tmp_path):
    flight, steps = tmp_path / "a.plan", tmp_path / "a.csv"
    linecover("plan", town_file, "--drones", "--range", "4km", "--work-budget", 2000, "--only-tour",
              "2.1", "--height", "80m", "--autopilot", "ardupilot", "--follow-terrain", "--out",
              flight, "--out", steps)
    assert {(row["region"], row["tour"]) for row in read_rows(steps)} == {("2", "1")}
    assert {(item["frame"], item["params"][6])
            for item in json.loads(flight.read_text())["mission"]["items"]
            if item["command"] == WAYPOINT} == {(10, 80)}
    assert "--height needs --out FILE.plan" in linecover(
        "plan", town_file, "--height", "80m", "--out", steps, code=2).stderr
    assert "REGION.TOUR" in linecover("plan", town_file, "--only-tour", "2", code=2).stderr


def test_a_wrong_option_is_told_by_its_flag_before_the_search(server, town_file, tmp_path):
    done = linecover("plan", town_file, "--time-limit", "1h", "--height", 0, "--out",
                     tmp_path / "a.plan.zip", code=1)
    assert "--height (orders.height_m): is 0" in done.stderr
    assert "Mission" not in done.stdout
    assert not b"".join(chunk.content for chunk in server.ExportPlan(
        format="EXPORT_FORMAT_QGC_PLAN", orders={"height_m": 30}, validate_only=True))
