"""Re-plans that start from the fleet's true state."""

import json
import re

import pytest
from google.protobuf.json_format import MessageToDict

from harness import (QUICK, Server, covered_by, edge, faulty_fields, linecover, linecover_json,
                     plan_pb, tours_of, vertex)
from maps import export

# Two arms from vertex 0, of two edges each. A robot takes 50 s and a tenth of its range for one.
ARMS = [edge("a1", 0, "A1"), edge("a2", "A1", "A2"), edge("b1", 0, "B1"), edge("b2", "B1", "B2")]
FLEET = {"team_count": 1, "robot_count": 2, "range_m": 1000, "base": vertex(0)}


def plan_arms(server, **fleet):
    """Each robot covers one arm on its way out, and is back after 200 s."""
    tours = [{"steps": [{"edge_id": f"{arm}{number}", "action": f"ACTION_{action}"}
                        for number, action in [(1, "COVER"), (2, "COVER"), (2, "TRAVEL"),
                                               (1, "TRAVEL")]]} for arm in "ab"]
    plan = server.AssignTeams(graph_id=server.LoadGraph(edges=ARMS).graph.id,
                              fleet={**FLEET, **fleet}, view="PLAN_VIEW_FULL",
                              regions=[{"depot": vertex(0), "tours": tours}]).plan
    assert [tour.steps[0].edge_id for tour in tours_of(plan)] == ["a1", "b1"]
    return plan


@pytest.fixture(scope="module")
def plan(server):
    return plan_arms(server)


def replan(server, plan, **situation):
    return server.ReplanMission(plan_id=plan.id, situation=situation, options=QUICK,
                                view="PLAN_VIEW_FULL").plan


def robot(number, **fields):
    return {"team": 1, "robot": number, **fields}


def test_robots_go_on_from_where_they_are(server, plan):
    rest = replan(server, plan, elapsed_s=20)
    start = rest.itineraries[0].start
    assert [(each.robot, each.status, each.vertex_id, each.start_s, each.last_step.edge_id)
            for each in start.robots] == [(1, plan_pb.ROBOT_STATUS_OUT, "A1", 30, "a1"),
                                          (2, plan_pb.ROBOT_STATUS_OUT, "B1", 30, "b1")]
    assert [each.charge for each in start.robots] == pytest.approx([0.9, 0.9])
    assert [(tour.resumed, tour.start_s, tour.steps[0].from_vertex_id)
            for tour in tours_of(rest)] == [(True, 30, "A1"), (True, 30, "B1")]
    assert sorted(step.edge_id for step in rest.done) == ["a1", "b1"]
    assert rest.metrics.mission_time_s <= 180 and not plan.itineraries[0].HasField("start")


def test_a_lost_robots_work_goes_to_another_which_keeps_its_number(server, plan):
    rest = replan(server, plan, elapsed_s=70, robots=[robot(1, lost_s=0)])
    [team] = rest.itineraries
    assert (team.robot_count, team.start.lost_robots, len(team.start.robots)) == (1, [1], 2)
    assert 2 in team.start.changed_robots and sorted(covered_by(rest)) == ["a1", "a2"]
    assert {step.robot for step in server.ListSteps(plan_id=rest.id, robot=2).steps} == {2}
    own = json.loads(export(server, rest, "JSON", team=1, robot=2))
    assert [each["robot"] for each in own["itineraries"][0]["start"]["robots"]] == [2]
    again = replan(server, rest, robots=[robot(1, lost=True)])
    assert (again.itineraries[0].robot_count, covered_by(again)) == (1, covered_by(rest))


def test_a_replan_of_a_replan_is_the_same_after_a_restart(tmp_path):
    def after(server, plan):
        return MessageToDict(replan(server, plan, elapsed_s=10).itineraries[0])

    with Server("--store", tmp_path) as server:
        rest = replan(server, plan_arms(server, charge_time_s=600, setup_s=5), elapsed_s=20,
                      robots=[robot(1, lost=True), robot(2, charge=0.45)])
        expected = after(server, rest)
    with Server("--store", tmp_path) as server:
        assert server.GetPlan(plan_id=rest.id, view="PLAN_VIEW_FULL").plan == rest
        assert after(server, rest) == expected


def test_wrong_robots_are_named(server, plan):
    robots = [robot(1, charge=1.5), robot(3), {"team": 2, "robot": 1}, robot(2, lost_s=-1)]
    assert sorted(faulty_fields(server.ReplanMission, plan_id=plan.id,
                                situation={"robots": robots})) == [
        "situation.robots[0].charge", "situation.robots[1].robot", "situation.robots[2].team",
        "situation.robots[3].lost_s"]
    errors = linecover("replan", plan.id, "--server", server.address, "--robot", "1.1:charge=40",
                       "--lost", "1.2@-1s", code=1).stderr
    assert re.search(r"--robot \(situation.robots\[\d\].charge\): ", errors)
    assert re.search(r"--lost \(situation.robots\[\d\].lost_s\): ", errors)


def test_the_command_corrects_places_and_charges(server, plan):
    rest = linecover_json("replan", plan.id, "--server", server.address, "--elapsed", 20,
                          "--robot", "1.1:at=A2,charge=40%", "--robot", "1.2:aboard")
    out, aboard = rest["itineraries"][0]["start"]["robots"]
    assert (out["status"], out["vertex_id"], out["charge"]) == ("ROBOT_STATUS_OUT", "A2", 0.4)
    assert aboard["status"] == "ROBOT_STATUS_ABOARD"


@pytest.mark.parametrize("flags, rows", [
    (["--elapsed", 170], ["Orders    unchanged"]),
    (["--elapsed", 70, "--lost", "1.1@0"], ["Orders    changed for robot", "Lost      robot 1.1"]),
    (["--elapsed", 70, "--team", "1:lost=1"], ["Lost      robot 1.2"]),
    (["--elapsed", 70, "--closed-edges", "a1"], ["Stranded  robot 1.1 at A2"]),
    (["--team", "1:position=A2", "--closed-edges", "a1"], ["Cut off   team 1"]),
], ids=["no news", "lost", "lost by count", "stranded", "cut off"])
def test_the_summary_tells_who_is_affected(server, plan, flags, rows):
    text = linecover("replan", plan.id, "--server", server.address, *flags).stdout
    assert [row for row in rows if f"\n{row}" not in text] == [], text
