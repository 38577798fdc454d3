"""Keeping, scoring, re-planning from tracks and the audit, by the command and by the client."""

import json
from pathlib import Path

import pytest

from browser import SCREENS
from harness import PATIENCE_S, Server, linecover, linecover_json, read_rows
from linecover import Client, v1

ALONE = ["--teams=1", "--robots=1", "--range=inf", "--base=1", "--depot=1", "--work-budget=5000"]
HEADER = "id,source,target,name,source_x,source_y,target_x,target_y\n"
# A square of 200 m, which takes 100 s for each side.
SQUARE = HEADER + ("a,1,2,Søndergade,0,0,200,0\n" "b,2,3,<b>East</b>,200,0,200,200\n"
                   "c,3,4,North,200,200,0,200\n" "d,4,1,West,0,200,0,0\n")


@pytest.fixture(autouse=True)
def square(in_empty_directory):
    Path("square.csv").write_text(SQUARE)
    # Along a, and then half of b.
    Path("track.csv").write_text("time,x,y,team,robot,working\n" + "".join(
        f"{time},{min(2 * time, 200)},{max(0, 2 * time - 200)},1,1,1\n"
        for time in range(0, 151, 5)))


@pytest.fixture
def planned(server):
    flag = f"--server={server.address}"
    return [linecover_json("plan", "square.csv", flag, *ALONE,
                           "--start-time=2027-01-04T06:00+01:00")["id"], flag]


def owners(steps):
    return {row["edge_id"]: (row["team"], row["robot"]) for row in read_rows(steps)
            if row["action"] == "cover"}


def test_a_plans_own_steps_score_as_it_does(town_file):
    flags = [town_file, "--range=6km", "--recharge=5m", "--setup=1m", "--shift=1h"]
    plan = linecover_json("plan", *flags, "--work-budget=20000", "--out=steps.csv")
    score = linecover_json("score", *flags, "--routes=steps.csv", "--out=scored.html")
    assert score["violations"] == []
    for figure in ("mission_time_s", "total_distance_m", "tour_count"):
        assert score["metrics"][figure] == pytest.approx(plan["metrics"][figure])
    assert Path("scored.html").read_text().startswith("<!DOCTYPE html>")


def test_a_score_names_each_broken_rule_and_is_stored_with_them(tmp_path):
    Path("steps.csv").write_text("edge_id,from,action\na,1,cover\nb,2,cover\nb,3,travel\n"
                                 "a,2,travel\n")
    with Server("--store", str(tmp_path / "store")) as server:
        score = linecover_json("score", "square.csv", f"--server={server.address}", "--teams=1",
                               "--range=700", "--routes=steps.csv")
    assert sorted(each["rule"] for each in score["violations"]) == ["range", "uncovered"]
    assert score["metrics"]["skipped_length_m"] == 400
    with Server("--store", str(tmp_path / "store")) as server:
        stored = linecover_json("get", score["id"], f"--server={server.address}")
        assert stored["violations"] == score["violations"]
        kept = linecover_json("plan", "square.csv", f"--server={server.address}", *ALONE,
                              "--keep", score["id"])
    assert (kept["metrics"]["kept_length_m"], kept["metrics"]["cover_distance_m"]) == (400, 800)


def test_a_bad_row_of_the_routes_is_refused_with_its_line():
    Path("steps.csv").write_text("edge_id\na\nz\n")
    error = linecover("score", "square.csv", "--routes=steps.csv", code=1).stderr
    assert "--routes" in error and 'line 3: no edge has the id "z"' in error


def test_lines_of_a_layer_are_scored_as_tours():
    Path("today.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": [
        {"type": "Feature", "properties": {"vehicle": "Blue"}, "geometry": {
            "type": "LineString", "coordinates": [[0, 0], [200, 0], [200, 200], [0, 200]]}}]}))
    score = linecover_json("score", "square.csv", "--teams=1", "--base=1",
                           "--routes=today.geojson")
    assert [each["edge_id"] for each in score["skipped_edges"]] == ["d"]
    assert score["metrics"]["total_distance_m"] == 800


