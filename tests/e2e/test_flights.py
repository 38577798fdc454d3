"""Flights over terrain and among zones, from files to the orders that a drone loads."""

import io
import json
import math
import subprocess
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy
import pytest

from browser import Page, start_browser
from harness import QUICK, Server, faulty_fields, linecover, linecover_json, read_rows
from maps import export, export_bytes, rows_of
from test_formats import zipped
from test_orders import CAMERA, LAND, SPEED, TAKE_OFF, WAYPOINT

DEGREE_M = 111_195
KML, WPML = "{http://www.opengis.net/kml/2.2}", "{http://www.dji.com/wpmz/1.0.2}"
FLEET = {"team_count": 1, "robot_count": 2, "travel": "TRAVEL_STRAIGHT", "speed_mps": 8.5,
         "travel_speed_mps": 14, "endurance_s": 600, "max_radius_m": 1500, "drop_and_collect": True,
         "clearance": {"lowest_m": 40, "highest_m": 120}}
ZONE = [[10.53, 0.507], [10.534, 0.507], [10.534, 0.513], [10.53, 0.513], [10.53, 0.507]]
ALONE = ["--drones", "--teams=1", "--robots=1", "--speed=10", "--work-budget=2000"]


def ground(lon, lat):
    return 600 + 90 * numpy.sin(400 * (lon - 10)) * numpy.cos(250 * lat)


def tile(void=None):
    lon, lat = numpy.meshgrid(numpy.linspace(10, 11, 1201), numpy.linspace(1, 0, 1201))
    heights = ground(lon, lat).round().astype(">i2")
    if void:
        heights[void] = -32768
    return heights.tobytes()


def valley_map():
    """A line of 6.7 km, and a road beside it whose middle is a tunnel."""
    nodes = [f'<node id="{first + i}" lon="{10.5 + i / 200}" lat="{lat}"/>'
             for first, lat in [(100, 0.51), (200, 0.505)] for i in range(13)]

    def way(number, first, last, **tags):
        return (f'<way id="{number}">' + "".join(f'<nd ref="{i}"/>' for i in range(first, last + 1))
                + "".join(f'<tag k="{k}" v="{v}"/>' for k, v in tags.items()) + "</way>")

    return "".join(['<osm version="0.6">', *nodes, way(1, 100, 112, power="line"),
                    way(2, 200, 205, highway="primary"), way(4, 207, 212, highway="primary"),
                    way(3, 205, 207, highway="primary", tunnel="yes"), "</osm>"])


def load_valley(server):
    options = {"profile": "OSM_PROFILE_POWER", "roads": ["same"], "elevation": ["N00E010.hgt.zip"]}
    return server.upload(
        {"file_name": "valley.osm", "content": valley_map().encode(), "options": options},
        {"file_name": "N00E010.hgt.zip", "content": zipped({"N00E010.hgt": tile()})}).graph


def plan_valley(server):
    ring = {"points": [{"x": x, "y": y} for x, y in ZONE]}
    return server.plan(load_valley(server).id, fleet=FLEET,
                       scope={"no_fly": [{"name": "<b>Fair", "area": {"rings": [ring]}}]})


@pytest.fixture(scope="module")
def valley(server):
    return plan_valley(server)


@pytest.fixture
def folder():
    Path("valley.osm").write_text(valley_map())
    Path("N00E010.hgt").write_bytes(tile())


def files_of(server, plan, name, **fields):
    with zipfile.ZipFile(io.BytesIO(export_bytes(server, plan, name, zip=True,
                                                 **fields))) as archive:
        return [archive.read(name) for name in archive.namelist()]


def places_of(flight):
    """Longitude, latitude and height above the take-off, for all but the landing."""
    return [(item["params"][5], item["params"][4], item["params"][6])
            for item in flight["mission"]["items"] if item["command"] in (TAKE_OFF, WAYPOINT)]


