"""Cue sheets, as a driver and a robot's minder read them."""

import io
import zipfile
from collections import defaultdict

import grpc
import pytest

from follower import Follower
from harness import QUICK, faulty_fields, linecover, read_rows, refusal, tours_of, vertex
from maps import AWKWARD, edges_of, export, export_bytes, load, named_map, rows_of

FLEET = {"team_count": 2, "robot_count": 2, "range_m": 5000, "recharge_s": 60}
ALONE = {"team_count": 1, "robot_count": 1}
# One way round a block, clockwise from its south-west corner, with a dead end off its north side.
BLOCK = """id,source,target,name,oneway,source_x,source_y,target_x,target_y
w1,sw,w,West Road,1,0,0,0,40
w2,w,nw,West Road,1,0,40,0,100
n1,nw,n,North Road,1,0,100,80,100
close,n,end,Short Close,0,80,100,80,130
n2,n,ne,North Road,1,80,100,200,100
east,ne,se,East Road,1,200,100,200,0
south,se,sw,South Road,1,200,0,0,0
"""


def by_sheet(rows):
    sheets = defaultdict(list)
    for row in rows:
        sheets[row["day"], row["team"], row["tour"] and (row["region"], row["tour"])].append(row)
    return sheets


def follow_every_sheet(edges, cues, steps):
    follower, sheets, legs = Follower(edges), by_sheet(cues), by_sheet(steps)
    assert legs and legs.keys() <= sheets.keys()
    for key, leg in legs.items():
        assert follower.follow(leg[0]["from"], sheets[key]) == [
            (step["edge_id"], step["from"], step["to"], step["action"]) for step in leg], key


def test_a_sheet_worked_by_hand(server):
    plan = server.plan(load(server, "block.csv", BLOCK), depots={"fixed": [vertex("sw")]},
                       fleet={**ALONE, "base": vertex("sw"), "speed_mps": 2})
    rows = rows_of(export(server, plan, "CUES", robot=1))
    assert [[row[key] for key in ("time", "turn", "street", "length_m", "action")]
            for row in rows] == [
        ["0:00:00", "head north", "West Road > North Road > East Road", "460.000",
         "cover and pass"],
        ["0:03:50", "right", "South Road", "200.000", "cover"],
        ["0:05:30", "", "", "", "end"]]
    assert rows[0]["details"] in (
        f"cover 180 m; side trip left into Short Close: {there} 30 m and {back} back; cover 220 m"
        for there, back in (("cover", "pass"), ("pass", "cover")))


@pytest.mark.parametrize("extra", [{}, {"drop_and_collect": True}, {"shift_s": 3000}],
                         ids=["closed", "open", "days"])
def test_a_sheet_leads_over_the_map_along_its_tour(server, town, extra):
    plan = server.plan(town, fleet={**FLEET, **extra})
    follow_every_sheet(edges_of(server, town), rows_of(export(server, plan, "CUES")),
                       rows_of(export(server, plan, "CSV")))


def test_so_does_a_sheet_of_copenhagen_in_a_quarter_of_the_lines(data, tmp_path):
    extract = data / "osm" / "copenhagen.osm.pbf"
    edges, cues, steps = (tmp_path / name for name in ("edges.csv", "a.cues.csv", "steps.csv"))
    linecover("convert", extract, "--out", edges)
    linecover("plan", extract, "--work-budget", 1_000_000, "--out", cues, "--out", steps)
    follow_every_sheet(read_rows(edges), read_rows(cues), read_rows(steps))
    assert len(read_rows(cues)) <= len(read_rows(steps)) / 4