def test_kept_routes_stay_with_their_robots_on_a_newer_map(town_file):
    linecover("plan", town_file, "--work-budget=200000", "--out=old.csv")
    lines = town_file.read_text().splitlines(keepends=True)
    Path("new.csv").write_text("".join(line for i, line in enumerate(lines) if i % 50 != 7))
    done = linecover("plan", "new.csv", "--keep=old.csv", "--keep-price=10", "--seed=5",
                     "--work-budget=200000", "--out=steps.csv")
    old, new = owners("old.csv"), owners("steps.csv")
    assert sum(old[edge] == robot for edge, robot in new.items()) > 0.95 * len(new)
    assert "edges that this map lacks" in done.stderr and "\nKept " in done.stdout


def test_only_what_is_reported_is_done(planned):
    late = ["replan", *planned, "--elapsed=1h", "--done-track=track.csv"]
    assert linecover_json(*late)["metrics"]["cover_distance_m"] == 0
    linecover(*late, "--only-reported", "--out=rest.csv")
    assert sorted(owners("rest.csv")) == ["b", "c", "d"]
    assert read_rows("rest.csv")[0]["from"] in "23"


def test_the_audit_tells_what_was_served_when_and_by_whom(planned):
    totals = linecover_json("audit", *planned, "--done-track=track.csv", "--out=service.csv",
                            "--out=service.geojson")
    assert [totals[f"{status}_m"] for status in ("served", "partly", "missed")] == [200, 200, 400]
    rows = read_rows("service.csv")
    assert [row["status"] for row in rows] == ["served", "partly", "missed", "missed"]
    assert (rows[0]["robot"], rows[0]["time"][:16]) == ("1", "2027-01-04T06:00")
    assert float(rows[1]["followed_m"]) == pytest.approx(100, abs=10)
    features = json.loads(Path("service.geojson").read_text())["features"]
    assert [each["properties"]["status"] for each in features] == [row["status"] for row in rows]


def test_a_track_beside_its_line_needs_a_wider_tolerance(planned):
    Path("beside.csv").write_text("x,y\n" + "".join(f"{x},-40\n" for x in range(0, 201, 10)))
    audit = ["audit", *planned, "--done-track=beside.csv"]
    assert linecover_json(*audit)["served_m"] == 0
    assert linecover_json(*audit, "--track-tolerance=60m")["served_m"] == 200


def test_the_python_client_scores_keeps_and_audits(server, planned):
    with Client(server.address, timeout_s=PATIENCE_S) as client:
        plan = client.get_plan(planned[0])
        routes = client.routes(plan)
        fleet = v1.Fleet(team_count=1, robot_count=1, range_m=500)
        score = client.score_routes(plan.graph_id, routes, fleet=fleet)
        assert [each.rule for each in score.violations] == ["range"]
        kept = client.plan_mission(plan.graph_id, fleet=v1.Fleet(team_count=1, robot_count=1),
                                   scope=v1.Scope(keep=routes))
        assert kept.metrics.kept_length_m == 800
        audit = client.audit_plan(plan.id, "track.csv", format=v1.EXPORT_FORMAT_CSV)
        assert (audit.totals.served_m, audit.content.count(b",missed,")) == (200, 2)


@SCREENS
def test_the_page_of_an_audit_finds_a_street(page, planned):
    linecover("audit", *planned, "--done-track=track.csv", "--out", page.path)
    page.browser.get(page.path.as_uri())
    assert page.texts("#passes b") == ["North", "West", "<b>East</b>", "Søndergade"]
    page.all("#search")[0].send_keys("soender")
    page.click("#passes button")
    page.wait(lambda: page.texts(".leaflet-popup small"))
    assert page.texts(".leaflet-popup small")[0].startswith(
        "Served by team 1, robot 1 on 2027-01-04 at 06:00")