def test_the_graph_has_its_roads_and_terrain(server):
    graph = load_valley(server)
    assert graph.length_m == pytest.approx(0.06 * DEGREE_M, rel=1e-4)
    assert graph.road_length_m == pytest.approx(graph.length_m, rel=1e-4)
    assert graph.terrain.datum == "EGM96 height"
    assert graph.terrain.spacing_m == pytest.approx(DEGREE_M / 1200)


def test_each_flight_can_be_flown(server, valley):
    assert {edge.description for edge in valley.skipped_edges} == {"it lies in a no-fly zone"}
    assert valley.metrics.skipped_length_m == pytest.approx(0.004 * DEGREE_M + 10, abs=0.1)
    flights = [json.loads(text) for text in files_of(server, valley, "QGC_PLAN")]
    assert len(flights) >= 2
    for flight in flights:
        places = numpy.array(places_of(flight))
        way = numpy.concatenate([numpy.linspace(a, b, 200) for a, b in zip(places, places[1:])])
        above = way[:, 2] + ground(*places[0, :2]) - ground(way[:, 0], way[:, 1])
        assert 37 < above.min() and above.max() < 123
        assert not ((abs(way[:, 0] - 10.532) < 0.002) & (abs(way[:, 1] - 0.51) < 0.003)).any()
        ends = places[[0, -1], :2]
        assert DEGREE_M * numpy.linalg.norm(way[:, None, :2] - ends, axis=2).min(1).max() < 1501
        assert DEGREE_M * numpy.linalg.norm(numpy.diff(places[:, :2], axis=0), axis=1).max() < 900
        assert all(lat == 0.505 and abs(lon - 10.53) > 0.006 for lon, lat in ends)
        landing = flight["mission"]["items"][-1]
        assert landing["command"] == LAND and isinstance(flight["mission"]["cruiseSpeed"], int)
        assert landing["params"][6] == pytest.approx(ground(*ends[1]) - ground(*ends[0]), abs=3)
        rallies = [[lon, lat] for lat, lon, _ in flight["rallyPoints"]["points"]]
        assert rallies == ([] if (ends[0] == ends[1]).all() else [list(ends[1])])
    assert {"inclusion": False, "polygon": [[y, x] for x, y in ZONE[:4]], "version": 1} in [
        fence for flight in flights for fence in flight["geoFence"]["polygons"]]


def test_ardupilots_file_has_the_items_of_the_plan(server, valley):
    plans = files_of(server, valley, "QGC_PLAN", orders={"autopilot": "AUTOPILOT_ARDUPILOT"})
    for text, plan in zip(files_of(server, valley, "ARDUPILOT"), plans, strict=True):
        head, *lines = text.decode().splitlines()
        home, *rows = ([float(cell) for cell in line.split("\t")] for line in lines)
        items = json.loads(plan)["mission"]["items"]
        assert head == "QGC WPL 110" and home[:4] == [0, 1, 0, WAYPOINT]
        assert home[10] == pytest.approx(ground(home[9], home[8]), abs=2)
        assert [item["command"] for item in items[:3]] == [TAKE_OFF, SPEED, WAYPOINT]
        assert SPEED in [item["command"] for item in items[3:5]]
        for number, (row, item) in enumerate(zip(rows, items, strict=True), 1):
            assert row == pytest.approx(
                [number, 0, 3, item["command"], *(value or 0 for value in item["params"]), 1])


