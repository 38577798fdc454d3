"""Each map format, from files on disk through the command line and a real server."""

import bz2
import gzip
import io
import json
import socket
import sqlite3
import subprocess
import zipfile
from pathlib import Path

import grpc
import numpy as np
import pytest
from PIL import Image

from harness import faulty_fields, linecover, linecover_json, read_rows, refusal
from test_real_maps import check

MILE_M = 1609.344
PAPER = ["--method", "bgp-bup"]
# A T on the equator, where a thousandth of a degree is 111.195 m.
STREETS = {"type": "FeatureCollection", "features": [
    {"type": "Feature", "properties": {"ref": "Straße", "flow": -1},
     "geometry": {"type": "LineString", "coordinates": [[3, 0], [3.002, 0]]}},
    {"type": "Feature", "properties": {"ref": "side", "flow": 0},
     "geometry": {"type": "LineString", "coordinates": [[3.001, 0.001], [3.001, 0.000002]]}}]}
EDGES = b"from,to,length_m\n1,2,100\n2,3,50\n"


@pytest.fixture(autouse=True)
def streets_file(in_empty_directory):
    Path("streets.geojson").write_text(json.dumps(STREETS))


def ogr2ogr(target, *flags):
    subprocess.run(["ogr2ogr", *flags, target, "streets.geojson"], check=True, capture_output=True)
    return target


def convert(path, *flags):
    linecover("convert", path, *flags, "--out", "edges.csv")
    return read_rows("edges.csv")


def length_m(rows):
    return sum(float(row["length_m"]) for row in rows)


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def cause(server, content):
    error = refusal(server.upload, {"file_name": "map", "content": content})
    assert error.code() == grpc.StatusCode.INVALID_ARGUMENT
    return error.details()


@pytest.mark.parametrize("name, flags", [
    ("a.shp", "-t_srs EPSG:32631"),
    ("a.shp", "-t_srs EPSG:3857 -lco ENCODING=CP850"),
    ("a.shp.zip", "-t_srs EPSG:32631 -lco ENCODING=UTF-8"),
    ("a.gpkg", "-t_srs EPSG:3395 -dim XYZM -nlt MULTICURVE"),
    ("a.fgb", "-t_srs EPSG:32631"),
    ("a.geojson", "-t_srs EPSG:32631"),
    ("a.kml", "-f LIBKML"),
    ("a.kmz", "-f LIBKML"),
    ("a.csv", "-lco GEOMETRY=AS_WKT"),
    ("a.gdb", "-f OpenFileGDB -nlt MULTILINESTRING"),
])
def test_a_layer_gives_the_same_network_in_every_format(name, flags):
    rows = convert(ogr2ogr(name, *flags.split()), "--id-field", "ref", "--direction-field", "flow")
    rows.sort(key=lambda row: row["id"])
    assert [(row["id"], row["oneway"]) for row in rows] == [
        ("Straße_1", "1"), ("Straße_2", "1"), ("side", "0")]
    assert [float(row["length_m"]) for row in rows] == pytest.approx([111.195] * 3, abs=0.01)
    assert float(rows[0]["target_lon"]) == pytest.approx(3)


def test_several_layers_with_lines_need_a_choice():
    ogr2ogr("two.gpkg", "-nln", "roads")
    ogr2ogr("two.gpkg", "-update", "-nln", "paths", "-where", "ref = 'side'")
    assert "--layer" in linecover("convert", "two.gpkg", "--out", "x.csv", code=1).stderr
    assert len(convert("two.gpkg", "--layer", "paths")) == 1
    assert '"roads"' in linecover("convert", "two.gpkg", "--layer", "x", "--out", "x.csv",
                                  code=1).stderr


@pytest.mark.parametrize("name", ["a.shp", "a.dbf", "a.gpkg", "a.fgb"])
def test_a_file_that_is_cut_short_is_refused(name):
    path = ogr2ogr(name.replace("dbf", "shp"))
    Path(name).write_bytes(Path(name).read_bytes()[:-5000 if "gpkg" in name else -20])
    assert path in linecover("convert", path, "--out", "x.csv", code=1).stderr


def test_a_shapefile_says_which_sidecar_it_lacks():
    ogr2ogr("a.shp", "-t_srs", "EPSG:32631")
    Path("a.prj").unlink()
    assert "--crs" in linecover("convert", "a.shp", "--out", "x.csv").stderr
    Path("a.shx").unlink()
    assert "a.shx" in linecover("convert", "a.shp", "--out", "x.csv", code=1).stderr


