"""A city's rules, from its files to the steps, the sheets and a stored plan."""

import json
from pathlib import Path

import pytest

from harness import Server, linecover, linecover_json, read_rows

ALONE = ["--no-carrier", "--teams=1", "--robots=1", "--range=inf", "--work-budget=50000"]
MONDAY = "--start-time=2027-01-04T06:00Z"
SCHEDULE = ["--kerb-field=side", "--window-fields=weekday,fromhour,tohour"]


def write_schedule(rows):
    corners = [[10, 0], [10.001, 0], [10.001, 0.001]]
    Path("schedule.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": [
        {"type": "Feature", "geometry": {"type": "LineString", "coordinates": corners[at:at + 2]},
         "properties": {"name": "AB"[at], "side": side, "weekday": day, "fromhour": start,
                        "tohour": end}} for at, side, day, start, end in rows]}))


def test_a_schedule_with_a_row_for_each_kerb_and_day_is_swept_in_its_windows():
    write_schedule([(0, "R", "Mon", 7, 9), (0, "L", "Tues", "7:30 AM", "0900"),
                    (1, "R", "Tues", 10, 11)])
    summary = linecover("plan", "schedule.geojson", *SCHEDULE, *ALONE, MONDAY, "--shift=8h",
                        "--base=10,0", "--break=10m@1h-2h", "--out=steps.csv",
                        "--out=sheets.cues.csv", "--out=page.html").stdout
    assert "Team 1" in summary and "drives" not in summary and "Regions" not in summary
    steps = read_rows("steps.csv")
    assert list(steps[0])[-1] == "kerb"
    assert [(row["name"], row["kerb"], row["time"][8:13]) for row in steps
            if row["action"] == "cover"] == [
        ("A", "right", "04T07"), ("A", "left", "05T07"), ("B", "right", "05T10")]
    assert [(row["edge_id"], row["from"] == row["to"], row["day"]) for row in steps
            if row["action"] == "break"] == [("", True, "2")]
    assert {row["action"] for row in steps} == {"cover", "travel", "break"}
    sheets = Path("sheets.cues.csv").read_text()
    assert "cover right kerb" in sheets and "left kerb" not in sheets and ",wait," in sheets


def test_a_window_that_is_not_understood_is_refused_with_its_row():
    write_schedule([(0, "R", "Mon", 7, 9), (1, "R", "Holiday", 7, 9)])
    assert 'feature 1: "Holiday 07:00-09:00"' in linecover(
        "graph", "load", "schedule.geojson", *SCHEDULE, code=1).stderr
    Path("map.csv").write_text("id,source,target,length_m,window\na,1,2,5,\nb,2,3,5,sometimes\n")
    refusal = linecover("plan", "map.csv", *ALONE, MONDAY, code=1).stderr
    assert 'line 3, column "window"' in refusal and 'edge "b"' in refusal
    assert "windows are not obeyed" in linecover("plan", "map.csv", "--work-budget=9").stderr


def test_rules_survive_an_edge_list_and_choose_what_to_cover():
    Path("map.osm").write_text("""<osm><node id="1" lat="0" lon="0"/>
        <node id="2" lat="0" lon=".001"/>
        <node id="3" lat="0" lon=".002"><tag k="barrier" v="height_restrictor"/>
        <tag k="maxheight" v="6'6&quot;"/></node>
        <way id="7"><nd ref="1"/><nd ref="2"/><tag k="highway" v="residential"/>
        <tag k="oneway" v="-1"/><tag k="maxspeed:backward" v="20 mph"/>
        <tag k="maxweight" v="3500 kg"/><tag k="surface" v="sett"/></way>
        <way id="8"><nd ref="2"/><nd ref="3"/><tag k="highway" v="residential"/>
        <tag k="maxspeed" v="DE:zone30"/></way></osm>""")
    linecover("convert", "map.osm", "--cover-where=surface=asphalt|sett", "--out=first.csv")
    assert [[row[key] for key in ("required", "speed_limit_kmh", "max_height_m", "max_weight_t")]
            for row in read_rows("first.csv")] == [["1", "32.18688", "", "3.5"],
                                                   ["0", "30", "1.9812", ""]]
    linecover("convert", "first.csv", "--out=second.csv")
    assert Path("second.csv").read_text() == Path("first.csv").read_text()