def test_wpml_flies_the_same_way_and_films_the_same_lines(server, valley):
    plans = files_of(server, valley, "QGC_PLAN", orders={"autopilot": "AUTOPILOT_ARDUPILOT"})
    for kmz, plan in zip(files_of(server, valley, "WPML", orders={"dji_model": "m30t"}), plans):
        with zipfile.ZipFile(io.BytesIO(kmz)) as archive:
            assert archive.namelist() == ["wpmz/template.kml", "wpmz/waylines.wpml"]
            template, wayline = (ElementTree.fromstring(archive.read(name))
                                 for name in archive.namelist())
        assert [wayline.findtext(f".//{WPML}{name}") for name in (
            "droneEnumValue", "droneSubEnumValue", "payloadEnumValue", "executeHeightMode",
            "finishAction")] == ["67", "1", "53", "relativeToStartPoint", "autoLand"]
        flight = json.loads(plan)
        for root, height in [(template, "height"), (wayline, "executeHeight")]:
            places = [[*map(float, mark.findtext(f".//{KML}coordinates").split(",")),
                       float(mark.findtext(WPML + height))]
                      for mark in root.iter(KML + "Placemark")]
            assert numpy.array(places) == pytest.approx(numpy.array(places_of(flight)[1:]))
        switches, passed = [], -1
        for item in flight["mission"]["items"]:
            passed += item["command"] == WAYPOINT
            switches += [passed] if item["command"] == CAMERA else []
        assert switches == [int(group.findtext(f"{WPML}actionGroup{end}Index"))
                            for group in wayline.iter(WPML + "actionGroup")
                            for end in ("Start", "End")]


def test_what_an_autopilot_may_not_do_is_said(server, valley):
    def warnings(name):
        return "\n".join(warning for part in server.ExportPlan(
            plan_id=valley.id, format=f"EXPORT_FORMAT_{name}", zip=True)
                         for warning in part.warnings)

    assert "MPC_XY_VEL_MAX" in warnings("QGC_PLAN")
    assert "no geofence" in warnings("ARDUPILOT") and "no geofence" in warnings("WPML")
    assert faulty_fields(server.ExportPlan, plan_id=valley.id, format="EXPORT_FORMAT_WPML",
                         zip=True,
                         orders={"height_m": 70}) == ["orders.height_m"]
    assert faulty_fields(server.ExportPlan, format="EXPORT_FORMAT_WPML", validate_only=True,
                         orders={"dji_model": "mini", "max_items": 9}) == [
        "orders.max_items", "orders.dji_model"]


def test_steps_waypoints_and_sheets_have_heights_and_sites(server, valley):
    steps = server.ListSteps(plan_id=valley.id, include_geometry=True).steps
    flown = [step for step in steps if step.HasField("tour")]
    assert all(len(step.heights_m) == len(step.geometry) > 1 for step in flown)
    first = next(row for row in rows_of(export(server, valley, "WAYPOINTS")) if row["tour"])
    assert float(first["height_m"]) == pytest.approx(flown[0].heights_m[0], abs=1e-3)
    sheets = export(server, valley, "CUES")
    assert "(0.50500°N 10.5" in sheets
    assert f"battery packs for the day: {valley.metrics.tour_count}" in sheets


def test_another_replica_replans_over_the_stored_terrain(store):
    with Server("--store", store.location) as first:
        plan = plan_valley(first)
        orders = files_of(first, plan, "QGC_PLAN")
    with Server("--store", store.location) as second:
        assert files_of(second, plan, "QGC_PLAN") == orders
        tour = plan.regions[0].tours[0]
        again = second.ReplanMission(
            plan_id=plan.id, options=QUICK, view="PLAN_VIEW_FULL",
            situation={"elapsed_s": tour.start_s + tour.duration_s / 2}).plan
        assert again.metrics.skipped_length_m == plan.metrics.skipped_length_m
        resumed = [flight for flight in map(json.loads, files_of(second, again, "QGC_PLAN"))
                   if flight["mission"]["items"][0]["frame"] == 0]
        assert resumed and all(37 < height - ground(lon, lat) < 123
                               for flight in resumed for lon, lat, height in places_of(flight))


def test_the_page_shows_the_pilots_day(server, valley, tmp_path):
    with start_browser() as browser, Page(browser, server, tmp_path) as page:
        page.open(valley)
        page.click("#tabs [value=flights]")
        assert len(page.all("#flights .profile")) == valley.metrics.tour_count
        assert page.texts("#flights h2") == [f"Team 1: {valley.metrics.tour_count} battery packs"]
        assert "Zones: <b>Fair." in page.text("#flights > p")
        assert page.text("#flights section p").startswith("0.50500°N")
        assert page.all("#key-zones")[0].is_displayed()


