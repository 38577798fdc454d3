"""The linecover command."""

import gzip
import json
import os
import re
import select
import signal
import subprocess
from collections import Counter
from pathlib import Path

import pytest

from harness import BIN, PATIENCE_S, Server, linecover, linecover_json, read_rows

HEADER = "id,source,target,length_m\n"
ALONE = ["--teams", 1, "--robots", 1, "--range", "inf"]
PAPER = ["--method", "bgp-bup", "--robots", 2, "--range", "8km"]


@pytest.fixture(autouse=True)
def line_file(in_empty_directory):
    Path("line.csv").write_text(HEADER + "a,1,2,100\nb,2,3,100\n")


def plan_rows(rows, *flags):
    """Plans an edge list from vertex 1. Gives the whole plan, and the warnings."""
    Path("case.csv").write_text(HEADER + "\n".join(rows.split()) + "\n")
    done = linecover("plan", "case.csv", "--base", 1, *flags, "--out", "plan.json")
    return json.loads(Path("plan.json").read_text()), done.stderr


def covered_in(path):
    return sorted(row["edge_id"] for row in read_rows(path) if row["action"] == "cover")


def tour_lengths(plan):
    return sorted(tour["length_m"] for region in plan["regions"] for tour in region["tours"])


def test_plan_prints_a_summary_and_writes_each_format(town_file):
    done = linecover("plan", town_file, *PAPER, "--out", "steps.csv", "--out", "steps.CSV.gz",
                     "--out", "plan.json", "--out", "plan.geojson")
    assert "above the lower bound" in done.stdout and not done.stderr
    assert gzip.decompress(Path("steps.CSV.gz").read_bytes()) == Path("steps.csv").read_bytes()
    assert covered_in("steps.csv") == sorted(row["id"] for row in read_rows(town_file))
    metrics = json.loads(Path("plan.json").read_text())["metrics"]
    drawn = Counter()
    for feature in json.loads(Path("plan.geojson").read_text())["features"]:
        drawn[feature["properties"]["kind"]] += feature["properties"].get("length_m", 0)
    assert drawn["cover"] + drawn["travel"] == pytest.approx(metrics["total_distance_m"])
    assert drawn["drive"] == pytest.approx(metrics["drive_distance_m"])


def test_each_extension_and_part_reaches_the_server(server, town):
    plan_id = server.plan(town).id
    tiles = {"url_template": "https://tiles.example/{z}/{x}/{y}.png", "attribution": "© Example"}
    files = {"HTML": "a.html", "WAYPOINTS": "a.waypoints.csv", "GPX": "a.gpx", "KML": "a.kml",
             "SVG": "a.svg", "CSV": "a.csv"}
    linecover("export", plan_id, "--server", server.address, "--team", 2, "--robot", 1,
              "--tiles", tiles["url_template"], "--tiles-attribution", tiles["attribution"],
              *(f"--out={name}" for name in files.values()))
    for kind, name in files.items():
        chunks = server.ExportPlan(plan_id=plan_id, format=f"EXPORT_FORMAT_{kind}", team=2, robot=1,
                                   tiles=tiles if kind == "HTML" else None)
        assert Path(name).read_bytes() == b"".join(chunk.content for chunk in chunks)
    linecover("plan", town, "--server", server.address, *PAPER, "--only-team", 2, "--out", "a.csv")
    assert {row["team"] for row in read_rows("a.csv")} == {"2"}


def test_a_seed_and_a_budget_give_one_plan_on_any_server(server, town_file):
    def steps(*flags):
        linecover("plan", town_file, "--work-budget", 5000, *flags, "--out", "steps.csv")
        return Path("steps.csv").read_text()

    assert steps("--threads", 1) == steps("--threads", 3) == steps("--server", server.address)
    assert steps("--seed", 7) != steps()


