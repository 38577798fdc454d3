"""The files that a plan is written to, as other programs read them."""

import json
import re
import subprocess
from xml.etree import ElementTree

import grpc
import pytest

from harness import QUICK, edge, faulty_fields, linecover, read_rows, refusal, tours_of, vertex
from maps import AWKWARD, awkward_map, dateline_map, edge_list, export, load, rows_of

FORMATS = ["CSV", "WAYPOINTS", "GEOJSON", "JSON", "GPX", "KML", "SVG", "HTML"]
FLEET = {"team_count": 2, "robot_count": 2, "range_m": 5000, "recharge_s": 60}
ALONE = {"team_count": 1, "robot_count": 1}


@pytest.fixture(scope="module")
def plan(server, town):
    return server.plan(town, fleet=FLEET)


@pytest.fixture(scope="module", params=["streets", "drones", "re-plan", "antimeridian"])
def any_plan(request, server, town, plan):
    if request.param == "drones":
        return server.plan(town, fleet={**FLEET, "travel": "TRAVEL_STRAIGHT", "range_m": 1500})
    if request.param == "re-plan":
        return server.ReplanMission(
            plan_id=plan.id, options=QUICK, view="PLAN_VIEW_FULL",
            situation={"elapsed_s": plan.metrics.mission_time_s / 3,
                       "robots": [{"team": 1, "robot": 1, "lost": True}]}).plan
    if request.param == "antimeridian":
        return server.plan(load(server, "ring.csv", dateline_map()), fleet=ALONE)
    return plan


