"""linecoverd as a process: flags, reflection, health, metrics, deadlines and signals."""

import json
import subprocess

import pytest
from grpc import StatusCode

from harness import (BIN, ENDLESS, PATIENCE_S, ROOT, SERVICE, Server, edge, pb, plan_pb, refusal)


def buf_curl(server, method, *arguments):
    buf = ROOT / "node_modules" / ".bin" / "buf"
    if not buf.exists():
        pytest.skip("buf is not installed; make test installs it")
    return subprocess.run(
        [buf, "curl", "--protocol", "grpc", "--http2-prior-knowledge", *arguments,
         f"http://{server.address}/{method}".rstrip("/")],
        capture_output=True, text=True, check=True, timeout=PATIENCE_S).stdout


def test_reflection_alone_is_enough_to_plan(server):
    def call(method, **request):
        return json.loads(buf_curl(server, method, "-d", json.dumps(request)))

    methods = {f"{SERVICE}/{method.name}"
               for method in pb.DESCRIPTOR.services_by_name["PlannerService"].methods}
    assert methods | {"grpc.health.v1.Health/Check"} <= set(
        buf_curl(server, "", "--list-methods").split())
    for service in ("", SERVICE):
        assert call("grpc.health.v1.Health/Check", service=service) == {"status": "SERVING"}
    graph = call(f"{SERVICE}/LoadGraph", edges=[edge("a", 1, 2)])["graph"]
    plan = call(f"{SERVICE}/PlanMission", graph_id=graph["id"])["plan"]
    assert plan["metrics"]["totalDistanceM"] == 200


def test_metrics_and_the_log_tell_of_each_call():
    with Server("--threads=3", "--max_plans=1") as server:
        graph_id = server.LoadGraph(edges=[edge("a", 1, 2)]).graph.id
        dropped, _ = server.plan(graph_id), server.plan(graph_id)
        assert refusal(server.GetPlan, plan_id=dropped.id).code() == StatusCode.NOT_FOUND
        refusal(server.GetGraph, graph_id="x\nforged {} line")
        metrics = server.metrics()
        handled = ('grpc_server_handled_total{{grpc_code="{}",grpc_method="{}",'
                   f'grpc_service="{SERVICE}"}}}}')
        assert metrics[handled.format("OK", "PlanMission")] == 2
        assert metrics[handled.format("NotFound", "GetPlan")] == 1
        assert metrics['linecover_stage_seconds_count{stage="validate"}'] == 2
        assert metrics["linecover_workers"] == 3
        assert metrics["linecover_graphs"] == metrics["linecover_plans"] == 1
        assert "GetGraph NOT_FOUND" in server.read_log()
        assert "x\\nforged {} line" in server.read_log()


def test_it_serves_on_a_unix_socket(tmp_path):
    with Server("--listen", f"unix:{tmp_path}/socket", "--metrics-listen", "") as server:
        assert (server.address, server.metrics_address) == (f"unix:{tmp_path}/socket", "")
        assert not server.ListGraphs().graphs


def test_it_refuses_to_start_with_a_taken_port_or_a_bad_flag(server):
    for flag, value, cause in [("--listen", server.address, "cannot listen"),
                               ("--metrics-listen", server.metrics_address, "cannot serve metrics"),
                               ("--listen", "127.0.0.1", "HOST:PORT"),
                               ("--threads", "-1", "--threads"),
                               ("--log-level", "loud", "--log-level"),
                               ("--no-such-flag", "1", "Unknown command line flag")]:
        done = subprocess.run(
            [BIN / "linecoverd", "--listen=127.0.0.1:0", "--metrics-listen=", f"{flag}={value}"],
            capture_output=True, text=True, timeout=PATIENCE_S)
        assert (done.returncode, done.stdout) == (1, "")
        assert cause in done.stderr


def test_a_cancelled_search_frees_its_worker_and_stores_nothing(city_file):
    with Server("--threads", "1") as server:
        graph_id = server.load(city_file)
        search = server.StreamMission(graph_id=graph_id, options=ENDLESS)
        assert next(search).HasField("progress")
        # The only worker is busy: short calls are answered, and long ones wait.
        assert server.GetGraph(graph_id=graph_id).graph.id == graph_id
        assert refusal(server.PlanMission, graph_id=graph_id, timeout=0.2
                       ).code() == StatusCode.DEADLINE_EXCEEDED
        search.cancel()
        server.LoadGraph(edges=[edge("a", 1, 2)])
        assert server.metrics()["linecover_plans"] == 0


def test_a_deadline_ends_the_search_with_its_best_plan(server, city_file):
    plan = server.PlanMission(graph_id=server.load(city_file), options=ENDLESS, timeout=5).plan
    assert plan.stage == plan_pb.STAGE_COMPLETE


def test_sigterm_lets_a_search_return_its_best_plan(city_file):
    with Server() as server:
        search = server.StreamMission(graph_id=server.load(city_file), options=ENDLESS)
        assert next(search).HasField("progress")
        server.process.terminate()
        assert list(search)[-1].plan.stop_reason == plan_pb.STOP_REASON_INTERRUPTED
        assert server.process.wait(PATIENCE_S) == 0
