"""Prints Markdown tables of what it costs to read maps. Real ones need LINECOVER_DATA."""

import csv
import json
import os
import random
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from planner import BIN, print_table

RUNS = 5
REAL_MAPS = ["networks/portland-central.csv", "networks/porto.csv.gz", "osm/porto.osm.pbf",
             "gis/cambridge-ma-centerlines.geojson", "gis/bubenec.gpkg",
             "gis/campolide-osmnx.graphml", "grid/Berlin_0_1024.map"]

Cost = dict[str, float]


def read(path: Path) -> Cost:
    """The fastest of several runs, each in a fresh process."""
    runs = (json.loads(subprocess.check_output([BIN / "reading_bench", path])) for _ in range(RUNS))
    return min(runs, key=lambda cost: cost["seconds"])


def wall_seconds(*command: str | Path) -> float:
    times = []
    for _ in range(RUNS):
        start = time.perf_counter()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        times.append(time.perf_counter() - start)
    return min(times)


def town_csv(folder: Path, scale: int) -> Path:
    path = folder / f"town{scale}.csv"
    if not path.exists():
        subprocess.run([BIN / "linecover-town", f"--km={1000 * scale}", f"--out={path}"],
                       check=True, stdout=subprocess.DEVNULL)
    return path


def town_lines(folder: Path, scale: int) -> list[list[tuple[float, ...]]]:
    with open(town_csv(folder, scale)) as file:
        return [[tuple(map(float, point.split()))
                 for point in row["WKT"].partition("(")[2].rstrip(")").split(",")]
                for row in csv.DictReader(file)]


def town_geojson(folder: Path, scale: int) -> Path:
    path = folder / "town.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": [
        {"type": "Feature", "properties": {},
         "geometry": {"type": "LineString", "coordinates": line}}
        for line in town_lines(folder, scale)]}))
    return path


def town_osm(folder: Path, scale: int) -> Path:
    ids, lines = town_graph(folder, scale)
    ways = ["".join(f'<nd ref="{node}"/>' for node in line) for line in lines]
    path = folder / "town.osm"
    path.write_text("\n".join([
        '<osm version="0.6">',
        *(f'<node id="{node}" lon="{x:.7f}" lat="{y:.7f}"/>' for (x, y), node in ids.items()),
        *(f'<way id="{way}">{nodes}<tag k="highway" v="residential"/></way>'
          for way, nodes in enumerate(ways, 1)), "</osm>"]))
    return path


def town_graph(folder: Path, scale: int) -> tuple[dict[tuple[float, ...], int], list[list[int]]]:
    ids: dict[tuple[float, ...], int] = {}
    return ids, [[ids.setdefault(point, len(ids) + 1) for point in line]
                 for line in town_lines(folder, scale)]


def town_overpass(folder: Path, scale: int) -> Path:
    ids, ways = town_graph(folder, scale)
    path = folder / "town.json"
    path.write_text(json.dumps({"elements": [
        *({"type": "node", "id": node, "lon": x, "lat": y} for (x, y), node in ids.items()),
        *({"type": "way", "id": way, "nodes": nodes, "tags": {"highway": "residential"}}
          for way, nodes in enumerate(ways, 1))]}))
    return path


def town_nav2(folder: Path, scale: int) -> Path:
    ids, ways = town_graph(folder, scale)
    path = folder / "town.geojson"
    path.write_text(json.dumps({"features": [
        *({"properties": {"id": node, "frame": "map"},
           "geometry": {"type": "Point", "coordinates": [1e5 * x, 1e5 * y]}}
          for (x, y), node in ids.items()),
        *({"properties": {"id": way, "startid": nodes[0], "endid": nodes[-1]}}
          for way, nodes in enumerate(ways, 1))]}))
    return path


def town_lif(folder: Path, scale: int) -> Path:
    ids, ways = town_graph(folder, scale)
    path = folder / "town.lif.json"
    path.write_text(json.dumps({"layouts": [{
        "nodes": [{"nodeId": str(node), "nodePosition": {"x": 1e5 * x, "y": 1e5 * y}}
                  for (x, y), node in ids.items()],
        "edges": [{"edgeId": str(way), "startNodeId": str(nodes[0]), "endNodeId": str(nodes[-1])}
                  for way, nodes in enumerate(ways)]}]}))
    return path


def town_rmf(folder: Path, scale: int) -> Path:
    path = folder / "town.yaml"
    path.write_text("\n".join([
        "levels:", "  L1:", "    vertices:",
        *(f"    - [{n // 99}, {n % 99}, {{name: v{n}}}]" for n in range(5000 * scale)),
        "    lanes:", *(f"    - [{n - 1}, {n}, {{}}]" for n in range(1, 5000 * scale))]))
    return path


