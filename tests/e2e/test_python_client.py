"""The Python client's methods. test_client_faults.py has its retries."""

import gzip
import os
import pickle
import subprocess
import sys
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest
from grpc import StatusCode

from faults import Replica, dead_address
from harness import BIN, ENDLESS, PATIENCE_S, QUICK, ROOT, edge, read_rows
from linecover import Client, Error, Retry, Tls, v1

PACKAGE = ROOT / "clients" / "python"
PAPER = v1.PlanOptions(method=v1.METHOD_BGP_BUP)


@pytest.fixture
def client(server):
    with Client(server.address, timeout_s=PATIENCE_S) as opened:
        yield opened


def covered(steps):
    return sorted(step.edge_id for step in steps if step.action == v1.ACTION_COVER)


def test_a_mission_from_a_file_to_a_file(client, town_file, tmp_path):
    graph = client.upload_graph(town_file).graph
    progress = []
    plan = client.plan_mission(graph.id, fleet=v1.Fleet(team_count=1, robot_count=3),
                               options=v1.PlanOptions(**QUICK), on_progress=progress.append)
    assert [team.robot_count for team in plan.itineraries] == [3]
    assert plan.metrics.mission_time_s <= progress[0].mission_time_s + 1e-6
    assert client.get_plan(plan.id) == plan

    steps = list(client.list_steps(plan.id, page_size=50))
    assert covered(steps) == sorted(row["id"] for row in read_rows(town_file))
    second = list(client.list_steps(plan.id, team=1, robot=2, include_geometry=True))
    assert [step.edge_id for step in second] == [step.edge_id for step in steps if step.robot == 2]
    assert all(len(step.geometry) >= 2 for step in second)

    client.save_plan(plan.id, tmp_path / "steps.CSV.gz")
    table = gzip.decompress((tmp_path / "steps.CSV.gz").read_bytes())
    assert table == client.export_plan(plan.id, v1.EXPORT_FORMAT_CSV)
    assert len(table.splitlines()) == 1 + len(steps)


def test_cues_and_orders(client, town, tmp_path):
    plan = client.plan_mission(town, fleet=v1.Fleet(start_time="2027-01-04T06:00+01:00"),
                               options=PAPER)
    cues = list(client.list_cues(plan.id, region=1, tour=1, page_size=3))
    assert cues[-1].kind == v1.CUE_KIND_END and cues[0].start_time.startswith("2027-01-04T06")
    assert sum(cue.step_count for cue in cues) == len(
        list(client.list_steps(plan.id, region=1, tour=1)))

    orders = v1.OrderOptions(height_m=77)
    client.save_plan(plan.id, tmp_path / "flights.plan.zip", orders=orders)
    with zipfile.ZipFile(tmp_path / "flights.plan.zip") as archive:
        [name] = [name for name in archive.namelist() if name.endswith("_tour-1.1.plan")]
        assert archive.read(name) == client.export_plan(plan.id, v1.EXPORT_FORMAT_QGC_PLAN,
                                                        region=1, tour=1, orders=orders)
    with pytest.raises(Error, match="orders.height_m"):
        client.export_plan("", v1.EXPORT_FORMAT_NAV2, orders=orders, validate_only=True)


def test_the_stages_and_a_replan(client, town):
    whole = client.plan_mission(town, options=PAPER)
    regions = client.partition_graph(town, options=PAPER, view=v1.PLAN_VIEW_FULL)
    assert client.assign_teams(client.plan_tours(regions.id).id).metrics == whole.metrics
    tours = client.plan_tours(graph_id=town, regions=regions.regions, options=PAPER,
                              view=v1.PLAN_VIEW_FULL)
    teams = client.assign_teams(graph_id=town, regions=tours.regions, options=PAPER)
    assert teams.metrics == whole.metrics
    over = v1.Situation(elapsed_s=whole.metrics.mission_time_s)
    assert client.replan_mission(whole.id, over).metrics.tour_count == 0