@pytest.mark.parametrize("content", [
    gzip.compress(EDGES[:20]) + gzip.compress(EDGES[20:]),
    bz2.compress(EDGES[:20]) + bz2.compress(EDGES[20:]),
    zipped({"README.txt": "Roads", "../../roads.csv.gz": gzip.compress(EDGES), "__MACOSX/._a": ""}),
], ids=["gzip", "bzip2", "zip"])
def test_packing_is_known_by_its_content(content):
    Path("map").write_bytes(content)
    assert length_m(convert("map")) == 150


def test_packing_has_limits(server):
    assert "cut short" in cause(server, gzip.compress(EDGES)[:-9])
    assert "nested" in cause(server, gzip.compress(gzip.compress(gzip.compress(EDGES))))
    assert "512 MiB" in cause(server, gzip.compress(bytes(1 << 20)) * 513)
    assert "256 files" in cause(server, zipped({f"{i}.csv": EDGES for i in range(257)}))
    assert "not a valid XLSX" in cause(server, zipped({"xl/workbook.xml": "<workbook/>"}))


def test_faulty_options_are_listed_together(server):
    options = {"snap_tolerance_m": -1, "length_unit": "cubit", "decimal_mark": 9}
    fields = faulty_fields(server.LoadGraph, files=[{"content": EDGES}], options=options)
    assert sorted(fields) == [f"options.{name}" for name in sorted(options)]


def test_a_file_cannot_make_the_server_read_a_path_or_connect(server, tmp_path):
    # If this CRS were read, the T would shrink from degrees to metres.
    crs = tmp_path / "crs.txt"
    crs.write_text("+proj=merc +datum=WGS84")
    image = tmp_path / "local.pgm"
    image.write_text("P2 9 1 1 " + "1 " * 9)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/crs"
        for target in (url, str(crs)):
            for member in ({"type": "link", "properties": {"href": target}},
                           {"type": "name", "properties": {"name": target}}):
                content = json.dumps({"crs": member, **STREETS}).encode()
                try:
                    graph = server.upload({"file_name": "map", "content": content}).graph
                    assert graph.length_m == pytest.approx(333.585, abs=0.01)
                except grpc.RpcError as error:
                    assert error.code() == grpc.StatusCode.INVALID_ARGUMENT
            for text, expected in [
                (f'<graphml><key id="c" for="graph" attr.name="crs"/><key id="x" attr.name="x"/>'
                 f'<key id="y" attr.name="y"/><graph><data key="c">{target}</data><node id="a">'
                 '<data key="x">1</data><data key="y">1</data></node><edge source="a" target="a"/>'
                 '</graph></graphml>', "cannot convert"),
                (f'<!DOCTYPE kml [<!ENTITY e SYSTEM "{target}">]><kml>&e;</kml>', "entities"),
                (f"<kml><Document><NetworkLink><Link><href>{target}</href></Link></NetworkLink>"
                 "</Document></kml>", "no lines"),
                (f"<OGRVRTDataSource><OGRVRTLayer name='a'><SrcDataSource>{target}</SrcDataSource>"
                 "</OGRVRTLayer></OGRVRTDataSource>", "known format"),
                (f"image: {image}\nresolution: 1\n", "was not sent"),
            ]:
                assert expected in cause(server, text.encode())
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_a_geopackage_that_never_ends_costs_one_call(server):
    database = sqlite3.connect(ogr2ogr("a.gpkg", "-nln", "roads", "-lco", "SPATIAL_INDEX=NO"))
    database.executescript("""
        ALTER TABLE roads RENAME TO source;
        CREATE VIEW roads AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n)
            SELECT fid, geom FROM source WHERE (SELECT count(*) FROM n) > 0;""")
    database.close()
    assert "too much time" in cause(server, Path("a.gpkg").read_bytes())
    assert server.load(Path("streets.geojson"))


@pytest.mark.parametrize("mode, name", [("L", "m.pgm"), ("RGB", "m.ppm"), ("1", "m.png"),
                                        ("P", "m.png"), ("RGBA", "m.png"), ("I", "m.png")])
def test_a_corridor_is_found_in_every_kind_of_image(mode, name):
    image = Image.new("L", (45, 9))
    image.paste(255, (0, 1, 45, 6))
    image = image.convert(mode)
    (image.point(lambda shade: shade * 257) if mode == "I" else image).save(name)
    # 45 cells, less 2.5 at each end. Its middle is 5.5 cells above the bottom.
    [row] = convert(name, "--resolution", "0.1")
    assert float(row["length_m"]) == pytest.approx(4, abs=0.2)
    assert float(row["source_y"]) == pytest.approx(0.55)
    Path("m.yaml").write_text(f"image: /home/robot/{name}\nresolution: 0.1\norigin: [0, 7, 0]\n")
    for start in ("m.yaml", name):
        assert float(convert(start)[0]["source_y"]) == pytest.approx(7.55)


