"""What GIS files say beside their lines, through GDAL and the command."""

import json
import re
from pathlib import Path

import pytest

from harness import linecover, linecover_json, read_rows
from test_formats import length_m, zipped

ALONE = ["--teams=1", "--robots=1", "--work-budget=2000"]
# A thousandth of a degree on the equator.
STEP_M = 111.195


def read(name, content, *flags):
    """The edges and the warnings."""
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    warnings = linecover("convert", name, *flags, "--threads=1", "--out", "edges.csv").stderr
    return read_rows("edges.csv"), warnings


def layer(*features, kind="LineString"):
    return json.dumps({"type": "FeatureCollection", "features": [
        {"type": "Feature", "properties": properties,
         "geometry": {"type": kind, "coordinates": line}}
        for line, properties in features]})


def kml(*parts):
    return ('<kml xmlns="http://www.opengis.net/kml/2.2">'
            f'<Document>{"".join(parts)}</Document></kml>')


def placemark(start, description=""):
    return (f"<Placemark><description><![CDATA[{description}]]></description><LineString>"
            f"<coordinates>{start / 1000},0 {(start + 1) / 1000},0</coordinates>"
            "</LineString></Placemark>")


def link(target):
    return f"<NetworkLink><Link><href>{target}</href></Link></NetworkLink>"


def drawing(*entities, units=None):
    header = [0, "SECTION", 2, "HEADER", 9, "$INSUNITS", 70, units, 0, "ENDSEC"] if units else []
    lines = [part for name, (x1, y1), (x2, y2) in entities
             for part in (0, "LINE", 8, name, 10, x1, 20, y1, 11, x2, 21, y2)]
    return "".join(f"{part}\n" for part in [
        *header, 0, "SECTION", 2, "ENTITIES", *lines, 0, "ENDSEC", 0, "EOF"])


def tour_length_m(name, *flags):
    linecover("plan", name, *ALONE, *flags, "--out", "steps.csv")
    return length_m(row for row in read_rows("steps.csv") if row["action"] != "drive")


def test_a_floor_is_reached_only_by_its_ramp():
    Path("a.geojson").write_text(layer(([[0, 0, 0], [10, 0, 0], [30, 0, 0]], {}),
                                       ([[30, 0, 0], [30, 5, 1], [10, 5, 3]], {}),
                                       ([[10, 5, 3], [10, 0, 3]], {})))
    assert tour_length_m("a.geojson", "--crs=planar") == 120
    assert tour_length_m("a.geojson", "--crs=planar", "--ignore-levels") == 70


def test_overtures_rules_and_names_come_through_gdal():
    rows, warnings = read("a.geojson", layer(([[0, 0], [0.001, 0]], {
        "subtype": "road", "class": "primary", "names": {"primary": "Ash St"},
        "access_restrictions": [{"access_type": "denied", "when": {"heading": "backward"}}]})))
    assert [(row["oneway"], row["name"]) for row in rows] == [("1", "Ash St")] and not warnings


def test_a_road_that_is_being_built_is_not_covered():
    (row,), warnings = read("a.geojson", layer(([[0, 0], [0.001, 0]], {
        "subtype": "road", "connectors": [],
        "road_flags": [{"values": ["is_under_construction"]}]})))
    assert (row["required"], row["transport"]) == ("0", "closed") and "1 segment" in warnings


def test_a_merged_street_has_each_of_its_classes():
    Path("a.geojson").write_text(layer(*(
        ([[x, 0], [x + 10, 0]], {"day": day})
        for x, day in [(0, "Mon"), (0, "Tue"), (10, "Tue"), (10, "Wed")])))
    for day, covered_m in [("Mon", 10), ("Tue", 20), ("Wed", 10)]:
        tour_length_m("a.geojson", "--crs=planar", "--road-class-field=day",
                      "--doubled-rows=merge", f"--cover-classes={day}")
        steps = read_rows("steps.csv")
        assert length_m(row for row in steps if row["action"] == "cover") == covered_m


def test_a_feature_in_capitals_keeps_its_fractions():
    text = layer(([[0, 0], [1, 0]], {"demand": 2.5}), ([[1, 0], [2, 0]], {"demand": 1}))
    rows, _ = read("a.geojson", text.replace('"Feature",', '"FEATURE",', 1))
    assert [row["demand"] for row in rows] == ["2.5", "1"]


def test_a_feature_of_another_type_is_named_in_a_warning():
    text = layer(([[0, 0], [1, 0]], {"demand": 2.5}), ([[1, 0], [2, 0]], {"demand": 1}))
    assert "is missing on" not in read("a.geojson", text)[1]
    _, warnings = read("a.geojson", text.replace('"Feature",', '"Road",', 1))
    assert 'the type "Feature" is missing on 1 feature,' in warnings


@pytest.mark.parametrize("description", [
    "<table><tr><td>Ash</td></tr><tr><td><table>\n<tr bgcolor='#fff'>\n<td>NAME</td>\n"
    "<td>Ash &amp; Elm</td></tr><tr><th>ONEWAY</th><td>TF</td></tr>"
    "<tr><td>demand</td><td>&lt;Null&gt;</td></tr></table>",
    "<b>NAME</b> = Ash &amp; Elm<br/><b>ONEWAY</b> = TF", "NAME: Ash &amp; Elm\nONEWAY: TF"])