def test_charges_and_the_fleets_state_have_their_types(client, town):
    plan = client.plan_mission(town, fleet=v1.Fleet(charge_time_s=3600, range_m=2000),
                               options=v1.PlanOptions(work_budget=2000, max_skipped_fraction=0))
    assert any(tour.charging_s > 0 for region in plan.regions for tour in region.tours)
    lost = v1.RobotState(team=2, robot=1, lost_s=30)
    rest = client.replan_mission(plan.id, v1.Situation(elapsed_s=60, robots=[lost]),
                                 options=v1.PlanOptions(time_limit_s=0))
    assert rest.itineraries[1].start.robots[0].status == v1.ROBOT_STATUS_LOST


def test_graphs_are_loaded_listed_exported_and_deleted(client, town, tmp_path):
    islands = [v1.Edge(**edge(name, f"{name}1", f"{name}2", length_m))
               for name, length_m in [("main", 900), ("x", 5), ("y", 6)]]
    graph = client.load_graph(islands).graph
    assert client.get_graph(graph.id) == graph
    assert {graph.id, town} <= {listed.id for listed in client.list_graphs(page_size=1)}
    fleet = v1.Fleet(base=v1.Place(vertex_id="main1"))
    assert client.review_mission(graph.id, fleet=fleet).skipped_length_m == 11
    plan = client.plan_mission(graph.id, fleet=fleet)
    assert [skip.edge_id for skip in client.list_skipped_edges(plan.id, page_size=1)] == ["x", "y"]

    client.save_graph(graph.id, tmp_path / "edges.csv")
    table = client.export_graph(graph.id, v1.EXPORT_FORMAT_CSV)
    assert (tmp_path / "edges.csv").read_bytes() == table
    assert client.upload_graph(v1.File(name="x.csv", content=table)).graph == graph
    for delete, name in [(client.delete_plan, plan.id), (client.delete_graph, graph.id)]:
        delete(name)
        with pytest.raises(Error, match="NOT_FOUND"):
            delete(name)


def test_an_upload_has_sidecars_and_options(client):
    edges = v1.File(name="edges.csv", content=b"id,source,target,far\na,1,2,2\n")
    nodes = v1.File(name="nodes.csv", content=b"id,lon,lat\n1,0,0\n2,0.018,0\n")
    graph = client.upload_graph(
        edges, nodes, options=v1.ImportOptions(length_field="far", length_unit="km")).graph
    assert (graph.frame, graph.length_m) == (v1.FRAME_GEOGRAPHIC, 2000)


def test_an_error_keeps_its_field_faults(client, town):
    with pytest.raises(Error) as caught:
        client.plan_mission(town, fleet=v1.Fleet(speed_mps=0, teams=[v1.Team(range_m=-1)]))
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.code, error.transient) == (StatusCode.INVALID_ARGUMENT, False)
    assert {fault.field for fault in error.faults} == {"fleet.speed_mps", "fleet.teams[0].range_m"}
    assert all(fault.description in error.message for fault in error.faults)


def test_a_failed_save_leaves_the_old_file(client, tmp_path):
    (tmp_path / "plan.json").write_text("old")
    with pytest.raises(Error, match="NOT_FOUND"):
        client.save_plan("p-0", tmp_path / "plan.json")
    with pytest.raises(ValueError, match=".geojson"):
        client.save_plan("p-0", tmp_path / "plan.txt")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_reply_over_the_limit_is_not_asked_for_again(server, town):
    with Replica(server) as replica, Client(replica.address, max_reply_bytes=1000) as client:
        with pytest.raises(Error, match="RESOURCE_EXHAUSTED"):
            client.partition_graph(town, view=v1.PLAN_VIEW_FULL)
        assert len(replica.calls) == 1


