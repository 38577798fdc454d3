"""Plans of real maps, judged by a checker that shares no code with the planner."""

import csv
import json
import subprocess
import sys

import pytest

from harness import PATIENCE_S, linecover_json, read_rows

NETWORKS = ["helsinki", "krems", "north-bayreuth", "monaco", "andorra", "oslo-east", "copenhagen",
            "sao-paulo", "portland-central", "porto-alegre", "milan", "porto"]
# The checker's names for the server's figures.
FIGURES = {"mission_s": "mission_time_s", "total_m": "total_distance_m", "tours": "tour_count",
           "max_tour_m": "longest_tour_m", "regions": "region_count", "drive_m": "drive_distance_m",
           "utilisation": "utilisation"}


def check(data, tmp_path, network, plan_flags, checker_flags=()):
    steps = tmp_path / "steps.csv"
    plan = linecover_json("plan", network, *plan_flags, "--out", steps)
    skipped = plan["skipped_edges"]
    if plan["truncated_fields"]:
        skipped = linecover_json("plan", network, "--validate-only")["skipped_edges"]
    skipped_ids = ",".join(skip["edge_id"] for skip in skipped)
    done = subprocess.run(
        [sys.executable, data.parent / "tools" / "check_plan.py", network, steps, *checker_flags,
         f"--base={plan['itineraries'][0]['base']['vertex_id']}", f"--skipped={skipped_ids}"],
        capture_output=True, text=True, timeout=PATIENCE_S)
    assert done.returncode == 0, done.stderr
    # The server rounds each edge to a millimetre, and its time to a millisecond.
    assert json.loads(done.stdout) == pytest.approx(
        {name: plan["metrics"][own] for name, own in FIGURES.items()}, rel=1e-4, abs=1e-4)
    return plan


@pytest.mark.parametrize("name", NETWORKS)
def test_the_papers_method_passes_the_checker(data, tmp_path, name):
    [network] = (data / "networks").glob(f"{name}.csv*")
    assert not check(data, tmp_path, network, ["--method", "bgp-bup"])["skipped_edges"]


@pytest.mark.parametrize("name", ["copenhagen", "sao-paulo"])
def test_one_way_streets_pass_the_checker(data, tmp_path, name):
    network = tmp_path / "edges.csv"
    loaded = linecover_json("convert", data / "osm" / f"{name}.osm.pbf", "--out", network)
    assert loaded["graph"]["oneway_edge_count"] > 0
    # This checker would take the way round a forbidden turn for a detour.
    rows = read_rows(network)
    with open(network, "w", newline="") as file:
        kept = [key for key in rows[0] if "barrier" not in key and "no_turns" not in key]
        writer = csv.DictWriter(file, kept, extrasaction="ignore")
        writer.writeheader()
        writer.writerows(rows)
    check(data, tmp_path, network, ["--work-budget", "20000", "--ignore-speed-limits"])


@pytest.mark.parametrize("name", ["helsinki", "copenhagen"])
def test_a_fleet_that_charges_can_keep_the_timeline(data, tmp_path, name):
    [network] = (data / "networks").glob(f"{name}.csv*")
    steps = tmp_path / "steps.csv"
    fleet = ["--range=8000", "--charge-time=7200", "--recharge=600", "--setup=120"]
    plan = linecover_json("plan", network, *fleet, "--work-budget", "20000", "--out", steps)
    done = subprocess.run(
        [sys.executable, data.parent / "tools" / "check_timeline.py", network, steps, *fleet,
         f"--base={plan['itineraries'][0]['base']['vertex_id']}"],
        capture_output=True, text=True, timeout=PATIENCE_S)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["mission_s"] == pytest.approx(
        plan["metrics"]["mission_time_s"], abs=0.1)


def test_a_base_off_helsinkis_streets_is_reported(data):
    command = ["plan", data / "osm" / "helsinki.osm.pbf", "--time-limit", 0, "--base"]
    empty = linecover_json(*command, 313962153)
    better = linecover_json(*command, empty["base_warning"]["better_base_vertex_id"])
    assert "base_warning" not in better
    assert better["metrics"]["cover_distance_m"] > better["metrics"]["skipped_length_m"]


def test_a_carplib_instance_passes_the_checker(data, tmp_path):
    check(data, tmp_path, data / "carp" / "egl-e1-A.dat", ["--work-budget", "20000"],
          ["--range", "inf"])


def test_a_replan_of_open_tours_survives_a_robot_past_a_closure(data, server):
    remote = ("--server", server.address)
    plan = linecover_json("plan", data / "osm" / "west-oakland.osm.bz2", "--drop-and-collect",
                          "--no-return", "--priority-classes", "unclassified", "--work-budget", 0,
                          *remote)
    rest = linecover_json("replan", plan["id"], "--elapsed", 0, "--robot", "1.4:at=53055513",
                          "--closed-edges", "6340506_0", "--work-budget", 0, *remote)
    assert rest["metrics"]["cover_distance_m"] > 0.9 * plan["metrics"]["cover_distance_m"]


def test_short_days_with_priorities_cover_what_they_do_without(data):
    flags = (data / "osm" / "helsinki.osm.pbf", "--robots", 1, "--shift", "15m", "--work-budget", 0)
    plain, ranked = (linecover_json("plan", *flags, *more)["metrics"]
                     for more in ([], ["--priority-classes", "residential"]))
    assert ranked["cover_distance_m"] == pytest.approx(plain["cover_distance_m"])
    assert ranked["priorities"][0]["done_s"] < ranked["mission_time_s"] / 2


def test_turn_times_change_nothing_of_what_a_short_range_reaches(data):
    flags = (data / "osm" / "krems.osm.gz", "--range", "2km", "--u-turns", "dead-ends",
             "--work-budget", 0)
    plain, timed = (linecover_json("plan", *flags, *more)["metrics"]["cover_distance_m"]
                    for more in ([], ["--left-turn", 15]))
    assert timed == pytest.approx(plain, rel=0.01)


def test_a_stop_is_reached_by_the_heading_that_fits_the_shift(data, tmp_path):
    linecover_json("plan", data / "osm" / "helsinki.osm.pbf", "--range", 1696, "--shift", 1200,
                   "--setup", 300, "--u-turns", "junctions", "--depot-candidate", 1012307791,
                   "--base", 339126031, "--work-budget", 0, "--ignore-speed-limits",
                   "--out", tmp_path / "steps.csv")
    assert "30242130_1" in {row["edge_id"] for row in read_rows(tmp_path / "steps.csv")
                            if row["action"] == "cover"}