def town_records(folder: Path, scale: int) -> Path:
    """With heights, so that levels are worked out too."""
    path = folder / "town.json"
    path.write_text(json.dumps([
        {"line": {"type": "LineString", "coordinates": [[x, y, 100 * x] for x, y in line]}}
        for line in town_lines(folder, scale)]))
    return path


def town_dxf(folder: Path, scale: int) -> Path:
    path = folder / "town.dxf"
    path.write_text("0\nSECTION\n2\nENTITIES\n" + "".join(
        f"0\nLWPOLYLINE\n90\n{len(line)}\n"
        + "".join(f"10\n{1e5 * x}\n20\n{1e5 * y}\n" for x, y in line)
        for line in town_lines(folder, scale)) + "0\nENDSEC\n0\nEOF\n")
    return path


def towers(folder: Path, scale: int) -> Path:
    path = folder / "towers.csv"
    path.write_text("line,tower,x,y\n" + "".join(
        f"L{n // 100},T{n % 100},{300 * (n % 100)},{n // 100}\n" for n in range(20_000 * scale)))
    return path


def blocks_grid(folder: Path, scale: int) -> Path:
    """1024 x 1024 cells times `scale`, with a building of random size in each 32 x 32."""
    side = round(32 * scale ** 0.5)
    chance = random.Random(1)
    rows = []
    for _ in range(side):
        boxes = [[chance.randint(2, 9) for _ in range(4)] for _ in range(side)]
        rows += ["".join("." * left + "@" * (32 - left - right) + "." * right
                         if top <= y < 32 - bottom else "." * 32
                         for left, right, top, bottom in boxes) for y in range(32)]
    path = folder / "blocks.map"
    path.write_text(f"type octile\nheight {len(rows)}\nwidth {len(rows)}\nmap\n" + "\n".join(rows))
    return path


def scaling_row(name: str, write: Callable[[Path, int], Path], folder: Path) -> list[str]:
    small, large = (read(write(folder, scale)) for scale in (1, 10))
    memory = [cost["mib"] + cost["gdal_mib"] for cost in (small, large)]
    return [name, f"{small['seconds']:.3f}", f"{large['seconds']:.3f}",
            f"{large['seconds'] / small['seconds']:.1f}", f"{memory[0]:.0f}", f"{memory[1]:.0f}",
            f"{memory[1] / memory[0]:.1f}"]


def print_real_maps(data: Path, folder: Path) -> None:
    costs = {Path(name).name: read(data / name) for name in REAL_MAPS}
    print_table("Real maps", ["Map", "Edges", "Seconds", "MiB", "MiB in linecover-gdal"], (
        [name, f"{cost['edges']:,}", f"{cost['seconds']:.3f}", f"{cost['mib']:.0f}",
         str(cost["gdal_mib"] or "")] for name, cost in costs.items()))
    if not shutil.which("osmium"):
        print("osmium is not installed, so it is not compared.\n")
        return
    porto = data / "osm" / "porto.osm.pbf"
    ours = wall_seconds(BIN / "reading_bench", porto)
    peer = wall_seconds("osmium", "cat", porto, "--overwrite", "-o", folder / "porto.opl")
    print_table("porto.osm.pbf, whole processes",
                ["To a network (s)", "`osmium cat` to OPL (s)", "Ratio"],
                [[f"{ours:.3f}", f"{peer:.3f}", f"{ours / peer:.1f}"]])


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        if data := os.environ.get("LINECOVER_DATA"):
            print_real_maps(Path(data), folder)
        else:
            print("LINECOVER_DATA is not set, so real maps are skipped.\n")
        print_table("Ten times the input",
                    ["Input", "Seconds", "At 10 ×", "Ratio", "MiB", "At 10 ×", "Ratio"],
                    [scaling_row("Edge list, 1,000 km", town_csv, folder),
                     scaling_row("GeoJSON, 1,000 km", town_geojson, folder),
                     scaling_row("OpenStreetMap XML, 1,000 km", town_osm, folder),
                     scaling_row("Overpass JSON, 1,000 km", town_overpass, folder),
                     scaling_row("Nav2 route graph, 1,000 km", town_nav2, folder),
                     scaling_row("LIF, 1,000 km", town_lif, folder),
                     scaling_row("Open-RMF, 5,000 lanes", town_rmf, folder),
                     scaling_row("JSON table with Z, 1,000 km", town_records, folder),
                     scaling_row("DXF, 1,000 km", town_dxf, folder),
                     scaling_row("20,000 towers", towers, folder),
                     scaling_row("Grid, 1024 × 1024", blocks_grid, folder)])


if __name__ == "__main__":
    main()