@pytest.mark.parametrize("method", ["refined", "bgp-bup"])
@pytest.mark.parametrize("rows, flags, tours, skipped", [
    ("a,1,2,100", ALONE, [200], {}),
    ("a,1,2,100", ["--teams", 1], [200], {}),
    ("a,1,2,100 b,1,2,150 loop,2,2,40 zero,2,3,0", ALONE, [290], {}),
    ("a,1,2,100 b,2,3,100 c,3,1,100 far,8,9,50", ALONE, [300], {"far": "UNREACHABLE"}),
    ("a,1,2,100 long,2,3,900", [*ALONE[:4], "--range", 1000], [200], {"long": "BEYOND_RANGE"}),
    ("spur,1,2,600 a,1,3,100 b,1,4,100 c,1,5,100", ["--teams", 1, "--robots", 4, "--depot", 1],
     [200, 200, 200, 1200], {}),
], ids=["one-edge", "idle-robots", "parallel-loop-zero", "island", "beyond-range", "long-spur"])
def test_small_cases(method, rows, flags, tours, skipped):
    plan, warnings = plan_rows(rows, "--method", method, *flags)
    if method == "refined" or len(tours) == 1:  # The paper's need not be best for several robots.
        assert tour_lengths(plan) == tours
    assert {skip["edge_id"]: skip["reason"].removeprefix("SKIP_REASON_")
            for skip in plan["skipped_edges"]} == skipped
    assert all(f"  {name}: " in warnings for name in skipped)
    assert ("skipped" in warnings) == bool(skipped)


def test_a_corridor_gets_regions_until_all_of_it_is_in_range():
    plan, _ = plan_rows(" ".join(f"e{i},{i + 1},{i + 2},1000" for i in range(100)),
                        "--method", "bgp-bup")
    assert plan["metrics"]["cover_distance_m"] == 100_000
    assert len(plan["regions"]) > 2 and max(tour_lengths(plan)) <= 25_000