def test_fields_are_read_from_a_description(description):
    (row,), _ = read("a.kml", kml(placemark(0, description)))
    assert (row["name"], row["oneway"], row["source_lon"]) == ("Ash & Elm", "1", "0.001")


def test_a_description_that_only_looks_like_fields_is_no_refusal():
    rows, warnings = read("a.kml", kml(placemark(0, "Demand: high in winter")))
    assert len(rows) == 1 and "the fields in the descriptions could not be read" in warnings


def test_links_are_followed_only_within_the_archive(tmp_path):
    Path("outside.kml").write_text(kml(placemark(9)))
    outside = ["../outside.kml", "outside.kml", f"file://{tmp_path}/outside.kml"]
    rows, warnings = read("a.kmz", zipped({
        "files/my spur.kml": kml(placemark(1), link("deep.kmz"), link("../doc.kml")),
        "doc.kml": kml(link("files/my%20spur.kml"), placemark(0), *map(link, outside)),
        "files/deep.kmz": zipped({"doc.kml": kml(placemark(2))}),
        "spare.kml": kml(placemark(5))}))
    assert length_m(rows) == pytest.approx(3 * STEP_M)
    assert "never followed" in warnings and "../outside.kml" in warnings and "spare.kml" in warnings


@pytest.mark.parametrize("form", ["gpx", "kml"])
def test_a_gap_in_a_tracks_time_is_not_driven(form):
    Path("a.geojson").write_text(layer(*(
        ([[start / 1000, 0], [end / 1000, 0]], {"id": name})
        for name, start, end in [("a", 0, 1), ("b", 1, 4), ("c", 4, 5), ("d", 5, 6)])))

    def left(pause_minutes):
        fixes = [(step / 10_000, f"2027-01-04T06:{pause_minutes * (step > 10):02}:{step:02}Z")
                 for step in [*range(11), *range(40, 51)]]
        Path(f"track.{form}").write_text(
            "<gpx version='1.1'><trk><trkseg>" + "".join(
                f"<trkpt lat='0' lon='{x}'><time>{time}</time></trkpt>" for x, time in fixes)
            + "</trkseg></trk></gpx>" if form == "gpx" else kml(
                "<Placemark><gx:Track xmlns:gx='http://www.google.com/kml/ext/2.2'>",
                *(f"<when>{time}</when>" for _, time in fixes),
                *(f"<gx:coord>{x} 0 0</gx:coord>" for x, _ in fixes), "</gx:Track></Placemark>"))
        tour_length_m("a.geojson", f"--done-track=track.{form}")
        return {row["edge_id"] for row in read_rows("steps.csv") if row["action"] == "cover"}

    assert (left(0), left(5)) == ({"d"}, {"b", "d"})


def test_a_drawing_has_units_and_layers():
    text = drawing(("PIPE", (0, 0), (3000, 4000)), ("FENCE", (0, 0), (0, 1000)), units=4)
    rows, warnings = read("a.dxf", text)
    assert [(row["road_class"], float(row["length_m"])) for row in rows] == [
        ("PIPE", 5), ("FENCE", 1)]
    assert "in mm" in warnings and '"FENCE", "PIPE"' in warnings
    assert length_m(read("a.dxf", text, "--layer=pipe")[0]) == 5
    assert length_m(read("a.dxf", text, "--layer=pipe,fence", "--length-unit=m")[0]) == 6000
    (row,), warnings = read("a.dxf", drawing(("0", (500_000, 0), (500_100, 0))), "--crs=EPSG:32632")
    assert float(row["source_lon"]) == pytest.approx(9) and not warnings


def test_a_layer_of_towers():
    poles = layer(*(([x / 1000, 0], {"pole_no": x}) for x in (2, 10, 1)), kind="Point")
    rows, warnings = read("a.geojson", poles)
    assert [(row["source"], row["target"]) for row in rows] == [("1", "2"), ("2", "10")]
    assert '"pole_no"' in warnings


@pytest.mark.parametrize("name, content", [
    ("places.txt", "b\r\n20,0.5\r\n"), ("places.csv", "name;x;y\nyard;10;1\nlot;19;0\n"),
    ("places.geojson", layer(([10, 1], {}), ([19, 0], {}), kind="Point"))])
def test_depots_come_from_a_file(name, content):
    Path("a.csv").write_text("u,v,x1,y1,x2,y2\na,b,-170,0,10,0\nb,c,10,0,20,0\nc,d,20,0,200,0\n")
    Path(name).write_text(content)
    for flag in ("--depot-candidate", "--depot"):
        linecover("plan", "a.csv", *ALONE, "--crs=planar", "--range=365", flag, f"@{name}",
                  "--out", "steps.csv")
        ends = {row["region"]: row["to"] for row in read_rows("steps.csv") if row["tour"]}
        assert set(ends.values()) == {"b", "c"}


def test_no_real_map_gets_more_than_five_warnings(data):
    maps = [path for folder in ("gis", "osm", "grid") for path in (data / folder).rglob("*")
            if re.search(r"(?<!area)\.(geojson|gpkg|graphml|shp|yaml|pbf|osm|gz|bz2)$", path.name)]
    assert len(maps) > 15
    for path in maps:
        layers = ["--layer=streets"] if path.suffix == ".gpkg" else []
        report = linecover_json("graph", "load", path, *layers)["report"]
        assert len(report.get("warnings", [])) <= 5, path