@pytest.mark.parametrize("open_tours", [False, True])
def test_a_driver_is_told_whom_to_drop_and_collect_where(server, town, open_tours):
    plan = server.plan(town, fleet={**FLEET, "drop_and_collect": open_tours})
    told = {"drop": set(), "collect": set()}
    for (_, _, tour), sheet in by_sheet(rows_of(export(server, plan, "CUES"))).items():
        if tour:
            continue
        times = [float(row["start_s"]) for row in sheet]
        assert times == sorted(times)
        away = set()
        for row in sheet:
            for words in row["details"].split(", ") if row["action"] in told else []:
                _, robot, _, _, name = words.split()
                assert (robot in away) == (row["action"] == "collect")
                away ^= {robot}
                told[row["action"]].add((name, int(robot), row["from"]))
        assert not away
    for action, place in (("drop", lambda tour: tour.steps[0].from_vertex_id),
                          ("collect", lambda tour: tour.steps[-1].to_vertex_id)):
        assert told[action] == {(f"{region.number}.{tour.number}", tour.robot, place(tour))
                                for region in plan.regions for tour in region.tours}


def test_the_api_pages_through_the_same_lines(server, town):
    plan = server.plan(town, fleet=FLEET)
    cues, token = [], ""
    while not cues or token:
        page = server.ListCues(plan_id=plan.id, page_size=37, page_token=token)
        assert 0 < len(page.cues) <= 37
        cues += page.cues
        token = page.next_page_token
    assert [(cue.direction.text, cue.street, cue.details, cue.vertex_id) for cue in cues] == [
        (row["turn"], row["street"], row["details"], row["from"])
        for row in rows_of(export(server, plan, "CUES"))]
    one = server.ListCues(plan_id=plan.id, region=1, tour=1).cues
    assert sum(cue.step_count for cue in one) == len(tours_of(plan)[0].steps)
    assert sum(stretch.length_m for cue in one for stretch in cue.stretches) == pytest.approx(
        tours_of(plan)[0].length_m)
    assert faulty_fields(server.ListCues, plan_id=plan.id, region=1, tour=99) == ["tour"]
    assert faulty_fields(server.ListCues, plan_id=plan.id, tour=1)


def test_a_zip_has_a_sheet_for_each_tour_and_each_driver(server, town):
    plan = server.plan(town, fleet=FLEET)
    with zipfile.ZipFile(io.BytesIO(export_bytes(server, plan, "CUES", zip=True))) as archive:
        names = archive.namelist()
        rows = [row for name in names for row in rows_of(archive.read(name).decode())]
    assert len(names) == len(tours_of(plan)) + 2
    assert "team-2_driver.cues.csv" in names
    assert rows == rows_of(export(server, plan, "CUES"))


def test_a_map_without_coordinates_has_sheets_without_turns(server):
    graph = load(server, "bare.csv", "id,source,target,length_m,name\na,1,2,100,Mill Lane\n")
    plan = server.plan(graph, fleet={**ALONE, "base": vertex(1)}, depots={"fixed": [vertex(1)]})
    row, _ = rows_of(export(server, plan, "CUES", robot=1))
    assert (row["turn"], row["street"], row["length_m"]) == ("", "Mill Lane", "200.000")


def test_a_flight_is_given_by_the_compass(server, town):
    plan = server.plan(town, fleet={**FLEET, "travel": "TRAVEL_STRAIGHT", "range_m": 1500})
    flights = [row for row in rows_of(export(server, plan, "CUES"))
               if row["details"] == "in a straight line"]
    assert len(flights) == sum(not step.edge_id for tour in tours_of(plan) for step in tour.steps)
    assert all(row["turn"].startswith("head ") for row in flights)


@pytest.mark.parametrize("name", AWKWARD)
def test_a_streets_name_stays_text(server, name):
    plan = server.plan(load(server, "named.csv", named_map(name)), fleet=ALONE)
    shown = "'" + name if name[0] in "=@" else name
    assert {row["street"] for row in rows_of(export(server, plan, "CUES"))} == {shown, ""}
    assert {cue.street for cue in server.ListCues(plan_id=plan.id).cues} == {name, ""}


def test_a_partition_has_no_sheets(server, town):
    plan = server.PartitionGraph(graph_id=town, options=QUICK).plan
    assert refusal(server.ListCues, plan_id=plan.id).code() == grpc.StatusCode.FAILED_PRECONDITION