def test_every_flag_reaches_the_planner():
    Path("map.csv").write_text(
        "id,source,target,road_class,source_lon,source_lat,target_lon,target_lat\n"
        "a,1,2,main,-46.6,-23.5,-46.601,-23.5\nb,2,3,lane,-46.601,-23.5,-46.602,-23.5\n")
    ring = [[-47, -24], [-46, -24], [-46.6, -23]]
    Path("in.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    Path("ids.txt").write_bytes(b"\xef\xbb\xbfa\r\nb\r\n")
    linecover("plan", "map.csv", "--out", "plan.json", *"""
        --teams 3 --robots 4 --range 9km --speed 1.5 --travel-speed 2.5 --transport-speed 11
        --cover-energy 1.25 --payload 70 --reserve 25% --recharge 10m --setup 30s
        --charge-time 2h --team 2:charge-time=1h --max-skipped 100%
        --u-turns junctions --traffic-side left --ignore-turn-restrictions
        --start-time 2027-01-04T06:00:00-03:00
        --base -46.6,-23.5 --no-return --ignore-oneway --drones --straight-transport
        --team 2:robots=1,range=5km,speed=3,transport-speed=9,base=2,finish=-46.6,-23.5,returns=yes
        --cover-edges @ids.txt --cover-classes main,lane --cover-area in.geojson --closed-edges b
        --closed-classes lane --both-directions --depot-candidate 1 --depot-candidate -46.6,-23.5
        --method refined --objective total-distance --work-budget 10 --seed 5 --regions 1
        --alpha 0.5 --beta 0.9 --epsilon 1.1 --eta1 0.03 --eta2 0.2 --tau1 50 --tau2 5""".split())
    plan = json.loads(Path("plan.json").read_text())
    point = {"point": {"x": -46.6, "y": -23.5}}
    assert plan["fleet"] == {
        "team_count": 3, "robot_count": 4, "range_m": 9000, "speed_mps": 1.5,
        "travel_speed_mps": 2.5, "transport_speed_mps": 11, "cover_energy_ratio": 1.25,
        "payload": 70, "reserve_fraction": 0.25, "recharge_s": 600, "setup_s": 30, "u_turn_s": 0,
        "base": point, "returns": False, "ignore_oneway": True, "travel": "TRAVEL_STRAIGHT",
        "transport_travel": "TRAVEL_STRAIGHT", "charge_time_s": 7200,
        "u_turn_rule": "U_TURN_RULE_JUNCTIONS", "traffic_side": "TRAFFIC_SIDE_LEFT",
        "ignore_turn_restrictions": True, "left_turn_s": 0, "right_turn_s": 0,
        "drop_and_collect": False, "start_time": "2027-01-04T06:00:00-03:00",
        "stations": [], "days_off": [], "avoid_classes": [], "no_stop_classes": [],
        "teams": [{}, {"robot_count": 1, "range_m": 5000, "speed_mps": 3, "transport_speed_mps": 9,
                       "base": {"vertex_id": "2"}, "finish": point, "returns": True,
                       "charge_time_s": 3600}, {}]}
    assert plan["scope"] == {
        "cover": {"edge_ids": ["a", "b"], "road_classes": ["main", "lane"],
                  "polygons": [{"rings": [{"points": [{"x": x, "y": y} for x, y in ring]}]}],
                  "area_files": []},
        "closed": {"edge_ids": ["b"], "road_classes": ["lane"], "polygons": [], "area_files": []},
        "both_directions": True, "done_tracks": [], "done_track_files": [], "priorities": [],
        "due": [], "ignore_priorities": False, "no_fly": [], "no_fly_files": []}
    assert plan["depots"] == {"fixed": [], "candidates": [{"vertex_id": "1"}, point],
                              "fixed_files": [], "candidate_files": []}
    assert plan["options"] == {
        "method": "METHOD_REFINED", "objective": "OBJECTIVE_TOTAL_DISTANCE", "work_budget": "10",
        "seed": "5", "region_count": 1, "max_skipped_fraction": 1,
        "paper": {"alpha": 0.5, "beta": 0.9, "epsilon": 1.1, "eta1": 0.03, "eta2": 0.2, "tau1": 50,
                  "tau2": 5}}
    # Drones make no U-turns, so this flag needs a plan of its own.
    assert plan_rows("a,1,2,100", "--u-turn", "4s")[0]["fleet"]["u_turn_s"] == 4
    closed = linecover_json("plan", "map.csv", "--closed-area", "in.geojson", "--validate-only")
    assert closed["skipped_edge_count"] == 2


def test_a_carplib_file_sets_its_own_job():
    Path("x.dat").write_text(
        "NOMBRE : x\nVERTICES : 3\nARISTAS_REQ : 2\nARISTAS_NOREQ : 0\nVEHICULOS : 2\n"
        "CAPACIDAD : 1\nLISTA_ARISTAS_REQ :\n( 1, 2) coste 20000 demanda 1\n"
        "( 2, 3) coste 10000 demanda 1\nDEPOSITO : 1\n")
    # The payload forces two tours from vertex 1, each beyond the default range.
    assert tour_lengths(linecover_json("plan", "x.dat", "--time-limit", 0)) == [40_000, 60_000]
    assert "depot" in linecover("convert", "x.dat", "--out", "x.csv").stderr


@pytest.mark.parametrize("arguments, code, cause", [
    ("", 2, "Usage"),
    ("graph", 2, "load"),
    ("plan", 2, "MAP"),
    ("plan line.csv --wheels 4", 2, "--wheels"),
    ("plan line.csv --range far", 2, '--range: "far" is not a length'),
    ("plan line.csv --teams 1 --teams 2", 2, "--teams"),
    ("plan line.csv --method best", 2, "bgp-path-scanning"),
    ("plan line.csv --out plan.txt", 2, ".geojson"),
    ("plan line.csv --cover-area none.gpkg", 2, "none.gpkg"),
    ("partition line.csv --out x.csv", 2, "no steps"),
    ("plna line.csv --teams 2", 2, 'no command "plna"; did you mean plan?'),
    ("help plna", 2, "did you mean plan?"),
    ("graph lsit", 2, "did you mean list?"),
    ("plan --rnage 5km line.csv", 2, "plan has no flag --rnage; did you mean --range?"),
    ("plan line.csv --robot 3", 2, "did you mean --robots or --robot-radius?"),
    ("plan line.csv more.csv", 2, '"more.csv" is one argument too many'),
    ("--json plan line.csv", 2, "--json must come after a command"),
    ("plan line.csv --only-robot 0 --out x.csv", 2, "from 1"),
    ("plan line.csv --only-team 1", 2, "need --out"),
    ("plan line.csv --tiles x --out x.html", 2, "--tiles-attribution"),
    ("plan line.csv --tiles x --tiles-attribution y --out x.csv", 2, "FILE.html"),
    ("plan line.csv --tiles x --tiles-attribution y --out x.html", 2, "{z}"),
    ("plan line.csv --only-team 3 --out x.csv", 2, "beyond --teams"),
    ("plan line.csv --robots 2 --only-robot 3 --out x.csv", 2, "beyond --robots"),
    ("plan line.csv --tls", 2, "--server"),
    ("plan line.csv --timeout 0", 2, "above 0"),
    ("graph list --server unix:nobody --tls-key line.csv", 2, "--tls-cert"),
    ("graph list --server unix:nobody --tls-ca line.csv", 1, "line.csv is not a PEM file"),
    ("graph list --server unix:nobody --token-file line.csv", 1, "one token"),
    ("compare line.csv --teams 4-1", 2, '"4-1" is not a count'),
    ("compare line.csv --teams 1-100 --robots 1-100", 2, "10000 fleets"),
    ("compare line.csv --teams 1,9999", 1, "--teams (fleet.team_count)"),
    ("compare line.csv --out x.csv", 2, "--target"),
    ("compare line.csv --teams 1 --target 1s --out x.csv", 1, "no fleet met the target"),
    ("plan line.csv --out x.gpx", 1, "no coordinates"),
    ("plan missing.csv", 1, "cannot read missing.csv: No such file"),
    ("plan .", 1, "Is a directory"),
    ("plan line.csv --out missing/x.csv", 1, "cannot write missing/x.csv"),
    ("plan line.csv --out line.csv", 1, "the map that is being read"),
    ("plan line.csv --out x.geojson", 1, "no coordinates"),
    ("plan line.csv --speed 0 --depot 9", 1, "--depot (depots.fixed[0])"),
    ("plan line.csv --speed nan --validate-only", 1, "--speed (fleet.speed_mps)"),
    ("plan line.csv --server unix:none --retries 1", 3, "no answer from the server at unix:none"),
    ("plan line.csv --server unix:nobody --threads 2", 2, "--threads"),
    ("plan g-0123 --server unix:nobody --nodes line.csv", 1, "do not apply to a loaded graph"),
    ("tours line.csv", 2, "--from"),
    ("tours line.csv --from line.csv", 1, "line.csv: unexpected JSON"),
    ("convert line.csv", 2, "--out"),
    ("graph list", 2, "--server"),
])
def test_a_refusal_names_its_cause_and_writes_nothing(arguments, code, cause):
    assert cause in linecover(*arguments.split(), code=code).stderr
    assert os.listdir() == ["line.csv"]


@pytest.mark.parametrize("flag", [["--token", "s3cret"], ["--token=s3cret"]])
def test_a_token_is_neither_taken_from_the_command_line_nor_repeated(flag):
    said = linecover("plan", "line.csv", *flag, code=2).stderr
    assert "did you mean --token-file?" in said and "s3cret" not in said


def test_a_failure_is_json_too():
    done = linecover("plan", "line.csv", "--speed", 0, "--depot", 9, "--json", code=1)
    error = json.loads(done.stdout)["error"]
    assert error["code"] == "INVALID_ARGUMENT"
    assert {fault["field"] for fault in error["faults"]} == {"fleet.speed_mps", "depots.fixed[0]"}
    done = linecover("plan", os.fsdecode(b'\xff".csv'), "--json", code=1, errors="replace")
    assert json.loads(done.stdout)["error"]["message"].startswith('cannot read ?".csv')


def test_every_command_has_help_whose_examples_parse():
    def listed(*command):
        section = linecover("help", *command).stdout.partition("Commands:")[2].split("\n\n")[0]
        return [[*command, line.split()[0]] for line in section.strip().splitlines()]

    commands = listed() + listed("graph")
    assert ["compare"] in commands and ["graph", "load"] in commands
    for command in commands:
        flags, _, examples = linecover(*command, "--help").stdout.partition("Examples:")
        assert ("--json" in flags or command == ["graph"]) and examples.strip()
        for example in examples.strip().splitlines():
            # A flag that is unknown is reported only after the others have been taken.
            words = example.replace("planner:50051", "unix:nobody").split()[1:]
            said = linecover(*words, "--last", code=2).stderr
            assert "has no flag --last" in said, example


def test_compare_finds_the_smallest_fleet_that_meets_a_target():
    # Each of four spurs takes one robot 100 s, out and back. So 1, 2, 3 and 4 or more robots take
    # 400, 200, 200 and 100 s.
    Path("star.csv").write_text(HEADER + "".join(f"s{i},hub,{i},100\n" for i in range(4)))
    flags = ["star.csv", "--teams", 1, "--robots", "1-4,6", "--depot", "hub", "--base", "hub",
             "--work-budget", 2000]
    result = linecover_json("compare", *flags, "--target", "150s", "--out", "steps.csv")
    assert [(fleet["robot_count"], fleet["metrics"]["mission_time_s"], fleet["meets_target"])
            for fleet in result["fleets"]] == [
        (1, 400, False), (2, 200, False), (3, 200, False), (4, 100, True), (6, 100, True)]
    assert result["smallest"] == result["fleets"][3] and result["target_s"] == 150
    assert {row["robot"] for row in read_rows("steps.csv")} - {""} == {"1", "2", "3", "4"}

    table = linecover("compare", *flags, "--target", "200s").stdout
    assert re.search(r"^ +1 +1 +1 +6 min 40 s +6 min 40 s +0.0% +800 m +never$", table, re.M)
    assert table.endswith("The smallest fleet done within 3 min 20 s is 1 team of 2 robots.\n")
    assert "The fastest is 1 team of 4 robots" in linecover("compare", *flags, "--target", 9).stdout


def test_compare_orders_fleets_by_size_and_keeps_their_plans_on_a_server(server, town):
    fleets = linecover_json("compare", town, "--server", server.address, "--teams", "1,2",
                            "--robots", "1,2,5", "--time-limit", 0)["fleets"]
    assert [(fleet["team_count"], fleet["robot_count"]) for fleet in fleets] == [
        (1, 1), (1, 2), (2, 1), (2, 2), (1, 5), (2, 5)]
    for fleet in fleets:
        plan = server.GetPlan(plan_id=fleet["plan_id"]).plan
        assert [team.robot_count for team in plan.itineraries] == (
            [fleet["robot_count"]] * fleet["team_count"])


def test_convert_gives_the_same_graph_again(town_file):
    graph = linecover_json("convert", town_file, "--out", "town.csv.gz")["graph"]
    assert linecover_json("graph", "load", "town.csv.gz")["graph"] == graph


def test_the_stages_work_through_files_and_through_a_server(server, town_file):
    linecover("plan", town_file, *PAPER, "--out", "whole.csv")
    linecover("partition", town_file, *PAPER, "--out", "1.json", "--out", "1.geojson")
    linecover("tours", town_file, "--from", "1.json", "--out", "2.json")
    linecover("assign", town_file, "--from", "2.json", "--out", "files.csv")

    at = ["--server", server.address]
    regions = linecover_json("partition", town_file, *PAPER, *at)
    tours = linecover_json("tours", regions["id"], *at)
    linecover("assign", tours["id"], *at, "--out", "stored.csv")
    assert read_rows("whole.csv") == read_rows("files.csv") == read_rows("stored.csv")


def test_graphs_and_plans_are_managed_on_a_server():
    with Server() as server:
        at = ["--server", server.address]
        graph = linecover_json("graph", "load", "line.csv", *at)["graph"]
        assert linecover_json("graph", "get", graph["id"], *at) == graph
        assert linecover("graph", "list", *at).stdout == (
            f"{graph['id']}  2 edges, 200 m, 1 component\n")
        plan = linecover_json("plan", graph["id"], "--teams", 1, "--robots", 2, "--depot", 2, *at)
        assert linecover_json("get", plan["id"], *at) == plan

        rest = linecover_json("replan", plan["id"], "--done", "a", "--team", "1:lost=1,position=3",
                              "--time-limit", 0, *at)
        assert [(team["robot_count"], team["base"]) for team in rest["itineraries"]] == [
            (1, {"vertex_id": "3"})]
        assert linecover_json("export", rest["id"], "--out", "rest.csv", *at) == {
            "files": ["rest.csv"]}
        assert covered_in("rest.csv") == ["b"]
        assert tour_lengths(linecover_json("replan", plan["id"], "--elapsed", "1h", *at)) == []
        assert "b: " in linecover("replan", plan["id"], "--closed-edges", "b", *at).stderr

        assert linecover_json("delete", plan["id"], *at) == {"deleted": plan["id"]}
        assert "no plan" in linecover("get", plan["id"], *at, code=1).stderr
        linecover("graph", "delete", graph["id"], *at)
        assert linecover_json("graph", "list", *at)["graphs"] == []


def test_a_graph_is_found_by_its_preloaded_name_unless_a_file_has_it(town_file):
    with Server(f"--preload=town={town_file}", f"--preload=line.csv={town_file}") as server:
        at = ["--server", server.address]
        graph = linecover_json("graph", "get", "town", *at)
        assert linecover_json("plan", "town", "--time-limit", 0, *at)["graph_id"] == graph["id"]
        assert "named line.csv, town" in linecover("graph", "list", *at).stdout
        assert linecover_json("graph", "load", "line.csv", *at)["graph"]["edge_count"] == 2
        assert "no file twon, and the server" in linecover("plan", "twon", *at, code=1).stderr


def test_a_token_comes_from_the_environment():
    Path("tokens").write_text("s3cret-of-the-fleet\n")
    with Server("--token-file=tokens") as server:
        command = ["graph", "list", "--server", server.address]
        linecover(*command, env={**os.environ, "LINECOVER_TOKEN": "s3cret-of-the-fleet"})
        said = linecover(*command, env={**os.environ, "LINECOVER_TOKEN": "guess"}, code=4).stderr
    assert "$LINECOVER_TOKEN" in said and "guess" not in said


def test_the_private_server_stores_nothing():
    environment = {**os.environ, "LINECOVER_STORE": "store", "HOME": os.getcwd()}
    linecover("plan", "line.csv", env=environment)
    assert os.listdir() == ["line.csv"]


def test_the_death_of_the_private_server_is_told(city_file):
    with subprocess.Popen([BIN / "linecover", "plan", city_file, "--time-limit", "1h"],
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as command:
        try:
            assert command.stdout.readline().startswith("Map")
            child = Path(f"/proc/{command.pid}/task/{command.pid}/children").read_text()
            os.kill(int(child), signal.SIGKILL)
            assert command.wait(PATIENCE_S) == 1
        finally:
            command.kill()
        assert "linecoverd was killed by signal 9" in command.stderr.read()


def test_the_private_server_dies_with_a_killed_command_and_leaves_no_file(city_file, monkeypatch):
    os.mkdir("scratch")
    monkeypatch.setenv("TMPDIR", "/proc/self/cwd/scratch")  # Short enough for a socket.
    with subprocess.Popen([BIN / "linecover", "plan", city_file, "--time-limit", "1h"],
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as command:
        try:
            assert command.stdout.readline().startswith(b"Map")
        finally:
            command.kill()
        # The server shares this pipe, so the pipe ends only when the server has.
        assert select.select([command.stderr], [], [], PATIENCE_S)[0]
        assert command.stderr.read() == b""
    assert os.listdir("scratch") == []


def test_a_wind_sets_the_ground_speed_and_holds_in_a_replan(server, tmp_path):
    (tmp_path / "line.csv").write_text("source,target,source_x,source_y,target_x,target_y\n"
                                       "1,2,0,0,800,0\n")
    flags = ["plan", tmp_path / "line.csv", "--server", server.address,
             *"--drones --teams 1 --robots 1 --base 1 --depot 1 --speed 5 --travel-speed 13 "
              "--work-budget 1000".split()]
    plan = linecover_json(*flags, "--wind", "3@270")
    assert plan["metrics"]["mission_time_s"] == pytest.approx(800 / 8 + 800 / 10, abs=1e-3)
    rest = linecover_json("replan", plan["id"], "--server", server.address, "--elapsed", 50)
    assert rest["metrics"]["mission_time_s"] == pytest.approx(130, abs=1e-3)
    assert "--wind (fleet.wind.speed_mps)" in linecover(*flags, "--wind", "5@0", code=1).stderr
    assert "M/S@DEGREES" in linecover(*flags, "--wind", "5", code=2).stderr
