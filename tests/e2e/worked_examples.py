"""Runs the commands of docs/examples.md. As a program, it writes their output into that page."""

import csv
import os
import re
import subprocess
import tempfile
from pathlib import Path

from harness import BIN, PATIENCE_S, ROOT, Server, read_rows

PAGE = ROOT / "docs" / "examples.md"
BLOCK = re.compile(r"(?<=```console\n).*?(?=```)", re.DOTALL)
COMMAND = re.compile(r"^\$ (.*\n(?:    \S.*\n)*)", re.MULTILINE)
FILES = ["osm/north-bayreuth.osm.gz", "elevation/N49E011.hgt.zip", "elevation/N50E011.hgt.zip",
         "grid/warehouse.yaml", "grid/warehouse.pgm"]


def write_schedule(edges, path):
    """In the layout of the city's download. Streets with nothing to sweep have no row there."""
    days = {"Mo": "Mon", "Tu": "Tues", "We": "Wed", "Th": "Thu", "Fr": "Fri", "Sa": "Sat",
            "Su": "Sun"}
    with path.open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["Corridor", "CNNRightLeft", "WeekDay", "FromHour", "ToHour", "Line"])
        for edge in read_rows(edges):
            line = "LINESTRING({source_lon} {source_lat},{target_lon} {target_lat})".format(**edge)
            for side in ("left", "right"):
                if window := re.fullmatch(r"(..) (..):00-(..):00", edge[f"window_{side}"]):
                    writer.writerow([edge["name"], side[0].upper(), days[window[1]], int(window[2]),
                                     int(window[3]), line])


def run_script(script, folder, address):
    """What it prints. It has the programs on its PATH, and a server's address in $SERVER."""
    done = subprocess.run(
        ["bash", "-efc", script], cwd=folder, capture_output=True, text=True, timeout=PATIENCE_S,
        env={**os.environ, "PATH": f"{BIN}:{os.environ['PATH']}", "SERVER": address})
    assert done.returncode == 0, done.stderr
    return done.stdout


def run_page(data, folder, address):
    """The page, with what its commands print now."""
    for name in FILES:
        (folder / Path(name).name).symlink_to(data / name)
    (folder / "TRANS_Centerlines.geojson").symlink_to(data / "gis/cambridge-ma-centerlines.geojson")
    write_schedule(data / "kerbs" / "sf-mission.csv", folder / "schedule.csv")
    page = PAGE.read_text()
    script = "".join(f"{command}printf '\\0'\n" for block in BLOCK.findall(page)
                     for command in COMMAND.findall(block))
    outputs = iter(run_script(script, folder, address).split("\0"))
    return BLOCK.sub(lambda block: "".join(f"$ {command}{next(outputs)}"
                                           for command in COMMAND.findall(block[0])), page)


if __name__ == "__main__":
    with Server() as server, tempfile.TemporaryDirectory() as scratch:
        PAGE.write_text(run_page(Path(os.environ["LINECOVER_DATA"]), Path(scratch), server.address))
