"""Each option changes the plan as it should, on networks small enough to work out by hand."""

import pytest

from harness import QUICK, covered_by, edge, plan_pb, tours_of, vertex

ALONE = {"team_count": 1, "robot_count": 1, "base": vertex(0)}
AT_BASE = {"fixed": [vertex(0)]}
SPUR = [edge("a", 0, 1)]
STAR = [edge("a", 0, 1, demand=1), edge("b", 0, 2, demand=1)]
ONE_WAY = [edge("a", 0, 1, oneway=True), edge("long", 1, 0, 500, required=False)]
REMOTE = [edge("road", 0, 1, 1200, required=False), edge("a", 1, 2)]


@pytest.fixture
def plan_of(server):
    def plan(edges, fleet={}, depots=AT_BASE, vertices=(), **fields):
        graph = server.LoadGraph(edges=edges, vertices=vertices,
                                 frame="FRAME_PLANAR" if vertices else None).graph
        return server.plan(graph.id, fleet={**ALONE, **fleet}, depots=depots, **fields)
    return plan


def placed(*points):
    return [{"id": str(i), "position": {"x": x, "y": y}} for i, (x, y) in enumerate(points)]


@pytest.mark.parametrize("edges, fleet, seconds", [
    (SPUR, {}, 200 / 2),
    (SPUR, {"speed_mps": 4}, 200 / 4),
    (SPUR, {"travel_speed_mps": 10}, 100 / 2 + 100 / 10),
    (SPUR, {"setup_s": 7}, 100 + 7),
    (SPUR, {"u_turn_s": 9}, 100 + 9),
    (SPUR, {"teams": [{"speed_mps": 1}]}, 200),
    ([{**ONE_WAY[0], "forward": {"cover_time": 3}}, ONE_WAY[1]], {}, (3 * 100 + 500) / 2),
    (STAR, {"robot_count": 2}, 100),
    (STAR, {"teams": [{"robot_count": 2}]}, 100),
    # Two tours of 100 s, with a recharge between them, for four different reasons.
    (STAR, {"recharge_s": 60, "range_m": 300}, 260),
    (STAR, {"recharge_s": 60, "range_m": 500, "reserve_fraction": 0.4}, 260),
    (STAR, {"recharge_s": 60, "range_m": 500, "cover_energy_ratio": 2}, 260),
    (STAR, {"recharge_s": 60, "payload": 1}, 260),
    (STAR, {"recharge_s": 60, "range_m": 500}, 200),
    (ONE_WAY, {}, 600 / 2),
    (ONE_WAY, {"ignore_oneway": True}, 200 / 2),
], ids=str)
def test_the_fleet_sets_the_mission_time(plan_of, edges, fleet, seconds):
    assert plan_of(edges, fleet).metrics.mission_time_s == pytest.approx(seconds, abs=0.01)


@pytest.mark.parametrize("fleet, driving_s", [
    ({}, 2400 / 12),
    ({"transport_speed_mps": 24}, 2400 / 24),
    ({"returns": False}, 1200 / 12),
    ({"base": vertex(1)}, 0),
    ({"teams": [{"transport_speed_mps": 6, "returns": False}]}, 1200 / 6),
    ({"teams": [{"base": vertex(2), "finish": vertex(0)}]}, 1300 / 12),
], ids=str)
def test_the_fleet_sets_the_driving(plan_of, fleet, driving_s):
    plan = plan_of(REMOTE, fleet, {"fixed": [vertex(1)]})
    assert plan.metrics.mission_time_s == pytest.approx(100 + driving_s, abs=0.01)


def test_a_depot_is_chosen_among_the_candidates(plan_of):
    plan = plan_of(REMOTE, {}, {"candidates": [vertex(0), vertex(2)]})
    assert [region.depot.vertex_id for region in plan.regions] == ["2"]


def test_drones_fly_between_lines_that_no_road_joins(plan_of):
    lines = {"edges": [edge("a", 0, 1), edge("b", 2, 3)],
             "vertices": placed((0, 0), (100, 0), (100, 50), (0, 50))}
    assert list(covered_by(plan_of(**lines))) == ["a"]
    drones = {"travel": "TRAVEL_STRAIGHT"}
    assert plan_of(**lines, fleet=drones).metrics.total_distance_m == pytest.approx(300)
    flown = plan_of(**lines, fleet={**drones, "transport_travel": "TRAVEL_STRAIGHT"},
                    depots={"fixed": [{"point": {"x": 1, "y": 49}}]})
    assert flown.metrics.drive_distance_m == pytest.approx(100)


@pytest.mark.parametrize("selection", [
    {"edge_ids": ["b"]},
    {"road_classes": ["path"]},
    {"polygons": [{"rings": [{"points": [{"x": -9, "y": 9}, {"x": 9, "y": 9}, {"y": 99}]}]}]},
], ids=["id", "class", "polygon"])
def test_edges_are_selected_to_cover_or_to_close(plan_of, selection):
    star = {"edges": [edge("a", 0, 1), edge("b", 0, 2, road_class="path")],
            "vertices": placed((0, 0), (100, 0), (0, 100))}
    assert list(covered_by(plan_of(**star, scope={"cover": selection}))) == ["b"]
    assert [(skip.edge_id, skip.reason) for skip in
            plan_of(**star, scope={"closed": selection}).skipped_edges] == [
        ("b", plan_pb.SKIP_REASON_CLOSED)]


def test_both_directions_are_covered_on_request(plan_of):
    assert covered_by(plan_of(SPUR, scope={"both_directions": True})) == {"a": 2}


def test_the_objective_trades_time_against_distance(plan_of):
    fork = [edge("stem", 0, 1), edge("a", 1, 2), edge("b", 1, 3)]
    fastest = plan_of(fork, {"robot_count": 2})
    shortest = plan_of(fork, {"robot_count": 2},
                       options={**QUICK, "objective": "OBJECTIVE_TOTAL_DISTANCE"})
    assert [tour.length_m for tour in tours_of(fastest)] == [400, 400]
    assert [tour.length_m for tour in tours_of(shortest)] == [600]


def test_the_search_obeys_its_limits(server, town):
    assert server.plan(town, {"time_limit_s": 0}).stop_reason == plan_pb.STOP_REASON_NO_SEARCH
    assert server.plan(town, {"work_budget": 100}).stop_reason == plan_pb.STOP_REASON_LIMIT


def test_the_region_count_is_given_or_follows_alpha(server, town):
    def count(**options):
        return server.plan(town, {"method": "METHOD_BGP_BUP", **options}).metrics.region_count

    assert count(region_count=3) == 3
    assert count(paper={"alpha": 0.05}) > count()


def test_every_method_covers_the_town_in_its_own_way(server, town):
    methods = ["REFINED", "BGP_BUP", "BGP_UP", "BGP_PATH_SCANNING", "BGP_MEM", "KMEDOIDS_BUP"]
    plans = [server.plan(town, {"method": f"METHOD_{name}", "region_count": 3,
                                **(QUICK if name == "REFINED" else {})}) for name in methods]
    assert all(covered_by(plan) == covered_by(plans[0]) for plan in plans)
    # So short a search may return bgp-bup's plan, but never a later one.
    assert len({plan.metrics.total_distance_m for plan in plans[1:]}) == len(methods) - 1
    assert plans[0].metrics.mission_time_s <= plans[1].metrics.mission_time_s