@pytest.mark.parametrize("out", ["again.csv", "again.geojson"])
@pytest.mark.parametrize("columns", ["source_lon,source_lat,target_lon,target_lat",
                                     "source_x,source_y,target_x,target_y"])
def test_a_converted_map_loads_as_the_same_graph(out, columns):
    ids = ["</script><b>", "'=1+1", '"a,""b"""', "2024-01-02"]
    Path("map.csv").write_text(f"id,source,target,length_m,oneway,{columns}\n" + "".join(
        f"{name},{name},hub,{i + 1},{i % 2},{i + 1},1,0,0\n" for i, name in enumerate(ids)))
    graph = linecover_json("convert", "map.csv", "--out", out)["graph"]
    assert linecover_json("convert", out, "--out", "x.csv")["graph"] == graph


@pytest.mark.parametrize("name, km", [
    ("helsinki.osm.pbf", 21.2), ("krems.osm.gz", 93.6), ("monaco.osm.pbf", 307.4),
    ("copenhagen.osm.pbf", 485.5), ("sao-paulo.osm.pbf", 647.9), ("porto.osm.pbf", 8829.1),
    ("bautzen.osm", 4.9), ("west-oakland.osm.bz2", 6.7)])
def test_real_extracts_have_their_stated_length(data, name, km):
    assert round(length_m(convert(data / "osm" / name)) / 1000, 1) == km


@pytest.mark.parametrize("name, km", [
    ("cambridge-ma-centerlines.geojson", 251.6), ("cambridge-sidewalks-epsg3857.geojson", 5.05),
    ("geodanet-shp/streets.shp", 31.8), ("bubenec.gpkg", 3.82), ("campolide-osmnx.graphml", 49.0)])
def test_real_layers_have_their_stated_length_and_a_valid_plan(data, tmp_path, name, km):
    assert length_m(convert(data / "gis" / name)) / 1000 == pytest.approx(km, rel=0.005)
    check(data, tmp_path, tmp_path / "edges.csv", PAPER)


def test_cambridge_obeys_its_direction_field(data):
    path = data / "gis" / "cambridge-ma-centerlines.geojson"
    rows = {row["id"]: row for row in convert(path)}
    compared = 0
    for feature in json.loads(path.read_text())["features"]:
        if row := rows.get(feature["properties"]["ID"]):
            direction = int(feature["properties"].get("Direction") or 0)
            start = feature["geometry"]["coordinates"][-1 if direction < 0 else 0]
            assert row["oneway"] == str(abs(direction))
            assert [float(row["source_lon"]), float(row["source_lat"])] == pytest.approx(
                start[:2], abs=1e-5)
            compared += 1
    assert compared > 2600


def test_drones_cover_the_power_lines(data):
    path = data / "gis" / "nz-transpower-lines.geojson"
    assert length_m(convert(path)) / 1000 == pytest.approx(11045, rel=0.005)
    plan = linecover_json("plan", path, "--drones", "--straight-transport", "--time-limit", 0)
    assert not plan["skipped_edges"]
    assert plan["metrics"]["total_distance_m"] > 11_000_000


def test_one_walker_covers_sleeping_giant(data):
    plan = linecover_json(
        "plan", data / "gis" / "edgelist_sleeping_giant.csv", "--length-unit", "mi",
        "--nodes", data / "gis" / "nodelist_sleeping_giant.csv", "--teams", 1, "--robots", 1,
        "--range", "inf", "--base", "b_end_east", "--depot", "b_end_east", *PAPER)
    assert not plan["skipped_edges"]
    assert 26.01 < round(plan["metrics"]["total_distance_m"] / MILE_M, 2) <= 32.12


@pytest.mark.parametrize("name, radius, resolution, origin, free_shade", [
    ("warehouse.yaml", 0.3, 0.03, (-15.1, -25), 230),
    ("willow-2010-02-18-0.10.yaml", 0.25, 0.1, (0, 0), 206),
    ("Berlin_0_512.map", 1, 1, (0, 0), None),
    ("Boston_0_512.map", 1.5, 1, (0, 0), None),
    ("Berlin_0_1024.map", 2, 1, (0, 0), None)])
