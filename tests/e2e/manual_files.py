"""Small files under the names that the manual's commands use. All lie in one made-up village."""

import json
import subprocess
from pathlib import Path

from PIL import Image

SIDE = 6
CLASSES = ["primary", "residential", "secondary", "residential", "tertiary", "residential"]
CORNERS = [(x, y) for x in range(SIDE) for y in range(SIDE)]
# Each street's class and corners. The power line runs beside the village.
STREETS = [(CLASSES[across], [(along, across)[::order] for along in range(SIDE)])
           for across in range(SIDE) for order in (1, -1)]
POWER_LINE = [(x, SIDE) for x in range(SIDE)]


def place(corner):
    """Neighbouring corners are 222 m apart."""
    return [round(10.5 + corner[0] / 500, 6), round(0.5 + corner[1] / 500, 6)]


def run(*command):
    subprocess.run(command, check=True, capture_output=True)


def write_layer(name, kind, features):
    Path(name).write_text(json.dumps({"type": "FeatureCollection", "features": [
        {"type": "Feature", "properties": fields, "geometry": {"type": kind, "coordinates": shape}}
        for shape, fields in features]}))


def write_extracts():
    corners = CORNERS + POWER_LINE
    nodes = ['<node id="{}" lon="{}" lat="{}"/>'.format(number, *place(corner))
             for number, corner in enumerate(corners, 1)]
    tagged = [("highway", *street) for street in STREETS] + [("power", "line", POWER_LINE)]
    ways = [f'<way id="{number}"><tag k="{key}" v="{value}"/>'
            + "".join(f'<nd ref="{corners.index(corner) + 1}"/>' for corner in way) + "</way>"
            for number, (key, value, way) in enumerate(tagged, 1)]
    Path("city.osm").write_text("".join(['<osm version="0.6">', *nodes, *ways, "</osm>"]))
    run("osmium", "cat", "city.osm", "-o", "city.osm.pbf")
    for name in ("copenhagen.osm.pbf", "region.osm.pbf"):
        Path(name).symlink_to("city.osm.pbf")


def write_layers():
    write_layer("streets.geojson", "LineString",
                [(list(map(place, way)), {"DIR_CODE": 1}) for _, way in STREETS])
    run("ogr2ogr", "streets.shp", "streets.geojson")
    run("ogr2ogr", "roads.gpkg", "streets.geojson")
    write_layer("lines.geojson", "LineString", [(list(map(place, POWER_LINE)), {})])
    zone = [(2.2, 5.8), (2.8, 5.8), (2.8, 6.2), (2.2, 6.2), (2.2, 5.8)]
    write_layer("zones.geojson", "Polygon", [([list(map(place, zone))], {})])
    run("gdal_create", "-outsize", "50", "50", "-burn", "100", "-a_srs", "EPSG:4326",
        "-a_ullr", "10.4", "0.6", "10.6", "0.4", "ground.tif")


def write_tables():
    Path("kerbs.csv").write_text("source,target,length_m,kerbs,window\n"
                                 "yard,mill,9000,both,Tu 08:00-12:00\nmill,tip,4000,both,\n")
    Path("tracks.csv").write_text("time,lon,lat,team,robot\n" + "".join(
        "{},{},{},1,1\n".format(20 * step, *place((step / 6, 0))) for step in range(19)))


def write_grids():
    floor = Image.new("L", (200, 120), "white")
    for left in (40, 120):
        floor.paste("black", (left, 40, left + 40, 80))
    floor.save("floor.png")
    Path("warehouse.yaml").write_text("image: floor.png\nresolution: 0.05\norigin: [0, 0, 0]\n"
                                      "negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n")


def write_manual_files():
    """Into the working directory."""
    write_extracts()
    write_layers()
    write_tables()
    write_grids()
