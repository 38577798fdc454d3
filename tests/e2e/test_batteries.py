"""Recharges and charge times, from the flags to the tours and their files."""

import json

import pytest

from harness import QUICK, faulty_fields, linecover, linecover_json, tours_of, vertex
from maps import STAR, export, load

ALONE = ["--teams", 1, "--robots", 1, "--base", 1]
METHODS = ["refined", "bgp-bup", "bgp-up", "bgp-path-scanning", "bgp-mem", "kmedoids-bup"]


@pytest.fixture
def plan_of(server, tmp_path):
    """Plans an edge list with the command."""
    def plan(text, *flags):
        (tmp_path / "map.csv").write_text(text)
        return linecover_json("plan", tmp_path / "map.csv", "--server", server.address,
                              "--work-budget", QUICK["work_budget"], *flags)
    return plan


def tours_in_time(plan):
    return sorted((tour for region in plan["regions"] for tour in region["tours"]),
                  key=lambda tour: tour["start_s"])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("depots", [["--depot", 1], ["--regions", 4]], ids=["depot", "regions"])
def test_a_recharge_stands_between_any_two_tours(plan_of, method, depots):
    # Four tours of 100 s and three recharges.
    plan = plan_of(STAR, *ALONE, *depots, "--range", 250, "--recharge", "1h", "--method", method)
    assert plan["metrics"]["mission_time_s"] == pytest.approx(11_200)
    assert [(tour["start_charge"], tour["end_charge"], tour["charging_s"])
            for tour in tours_in_time(plan)] == [
        pytest.approx((1, 0.2, seconds)) for seconds in (0, 3600, 3600, 3600)]


@pytest.mark.parametrize("flags", [["--charge-time", "1h"], ["--team", "1:charge-time=1h"]],
                         ids=["fleet", "team"])
def test_a_robot_charges_only_as_much_as_it_needs(plan_of, flags):
    # 400 s of tours, and 800 m - 250 m to charge at 14.4 s a metre.
    plan = plan_of(STAR, *ALONE, "--depot", 1, "--range", 250, *flags)
    assert plan["metrics"]["mission_time_s"] == pytest.approx(8320)
    tours = tours_in_time(plan)
    assert [tour["start_charge"] - tour["end_charge"] for tour in tours] == pytest.approx([0.8] * 4)
    assert tours[-1]["end_charge"] == pytest.approx(0, abs=1e-6)
    for before, tour in zip(tours, tours[1:]):
        assert tour["charging_start_s"] == pytest.approx(before["start_s"] + before["duration_s"])
        assert tour["charging_s"] == pytest.approx(
            3600 * (tour["start_charge"] - before["end_charge"]))


def test_compare_counts_the_charge_time(tmp_path):
    (tmp_path / "star.csv").write_text(STAR)
    table = linecover_json("compare", tmp_path / "star.csv", "--teams", 1, "--robots", "1,4",
                           "--base", 1, "--depot", 1, "--range", 250, "--charge-time", "1h",
                           "--target", "1h")
    assert [fleet["metrics"]["mission_time_s"] for fleet in table["fleets"]] == pytest.approx(
        [8320, 100])
    assert table["smallest"]["robot_count"] == 4


def test_a_team_that_need_not_return_may_leave_by_a_one_way_road(plan_of):
    plan = plan_of("id,source,target,length_m,required,oneway\nout,0,1,10,0,1\nroad,1,2,100,1,0\n",
                   "--teams", 1, "--robots", 1, "--range", "inf", "--base", 0, "--no-return")
    assert (plan["metrics"]["cover_distance_m"], plan["skipped_edges"]) == (100, [])


def test_a_u_turn_costs_time_but_no_distance(plan_of):
    plan = plan_of("id,source,target,length_m,required\n"
                   "spur,1,2,100,1\np,2,3,40,0\nq,3,4,40,0\nr,4,2,40,0\n", *ALONE, "--depot", 1,
                   "--range", "inf", "--u-turn", 90, "--objective", "total-distance")
    assert plan["metrics"]["total_distance_m"] == 200


def test_geojson_has_each_tours_charges(server, town):
    plan = server.plan(town, fleet={"robot_count": 1, "range_m": 5000, "charge_time_s": 3600})
    found = {(each["region"], each["tour"]): (each["start_charge"], each["end_charge"])
             for feature in json.loads(export(server, plan, "GEOJSON"))["features"]
             if "tour" in (each := feature["properties"])}
    assert found == {(region.number, tour.number): (tour.start_charge, tour.end_charge)
                     for region in plan.regions for tour in region.tours}
    assert [tour.start_charge - tour.end_charge for tour in tours_of(plan)] == pytest.approx(
        [tour.energy_m / 5000 for tour in tours_of(plan)], abs=1e-5)


def test_a_wrong_charge_time_is_named(server):
    star = load(server, "star.csv", STAR)
    fleet = {"charge_time_s": -1, "base": vertex(1), "teams": [{"charge_time_s": 1e6 + 1}]}
    assert sorted(faulty_fields(server.PlanMission, graph_id=star, fleet=fleet)) == [
        "fleet.charge_time_s", "fleet.teams[0].charge_time_s"]
    assert "--charge-time (fleet.charge_time_s): " in linecover(
        "plan", star, "--server", server.address, "--charge-time", "1000h", code=1).stderr
