"""Forbidden turns and barriers: from the map, through the store and `convert`, to the plan."""

import json
import subprocess
import sys

import pytest

from harness import (PATIENCE_S, QUICK, Server, edge, faulty_fields, linecover, linecover_json,
                     read_rows, vertex)

ALONE = {"team_count": 1, "robot_count": 1, "base": vertex(1)}
METHODS = ["refined", "bgp-bup", "bgp-up", "bgp-path-scanning", "bgp-mem", "kmedoids-bup"]
# A one-way block of 100 m a side, and a way round the next block from 2 to 3.
BLOCKS = [edge("a", 1, 2, oneway=True), edge("b", 2, 3, oneway=True),
          edge("c", 3, 1, 200, oneway=True), edge("round", 2, 3, 300)]
OSM = """<osm version="0.6">
  <node id="1" lat="0" lon="0"/><node id="2" lat="0" lon="0.001"/>
  <node id="3" lat="0.001" lon="0.001"><tag k="barrier" v="bollard"/></node>
  <node id="4" lat="0.001" lon="0"/>
  <way id="10"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/>
    <tag k="name" v="=Mill, &quot;Lane&quot;"/></way>
  <way id="11"><nd ref="2"/><nd ref="3"/><nd ref="4"/><nd ref="1"/>
    <tag k="highway" v="primary"/></way>
  <relation id="20"><member type="way" ref="10" role="from"/>
    <member type="node" ref="2" role="via"/>
    <member type="way" ref="10" role="to"/><tag k="type" v="restriction"/>
    <tag k="restriction" v="no_u_turn"/></relation></osm>"""


def metres(server, graph, **fleet):
    return server.plan(graph, fleet={**ALONE, **fleet},
                       depots={"fixed": [vertex(1)]}).metrics.total_distance_m


def test_inline_restrictions_are_obeyed_also_after_a_restart(tmp_path):
    with Server("--store", tmp_path) as server:
        graphs = [server.LoadGraph(edges=BLOCKS, turn_restrictions=rules, credit="Town hall").graph
                  for rules in ([], [{"edge_ids": ["a", "b"]}],
                                [{"edge_ids": ["a", "round"], "only": True}])]
        assert [graph.forbidden_turn_count for graph in graphs] == [0, 1, 2]
        assert len({graph.id for graph in graphs}) == 3
    with Server("--store", tmp_path) as server:
        assert [metres(server, graph.id) for graph in graphs] == [800, 1000, 1000]
        assert metres(server, graphs[1].id, ignore_turn_restrictions=True) == 800
        assert server.GetGraph(graph_id=graphs[1].id).graph.credit == "Town hall"


def test_wrong_restrictions_are_named(server):
    rules = [{"edge_ids": ["a"]}, {"edge_ids": ["a", "z"]}, {"edge_ids": ["b", "round"]},
             {"edge_ids": ["a", "b"], "via_vertex_id": "9"},
             {"edge_ids": ["b", "round"], "via_vertex_id": "3"}]
    assert faulty_fields(server.LoadGraph, edges=BLOCKS, turn_restrictions=rules) == [
        "turn_restrictions[0]", "turn_restrictions[1].edge_ids[1]", "turn_restrictions[2]",
        "turn_restrictions[3].via_vertex_id"]


def test_a_team_keeps_its_heading_through_replans_and_a_restart(tmp_path):
    ring = [edge(str(i), i, i % 6 + 1, 1200, required=i == 3) for i in range(1, 7)]
    with Server("--store", tmp_path) as server:
        old = server.plan(server.LoadGraph(edges=ring).graph.id, depots={"fixed": [vertex(3)]},
                          fleet={**ALONE, "u_turn_rule": "U_TURN_RULE_DEAD_ENDS"})
        assert old.metrics.drive_distance_m == 7200
        rest = server.ReplanMission(plan_id=old.id, situation={"elapsed_s": 50},
                                    options=QUICK).plan
    with Server("--store", tmp_path) as server:
        # One edge from home and with nothing left to do, it still has to go round.
        home = server.ReplanMission(plan_id=rest.id, options=QUICK,
                                    situation={"done": [{"edge_id": "3"}]}).plan
        assert home.metrics.drive_distance_m == 6000


@pytest.mark.parametrize("name", ["edges.csv", "edges.geojson"])
def test_convert_keeps_turns_barriers_names_and_the_credit(tmp_path, name):
    (tmp_path / "map.osm").write_text(OSM)
    first = linecover_json("convert", tmp_path / "map.osm", "--out", tmp_path / name)["graph"]
    again = linecover_json("convert", tmp_path / name, "--out", tmp_path / "again.csv")["graph"]
    assert first == again
    assert (first["forbidden_turn_count"], first["barrier_count"]) == (1, 1)
    rows = read_rows(tmp_path / "again.csv")
    assert (rows[0]["name"], rows[0]["no_turns"], rows[1]["target_barrier"]) == (
        "'=Mill, \"Lane\"", "2>10_0", "all")
    assert "OpenStreetMap" in rows[0]["map_credit"]


def test_the_flags_reach_the_planner_and_a_credit_stays_text(tmp_path):
    (tmp_path / "map.osm").write_text(OSM)

    def plan(*flags):
        return linecover_json("plan", tmp_path / "map.osm", "--teams", 1, "--robots", 1, "--base",
                              1, "--depot", 1, "--work-budget", 2000, *flags)["metrics"]
    assert plan("--u-turns", "dead-ends")["total_distance_m"] == pytest.approx(889.56)
    assert plan("--profile", "walk")["total_distance_m"] == pytest.approx(444.78)
    assert plan("--ignore-turn-restrictions")["total_distance_m"] == pytest.approx(444.78)
    # Two U-turns at the bollard, across the traffic.
    timed = plan("--right-turn", "10s", "--left-turn", "1m", "--traffic-side", "left",
                 "--credit", "<b>Us</b>", "--out", tmp_path / "plan.svg")
    assert timed["mission_time_s"] == pytest.approx(444.78 + 20)
    assert "&lt;b&gt;Us" in (tmp_path / "plan.svg").read_text()
    assert "--left-turn (fleet.left_turn_s)" in linecover(
        "plan", tmp_path / "map.osm", "--drones", "--left-turn", 5, code=1).stderr


@pytest.mark.parametrize("method, rule", zip(METHODS, 2 * ["anywhere", "junctions", "dead-ends"]))
def test_real_plans_make_no_forbidden_turn(data, tmp_path, method, rule):
    extract, steps = data / "osm" / "helsinki.osm.pbf", tmp_path / "steps.csv"
    plan = linecover_json("plan", extract, "--method", method, "--u-turns", rule, "--work-budget",
                          20000, "--out", steps)
    assert plan["metrics"]["cover_distance_m"] == pytest.approx(18_240, rel=0.01)
    checker = data.parent / "tools" / "check_turns.py"
    done = subprocess.run([sys.executable, checker, extract, steps],
                          capture_output=True, text=True, timeout=PATIENCE_S)
    assert done.returncode == 0, done.stdout + done.stderr
    assert json.loads(done.stdout)["restrictions"] > 0