def test_plans_on_real_grids_keep_their_clearance(data, name, radius, resolution, origin,
                                                  free_shade):
    path = data / "grid" / name
    if free_shade:
        free = np.array(Image.open(path.with_suffix(".pgm")))[::-1] >= free_shade
    else:
        free = np.array([list(row) for row in path.read_text().split()[7:]]) == "."
    linecover("plan", path, "--robot-radius", radius, *PAPER, "--out", "p.geojson")
    segments = set()
    for feature in json.loads(Path("p.geojson").read_text())["features"]:
        if feature["properties"]["kind"] in ("cover", "travel", "drive"):
            shape = feature["geometry"]
            for line in [shape["coordinates"]] if shape["type"] == "LineString" else (
                    shape["coordinates"]):
                segments |= {(tuple(a), tuple(b)) for a, b in zip(line, line[1:])}
    assert len(segments) > 100
    ends = (np.array(list(segments)) - origin) / resolution
    points = np.concatenate([np.linspace(a, b, 2 + int(5 * np.hypot(*(b - a)))) for a, b in ends])
    reach = int(radius / resolution) + 1
    blocked = np.pad(~free, reach, constant_values=True)
    for offset in np.ndindex(2 * reach + 1, 2 * reach + 1):
        cells = points.astype(int) + offset
        gaps = np.maximum(np.abs(cells - reach + 0.5 - points) - 0.5, 0)
        distances = np.hypot(*gaps[blocked[cells[:, 1], cells[:, 0]]].T) * resolution
        assert np.all(distances >= radius - 1e-6)


@pytest.mark.parametrize("name", ["book.xlsx", "book.ods"])
def test_a_workbook_is_an_edge_list_with_its_nodes(name):
    Path("nodes.csv").write_text("id,x,y\n1,0,0\n2,300,400\n3,300,0\n")
    Path("roads.csv").write_text("id,from,to,oneway,name\n007,1,2,1,Straße\nb,2,3,,\n")
    Path("wrong.csv").write_text("id,from,to,oneway\na,1,2,1\nb,2,3,perhaps\n")

    def add(sheet, *flags):
        subprocess.run(["ogr2ogr", *flags, name, f"{sheet}.csv"], check=True, capture_output=True)
    add("nodes")
    add("roads", "-update")
    assert [(row["id"], float(row["length_m"]), row["oneway"], row["name"])
            for row in convert(name)] == [("007", 500, "1", "Straße"), ("b", 400, "0", "")]
    add("wrong", "-update")
    assert "--layer" in linecover("convert", name, "--out", "x.csv", code=1).stderr
    assert 'sheet "wrong": line 3' in linecover(
        "convert", name, "--layer=wrong", "--length-field=from", "--out=x.csv", code=1).stderr


def covered(*flags):
    linecover("plan", "streets.geojson", "--id-field", "ref", "--ignore-oneway", "--time-limit", 0,
              *flags, "--out", "steps.csv")
    return sorted(row["edge_id"] for row in read_rows("steps.csv") if row["action"] == "cover")


def around(line):
    """A feature whose square lies 10 m around the middle of a line."""
    x, y = (sum(axis) / len(line) for axis in zip(*line))
    ring = [[x + dx / 1e4, y + dy / 1e4]
            for dx, dy in [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]]
    return {"type": "Feature", "properties": {},
            "geometry": {"type": "Polygon", "coordinates": [ring]}}


@pytest.mark.parametrize("name", ["area.gpkg", "area.shp", "area.geojson"])
def test_an_area_comes_from_any_format_and_crs(name):
    side = STREETS["features"][1]["geometry"]["coordinates"]
    Path("square.json").write_text(json.dumps(around(side)))
    subprocess.run(["ogr2ogr", "-t_srs", "EPSG:32631", name, "square.json"], check=True)
    assert covered("--cover-area", name) == ["side"]
    if name.endswith("gpkg"):
        subprocess.run(["ogr2ogr", "-update", "-nln", "other", name, "square.json"], check=True)
        errors = linecover("plan", "streets.geojson", "--cover-area", name, code=1).stderr
        assert "--cover-area (scope.cover.area_files[0]): area.gpkg: the layers" in errors
        assert covered("--closed-area", f"{name}:other") == ["Straße_1", "Straße_2"]


def test_a_track_counts_as_done_and_a_way_stands_for_its_edges():
    points = "".join(f'<trkpt lon="{x + 2e-5}" lat="{y}"/>'
                     for x, y in STREETS["features"][1]["geometry"]["coordinates"])
    Path("run.gpx").write_text(f'<gpx version="1.1"><trk><trkseg>{points}</trkseg></trk></gpx>')
    assert covered("--done-track", "run.gpx") == covered("--cover-edges", "Straße") == [
        "Straße_1", "Straße_2"]
    assert "--cover-area (scope.cover.area_files[0]): run.gpx: it holds no polygon" in linecover(
        "plan", "streets.geojson", "--cover-area", "run.gpx", code=1).stderr