def worst_height_m(*flags):
    """How far the ground under the planned take-off and spans is from the true one."""
    linecover("plan", "valley.osm", "--profile=power", *ALONE, *flags, "--out", "way.waypoints.csv")
    rows = [row for row in read_rows("way.waypoints.csv") if row["action"] == "cover"
            and row["vertex_id"]]
    return max(abs(float(row["height_m"]) - 50 - ground(float(row["lon"]), float(row["lat"])))
               for row in rows[:-1])


def test_a_geotiff_in_any_crs_and_unit(folder):
    window = ["-te_srs", "EPSG:4326", "-te", "10.48", "0.49", "10.58", "0.53"]
    subprocess.run(["gdalwarp", "-q", "-t_srs", "EPSG:32632", "-r", "cubic", "-tr", "30", "30",
                    "-ot", "Float32", *window, "N00E010.hgt", "utm.tif"], check=True)
    subprocess.run(["gdal_translate", "-q", "-a_srs", "EPSG:32632+6360", "-scale", "0", "0.3048006",
                    "0", "1", "utm.tif", "feet.tif"], check=True)
    for name in ("N00E010.hgt", "utm.tif", "feet.tif"):
        assert worst_height_m("--elevation", name) < 2.5, name
    for name, datum in [("utm.tif", None), ("feet.tif", "NAVD88 height (ftUS)")]:
        graph = linecover_json("graph", "load", "valley.osm", "--elevation", name)["graph"]
        assert (graph["terrain"].get("datum") or None) == datum
    assert "may differ in their vertical datum" in linecover(
        "graph", "load", "valley.osm", "--elevation=feet.tif", "--elevation=N00E010.hgt").stderr


def test_voids_are_filled_with_a_warning_and_bare_ground_is_refused(folder):
    Path("N00E010.hgt").write_bytes(tile(void=numpy.s_[587:590, 611:614]))
    assert "voids of 0.08 km²" in linecover("graph", "load", "valley.osm",
                                            "--elevation=N00E010.hgt").stderr
    assert worst_height_m("--elevation=N00E010.hgt") < 15
    subprocess.run(["gdal_translate", "-q", "-projwin", "10.4", "0.6", "10.542", "0.4",
                    "N00E010.hgt", "west.tif"], check=True)
    Path("N05E010.hgt").write_bytes(tile())
    Path("N00E011.hgt").write_bytes(b"short")
    for name, words in [("west.tif", 'covers edge "1_8", at (10.545000, 0.510000)'),
                        ("N05E010.hgt", "no elevation file covers the map"),
                        ("N00E011.hgt", "N00E011.hgt: it has not the size"),
                        ("valley.osm", "neither an SRTM tile")]:
        assert words in linecover("plan", "valley.osm", "--profile=power", *ALONE, "--elevation",
                                  name,
                                  code=1).stderr


def test_roads_come_from_a_layer_and_survive_an_edge_list(folder):
    def layer(*features):
        return json.dumps({"type": "FeatureCollection", "features": [
            {"type": "Feature", "properties": properties,
             "geometry": {"type": "LineString", "coordinates": line}} for line,
            properties in features]})

    Path("lines.geojson").write_text(layer(([[0, 0.001], [0.002, 0.001]], {})))
    Path("roads.geojson").write_text(layer(([[0, 0], [0.001, 0]], {"bridge": "F"}),
                                           ([[0.001, 0], [0.002, 0]], {"bridge": "T"})))
    linecover("convert", "lines.geojson", "--roads=roads.geojson", "--out=both.csv")
    assert [(row["id"], row["transport_road"], row["required"])
            for row in read_rows("both.csv")] == [
        ("0", "", "1"), ("road:0", "stops", "0"), ("1", "no_stops", "0")]
    assert len({linecover_json("graph", "load", *flags)["graph"]["id"] for flags in [
        ["both.csv"], ["lines.geojson", "--roads=roads.geojson"]]}) == 1
    assert "only for drones" in linecover("plan", "both.csv", code=1).stderr