def ogrinfo(path, *arguments):
    done = subprocess.run(["ogrinfo", "-ro", path, *arguments], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def measure(path, layer, *fields):
    """Each line's `fields`, and its length on the sphere as GDAL measures it."""
    text = ogrinfo(path, "-q", "-dialect", "sqlite", "-sql",
                   f"SELECT {', '.join(fields)}, GreatCircleLength(geometry) AS metres "
                   f'FROM "{layer}" WHERE ST_Dimension(geometry) = 1')
    rows = [re.findall(r" = (.*)", feature) for feature in text.split("OGRFeature")[1:]]
    return [(*row[:-1], float(row[-1])) for row in rows]


def legs_of(plan):
    """The name, start and length of each drive and tour, in driving order."""
    for itinerary in plan.itineraries:
        for drive, number in zip(itinerary.drives, [*itinerary.region_numbers, None]):
            if drive.steps:
                goal = f"to region {number}" if number else "home"
                yield f"Team {itinerary.team}, drive {goal}", drive.start_s, drive.length_m
            for tour in plan.regions[number - 1].tours if number else []:
                yield (f"Team {itinerary.team}, region {number}, robot {tour.robot}, "
                       f"tour {tour.number}", tour.start_s, tour.length_m)


def close_to(metres):
    return pytest.approx(metres, rel=1e-4, abs=0.01)


def test_gpx_has_a_track_of_the_right_length_for_each_leg_in_order(server, any_plan, tmp_path):
    path = tmp_path / "plan.gpx"
    path.write_text(export(server, any_plan, "GPX"))
    tracks = measure(path, "tracks", "name", "linecover_start_s")
    assert [(name, float(start), metres) for name, start, metres in tracks] == [
        (name, pytest.approx(start), close_to(metres)) for name, start, metres in legs_of(any_plan)]
    assert 'lon="180"' not in path.read_text()


@pytest.mark.parametrize("name", ["GEOJSON", "KML"])
def test_lines_are_as_long_as_the_plan_says(server, any_plan, name, tmp_path):
    path = tmp_path / f"plan.{name.lower()}"
    path.write_text(export(server, any_plan, name))
    layers = re.findall(r"^\d+: (plan|Team \d+)", ogrinfo(path, "-q"), re.MULTILINE)
    lines = [line for layer in layers for line in measure(path, layer, "kind", "length_m")]
    assert all(metres == close_to(float(stated)) for _, stated, metres in lines)
    metrics = any_plan.metrics
    for kinds, expected in [("cover", metrics.cover_distance_m),
                            ("cover travel", metrics.total_distance_m),
                            ("drive", metrics.drive_distance_m)]:
        assert sum(metres for kind, _, metres in lines if kind in kinds) == close_to(expected)


def test_waypoints_keep_the_plans_times(server, any_plan):
    legs = []
    for row in rows_of(export(server, any_plan, "WAYPOINTS")):
        if row["action"] == "start":
            legs.append([])
        legs[-1].append((float(row["time_s"]), float(row["distance_m"])))
    assert [(leg[0][0], leg[-1][1]) for leg in legs] == [
        pytest.approx((start, metres), abs=0.001) for _, start, metres in legs_of(any_plan)]
    assert all(leg == sorted(leg) for leg in legs)
    assert max(leg[-1][0] for leg in legs) == pytest.approx(any_plan.metrics.mission_time_s,
                                                            abs=0.001)


def test_geojson_is_cut_at_the_antimeridian(server):
    plan = server.plan(load(server, "ring.csv", dateline_map()), fleet=ALONE)
    features = json.loads(export(server, plan, "GEOJSON"))["features"]
    lines = [line for feature in features if feature["properties"]["kind"] == "cover"
             for line in feature["geometry"]["coordinates"]]
    assert len(lines) == 3
    assert all(abs(a[0] - b[0]) < 1 for line in lines for a, b in zip(line, line[1:]))


def tours_in(name, text):
    """The team, region, robot and number of each tour in a file."""
    keys = ["team", "region", "robot", "tour"]
    if name == "JSON":
        return {(region["team"], region["number"], tour["robot"], tour["number"])
                for region in json.loads(text)["regions"] for tour in region["tours"]}
    if name in ("CSV", "WAYPOINTS", "GEOJSON"):
        rows = rows_of(text) if name != "GEOJSON" else [
            feature["properties"] for feature in json.loads(text)["features"]]
        return {tuple(int(row[key]) for key in keys) for row in rows if row.get("tour")}
    titles = re.findall(r"Team (\d+), region (\d+), robot (\d+), tour (\d+)", text)
    return {tuple(map(int, title)) for title in titles}


@pytest.mark.parametrize("name", FORMATS)
def test_a_part_has_the_tours_that_list_steps_gives(server, plan, name):
    for part in [{}, {"team": 2}, {"robot": 1}, {"team": 1, "robot": 2}]:
        steps = server.ListSteps(plan_id=plan.id, page_size=10_000, **part).steps
        expected = {(step.team, step.region, step.robot, step.tour) for step in steps if step.tour}
        assert expected and (len(expected) < len(tours_of(plan))) == bool(part)
        assert tours_in(name, export(server, plan, name, **part)) == expected
    assert faulty_fields(server.ExportPlan, plan_id=plan.id, format=f"EXPORT_FORMAT_{name}",
                         team=3, robot=-1) == ["team", "robot"]


def test_each_stage_and_frame_gives_a_file_or_says_what_it_lacks(server, town):
    partition = server.PartitionGraph(graph_id=town, fleet=FLEET, view="PLAN_VIEW_FULL").plan
    toured = server.PlanTours(plan_id=partition.id).plan
    planar = load(server, "flat.csv", edge_list([["a", "u", "v", "", 0, 0, 30, 40]], "xy"))
    unplaced = server.LoadGraph(edges=[edge("a", 1, 2)]).graph.id
    for plan, refused, cause in [
            (partition, "CSV WAYPOINTS GPX", "plan its tours"), (toured, "", ""),
            (server.plan(planar), "GPX KML", "planar"),
            (server.plan(unplaced), "WAYPOINTS GEOJSON GPX KML SVG", "no coordinates")]:
        for name in FORMATS:
            if name in refused.split():
                error = refusal(server.ExportPlan, plan_id=plan.id, format=f"EXPORT_FORMAT_{name}")
                assert error.code() == grpc.StatusCode.FAILED_PRECONDITION
                assert cause in error.details()
            elif name in ("GPX", "KML", "SVG"):
                assert "egion 1" in str(ElementTree.tostring(
                    ElementTree.fromstring(export(server, plan, name))))
            else:
                assert export(server, plan, name).count("\n") > 0


def test_tiles_are_for_a_geographic_page_and_need_a_credit(server, plan):
    tiles = {"url_template": "http://127.0.0.1:1/{z}/{x}/{y}", "attribution": "Ours"}
    page = {"plan_id": plan.id, "format": "EXPORT_FORMAT_HTML"}
    assert faulty_fields(server.ExportPlan, **page, tiles={"url_template": "tiles"}) == [
        "tiles.url_template", "tiles.attribution"]
    assert faulty_fields(server.ExportPlan, plan_id=plan.id, tiles=tiles) == ["format", "tiles"]
    page["plan_id"] = server.plan(server.LoadGraph(edges=[edge("a", 1, 2)]).graph.id).id
    assert "longitudes" in refusal(server.ExportPlan, **page, tiles=tiles).details()


def test_awkward_ids_stay_text_in_every_export(server, tmp_path):
    graph = load(server, "odd.csv", awkward_map())
    places = [vertex(name) for name in AWKWARD]
    plan = server.plan(graph, fleet={"robot_count": 1, "teams": [{"base": it} for it in places]},
                       depots={"fixed": places})
    files = {name: export(server, plan, name) for name in FORMATS}
    names = set(AWKWARD)
    cells = {"'" + name if name[0] in "=@" else name for name in AWKWARD}

    assert {row["from"] for row in rows_of(files["CSV"])} >= cells
    assert {row["vertex_id"] for row in rows_of(files["WAYPOINTS"])} >= cells
    assert {row["edge_id"] for row in rows_of(files["WAYPOINTS"])} >= {f"{it}." for it in cells}
    assert {item["edge_id"] for item in json.loads(files["JSON"])["skipped_edges"]} == names
    for name, field in [("GEOJSON", "edge_id"), ("KML", "edge_id"), ("KML", "vertex_id"),
                        ("GPX", "linecover_vertex_id")]:
        path = tmp_path / f"plan.{name.lower()}"
        path.write_text(files[name])
        assert set(re.findall(rf" {field} \(String\) = (.*)", ogrinfo(path, "-al"))) == names
    titles = {title.text for title in ElementTree.fromstring(files["SVG"]).findall(".//{*}title")}
    assert titles >= {f"Skipped {name}: no road leads to it" for name in names}
    assert files["HTML"].count("</script>") == 2 and "<b>" not in files["HTML"]


def test_awkward_ids_survive_convert_and_reloading(tmp_path):
    (tmp_path / "odd.csv").write_text(awkward_map())
    for source, target in [("odd.csv", "1.csv"), ("1.csv", "2.geojson"), ("2.geojson", "3.csv")]:
        linecover("convert", tmp_path / source, "--out", tmp_path / target)
    fields = ["id", "source", "target", "road_class"]
    features = json.loads((tmp_path / "2.geojson").read_text())["features"]
    assert [[feature["properties"][field] for field in fields] for feature in features] == [
        [row[field] for field in fields] for row in read_rows(tmp_path / "odd.csv")]
    assert read_rows(tmp_path / "3.csv") == read_rows(tmp_path / "1.csv")