def test_a_route_graphs_speed_limit_reaches_the_order():
    nodes = [{"type": "Feature", "properties": {"id": i, "frame": "map"},
              "geometry": {"type": "Point", "coordinates": [10 * i, 0]}} for i in (1, 2)]
    edges = [{"type": "Feature", "geometry": None, "properties": {
        "id": 10 + a, "startid": a, "endid": b, "metadata": {"abs_speed_limit": limit}}}
        for a, b, limit in [(1, 2, 0.25), (2, 1, 0.5)]]
    Path("map.geojson").write_text(json.dumps({"type": "FeatureCollection",
                                               "features": nodes + edges}))
    plan = linecover_json("plan", "map.geojson", *ALONE, "--base=1", "--out=tour.vda5050.json")
    assert plan["metrics"]["mission_time_s"] == pytest.approx(60)
    order = json.loads(Path("tour.vda5050.json").read_text())
    assert [edge["maxSpeed"] for edge in order["edges"]] == [0.25, 0.5]


def test_a_plan_with_every_rule_opens_after_a_restart_and_is_planned_again(tmp_path):
    Path("map.csv").write_text(
        "id,source,target,length_m,demand,kerbs,window_left\n"
        "a,1,2,400,4,both,Tu 07:00-08:00\nb,2,3,400,4,right,\nc,3,1,400,4,left,Su 07:00-08:00\n")
    rules = [*ALONE, MONDAY, "--shift=2h", "--base=1", "--payload=5", "--refill=3", "--refill-last",
             "--recharge=1m", "--break=5m@2m-10m", "--work-days=mon-fri", "--day-off=2027-01-06",
             "--size=height=3m,weight=7.5t", "--objective=total-time"]
    with Server("--store", tmp_path / "store") as server:
        plan = linecover_json("plan", "map.csv", "--server", server.address, *rules, "--out=a.csv")
    assert [(edge["edge_id"], edge["kerb"], edge["reason"]) for edge in plan["skipped_edges"]] == [
        ("c", "KERB_LEFT", "SKIP_REASON_OUTSIDE_WINDOW")]
    with Server("--store", tmp_path / "store") as server:
        linecover("export", plan["id"], "--server", server.address, "--out=b.csv")
        linecover("replan", plan["id"], "--server", server.address, "--elapsed=100m",
                  "--work-budget=9000", "--out=rest.csv")
    assert Path("a.csv").read_text() == Path("b.csv").read_text()
    assert [(row["edge_id"], row["time"][:13]) for row in read_rows("rest.csv")
            if row["kerb"] == "left"] == [("a", "2027-01-05T07")]


def test_a_mixed_benchmark_has_arcs_and_costs_of_serving():
    Path("tiny.txt").write_text("""NAME : tiny\nREQ_EDGES : 1\nNOREQ_EDGES : 0\nREQ_ARCS : 0
NOREQ_ARCS : 1\nCAPACITY : 9\nDUMPING_COST : 7\nMAX_TRIP : 500\nLIST_REQ_EDGES :
(1,2) serv_cost 100 trav_cost 10 demand 5\nLIST_NOREQ_ARCS :\n(2,1) cost 4\nDEPOT : 1
DUMPING_SITES : 2\n""")
    flags = linecover("graph", "load", "tiny.txt").stderr.partition("only with ")[2].split()
    plan = linecover_json("plan", "tiny.txt", *flags, "--work-budget=9000")
    assert plan["metrics"]["total_time_s"] == pytest.approx(111)


def test_a_district_of_san_francisco_is_swept_in_its_windows(data):
    plan = linecover_json(
        "plan", data / "kerbs/sf-outer-sunset.csv", *ALONE[:2], "--robots=2", "--range=inf",
        "--speed=2.5", "--travel-speed=6", "--shift=20h", "--start-time=2027-01-04T00:00-08:00",
        "--base=152", "--work-budget=2000000")
    assert plan["metrics"]["skipped_length_m"] == 0
    assert plan["metrics"]["total_distance_m"] < 500_000