def zones_near(place, *files):
    """Those that a plan keeps, with a span at `place`, and its warnings."""
    x, y = place
    Path("span.csv").write_text(f"u,v,WKT\na,b,\"LINESTRING ({x} {y}, {x} {y + 0.001})\"\n")
    done = linecover("plan", "span.csv", "--crs=EPSG:4326", *ALONE, "--clearance=40m-120m",
                     *(f"--no-fly={file}" for file in files), "--out=plan.json")
    return json.loads(Path("plan.json").read_text())["scope"].get("no_fly", []), done.stderr


def test_europes_formats_have_circles_heights_and_times(folder):
    def volume(lower, unit="M"):
        return {"uomDimensions": unit, "lowerLimit": lower, "lowerVerticalReference": "AGL",
                "horizontalProjection": {"type": "Circle", "center": [0.05, 0], "radius": 1000}}

    Path("ed269.json").write_text(json.dumps({"features": [
        {"name": "low", "geometry": [volume("300", "FT")], "applicability": [{"permanent": "NO"}]},
        {"name": "high", "geometry": [volume(300)]},
        {"name": "free", "restriction": "NO_RESTRICTION", "geometry": [volume(0)]}]}))
    Path("ed318.json").write_text(json.dumps({"type": "FeatureCollection", "features": [{
        "properties": {"name": [{"text": "park", "lang": "en"}]},
        "geometry": {"type": "Point", "coordinates": [0.05, 0],
                     "extent": {"subType": "Circle", "radius": 500},
                     "layer": {"lower": 0, "lowerReference": "AGL", "uom": "m"}}}]}))
    zones, warnings = zones_near((0, 0), "ed269.json", "ed318.json")
    assert [zone["name"] for zone in zones] == ["low", "park"] and '"low"' in warnings
    for zone, radius_m in zip(zones, (304.8, 500)):
        corners = [DEGREE_M * math.hypot(point["x"] - 0.05, point.get("y", 0))
                   for point in zone["area"]["rings"][0]["points"]]
        assert radius_m < min(corners) * math.cos(math.pi / len(corners)) < 1.01 * radius_m
    Path("bad.json").write_text(json.dumps({"UASZoneList": [{"geometry": [volume("high")]}]}))
    assert 'zone 1: "high" is not a number' in linecover(
        "plan", "valley.osm", *ALONE, "--no-fly=bad.json", code=1).stderr


def test_published_zones(folder, data):
    for name, place, expected in [
            ("interuss-ed269.json", (6.18, 46.21), ["LSXX City Sample"]),
            ("ed318-example-collection.json", (2.55, 49.0), ["LFPG-2", "LFPG-2"]),
            ("ed318-example-collection.json", (2.55, 50.12), ["Fictitious circle"])]:
        Path("zones.json").write_bytes((data / "no-fly" / name).read_bytes())
        names = [zone["name"] for zone in zones_near(place, "zones.json")[0]]
        assert names == expected
    helsinki = zones_near((24.9, 60.15), data / "no-fly" / "finland-rajoitukset.geojson")[0]
    assert {"Meilahti", "Munkkiniemi"} <= {zone["name"] for zone in helsinki}


def test_bayreuths_lines_are_filmed_from_its_roads(data):
    tiles = [f"--elevation={data}/elevation/N{north}E011.hgt.zip" for north in (49, 50)]
    plan = linecover_json(
        "plan", data / "osm/north-bayreuth.osm.gz", "--profile=power", "--roads=same", *tiles,
        "--drones", "--drop-and-collect", "--max-radius=2km", "--robots=2", "--speed=8",
        "--no-fly", data / "no-fly/bayreuth-made-up.geojson", "--travel-speed=14",
        "--endurance=25m",
        "--reserve=20%", "--recharge=4m", "--setup=5m", "--work-budget=200000")
    assert plan["metrics"]["cover_distance_m"] > 60_000