@pytest.mark.parametrize("make, cause", [
    (lambda: Client("unix:nobody,"), "empty address"),
    (lambda: Client("unix:nobody", token="a b"), "printable"),
    (lambda: Client("unix:nobody", timeout_s=float("nan")), "timeout_s"),
    (lambda: Client("unix:nobody", tls=Tls(ca_file=__file__)), "not a PEM file"),
    (lambda: Tls(cert_file="x"), "need each other"),
    (lambda: Retry(max_attempts=0), "max_attempts"),
])
def test_a_bad_setting_is_refused_at_once(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


@pytest.mark.parametrize("limit", ["timeout_s", "connect_timeout_s"])
def test_time_limits_end_the_retries(limit):
    with dead_address() as address, Client(address, retry=Retry(max_attempts=10**9),
                                           **{limit: 0.5}) as client:
        with pytest.raises(Error) as caught:
            client.get_graph("g-0")
    assert caught.value.code in (StatusCode.UNAVAILABLE, StatusCode.DEADLINE_EXCEEDED)


@pytest.mark.parametrize("from_the_start", [False, True])
def test_finish_ends_a_search_with_its_best_plan(client, city_file, from_the_start):
    finish, progress = threading.Event(), []
    if from_the_start:
        finish.set()
    plan = client.plan_mission(
        client.upload_graph(city_file).graph.id, options=v1.PlanOptions(**ENDLESS), finish=finish,
        on_progress=lambda best: (progress.append(best), finish.set()))
    assert (plan.id, plan.stop_reason) == (progress[-1].plan_id, v1.STOP_REASON_INTERRUPTED)
    assert plan.metrics.mission_time_s <= progress[0].mission_time_s + 1e-6


def test_a_best_plan_that_is_lost_is_made_again_without_a_search(server, town):
    def never_stores(_, context):
        over = threading.Event()
        context.add_callback(over.set)
        yield v1.StreamMissionResponse(progress={"plan_id": "p-0"}).SerializeToString()
        over.wait(PATIENCE_S)

    finish = threading.Event()
    finish.set()
    with Replica(server, StreamMission=[never_stores]) as lost, Client(lost.address) as client:
        plan = client.plan_mission(town, options=v1.PlanOptions(**ENDLESS), finish=finish,
                                   finish_timeout_s=0.1)
    assert plan.stop_reason == v1.STOP_REASON_NO_SEARCH


def test_threads_share_a_client(client):
    def load(length_m):
        return client.load_graph([v1.Edge(**edge("a", 1, 2, length_m))]).graph.length_m

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(load, range(1, 21))) == list(range(1, 21))


def test_porto_is_uploaded_planned_and_fetched_within_default_limits(client, data, tmp_path):
    # Unpacked, so that it is far beyond one message.
    porto = tmp_path / "porto.csv"
    porto.write_bytes(gzip.decompress((data / "networks" / "porto.csv.gz").read_bytes()))
    assert porto.stat().st_size > 8 << 20
    plan = client.plan_mission(client.upload_graph(porto).graph.id, fleet=v1.Fleet(team_count=20),
                               options=v1.PlanOptions(time_limit_s=0))
    steps = list(client.list_steps(plan.id, include_geometry=True))
    assert covered(steps) == sorted(row["id"] for row in read_rows(porto))
    assert sum(step.length_m for step in steps) == pytest.approx(
        plan.metrics.total_distance_m + plan.metrics.drive_distance_m)
    with pytest.raises(Error, match="RESOURCE_EXHAUSTED"):
        client.get_plan(plan.id, view=v1.PLAN_VIEW_FULL)


@pytest.mark.parametrize("example", [[BIN / "client_example"],
                                     [sys.executable, PACKAGE / "examples" / "plan.py"]],
                         ids=["c++", "python"])
def test_the_examples_plan_a_mission(example, server, town_file, tmp_path):
    done = subprocess.run([*example, server.address, town_file, tmp_path / "steps.csv"],
                          env={**os.environ, "PYTHONPATH": PACKAGE / "src"}, capture_output=True,
                          text=True, timeout=PATIENCE_S)
    assert done.returncode == 0, done.stderr
    count = len(read_rows(town_file))
    assert done.stdout.startswith("best so far") and f"covers {count} edges" in done.stdout
    assert sum(row["action"] == "cover" for row in read_rows(tmp_path / "steps.csv")) == count
