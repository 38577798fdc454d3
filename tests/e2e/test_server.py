"""linecoverd as a process: flags, reflection, health, metrics, deadlines and signals."""

import json
import re
import socket
import subprocess

import grpc
import pytest
from grpc import StatusCode

from harness import (BIN, ENDLESS, METHODS, NO_PROXY, PATIENCE_S, ROOT, SERVICE, Caller, Server,
                     edge, eventually, failure_to_start, plan_pb, refusal)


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

    methods = {f"{SERVICE}/{method}" for method in METHODS}
    assert methods | {"grpc.health.v1.Health/Check"} <= set(
        buf_curl(server, "", "--list-methods").split())
    for service in ("", SERVICE):
        assert call("grpc.health.v1.Health/Check", service=service) == {"status": "SERVING"}
    graph = call(f"{SERVICE}/LoadGraph", edges=[edge("a", 1, 2)])["graph"]
    plan = call(f"{SERVICE}/PlanMission", graph_id=graph["id"])["plan"]
    assert plan["metrics"]["totalDistanceM"] == 200


def test_metrics_and_the_log_tell_of_each_call():
    with Server("--threads=3") as server:
        series = set(server.metrics())
        graph_id = server.LoadGraph(edges=[edge("a", 1, 2)]).graph.id
        plan, _ = server.plan(graph_id), server.plan(graph_id)
        forged = 'x\n{"level": "error"} {}'
        named = Caller(server.channel, [("x-request-id", "order-17")])
        assert ("x-request-id", "order-17") in refusal(
            named.GetGraph, graph_id=forged).trailing_metadata()

        metrics = server.metrics()
        assert set(metrics) == series
        handled = ('grpc_server_handled_total{{grpc_code="{}",grpc_method="{}",'
                   f'grpc_service="{SERVICE}",grpc_type="unary"}}}}')
        assert metrics[handled.format("OK", "PlanMission")] == 2
        assert metrics[handled.format("NotFound", "GetGraph")] == 1
        assert metrics['linecover_stage_seconds_count{stage="validate"}'] == 2
        assert metrics['linecover_workers{lane="long"}'] == 3
        assert metrics['linecover_cache_hits_total{kind="graph"}'] == 2
        assert metrics["linecover_ready"] == metrics["linecover_store_up"] == 1

        calls = [entry for entry in server.log_entries() if entry["message"] == "call"]
        assert [(call["method"], call["code"]) for call in calls] == [
            ("LoadGraph", "OK"), ("PlanMission", "OK"), ("PlanMission", "OK"),
            ("GetGraph", "NOT_FOUND")]
        assert (calls[1]["graph_id"], calls[1]["plan_id"]) == (graph_id, plan.id)
        assert len({call["request_id"] for call in calls}) == 4
        assert calls[3]["request_id"] == "order-17" and forged in calls[3]["error"]


def test_the_released_flags_stay():
    # A new flag joins this list, and none leaves it.
    released = """cache_mib job_lease listen log_level max_connection_age max_queue max_upload_mib
        memory_mib metrics_listen plan_ttl preload probe_listen quota_graphs quota_jobs
        quota_stored_mib search_processes shutdown_delay shutdown_grace stall_timeout store threads
        tls_cert tls_client_ca tls_key token_file""".split()
    usage = subprocess.run([BIN / "linecoverd", "--help"], capture_output=True, text=True).stdout
    assert set(re.findall(r"^    --(\w+) ", usage, re.MULTILINE)) == set(released)


def test_the_metrics_are_those_that_the_manual_promises():
    with Server("--quota-jobs=north=1") as server:
        eventually(lambda: "linecover_quota_limit" in "".join(server.metrics()))
        metrics = server.metrics()
    manual = (ROOT / "docs" / "operations.md").read_text()
    families = {re.sub(r"(_bucket|_sum|_count)?({.*)?$", "", name, count=1)
                for name in metrics if not name.startswith("exposer_")}
    assert families == set(re.findall(r"`((?:grpc|linecover|process)_\w+)`",
                                      manual.partition("## Metrics")[2].partition("\n## ")[0]))


@pytest.mark.parametrize("version", ["grpc-v1", "grpc-v1alpha"])
def test_reflection_has_both_versions(server, version):
    listed = buf_curl(server, "", "--list-methods", "--reflect-protocol", version).split()
    assert {f"{SERVICE}/{method}" for method in METHODS} <= set(listed)


def test_metrics_are_served_on_ipv6():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        pytest.skip("this machine has no IPv6 loopback")
    with Server("--metrics-listen=[::1]:0") as server:
        assert server.metrics()["linecover_ready"] == 1


def test_a_traceparent_is_continued_into_the_reply_and_the_logs_of_its_call_and_job():
    def returned(traceparent):
        error = refusal(Caller(server.channel, [("traceparent", traceparent)]).GetPlan)
        return dict(error.trailing_metadata())["traceparent"]

    trace, span = "4bf92f3577b34da6a3ce929d0e0e4736", "00f067aa0ba902b7"
    with Server() as server:
        for good in (f"00-{trace}-{span}-01", f"07-{trace}-{span}-09-later"):
            assert re.fullmatch(f"00-{trace}-(?!{span})[0-9a-f]{{16}}-01", returned(good))
        assert returned(f"00-{trace}-{span}-03").endswith("-03")
        for bad in ("", f"ff-{trace}-{span}-01", f"00-{trace}-{'0' * 16}-01", f"00-{trace}-{span}",
                    f"00-{trace}-{span}-01-x", f"00-{trace.upper()}-{span}-01"):
            assert re.fullmatch(f"00-(?!{trace})[0-9a-f]{{32}}-[0-9a-f]{{16}}-00", returned(bad))
        Caller(server.channel, [("traceparent", f"00-{trace}-{span}-01")]).StartMission(
            graph_id=server.LoadGraph(edges=[edge("a", 1, 2)]).graph.id)
        eventually(lambda: [entry["message"] for entry in server.log_entries()
                            if trace in entry.get("traceparent", "")].count("job"))


def test_it_serves_on_a_unix_socket(tmp_path):
    with Server("--listen", f"unix:{tmp_path}/socket", "--metrics-listen", "") as server:
        assert (server.address, server.metrics_address) == (f"unix:{tmp_path}/socket", "")
        assert not server.ListGraphs().graphs


def test_it_refuses_to_start_with_a_taken_port_or_a_bad_flag(server):
    for flag, value, cause in [("--listen", server.address, "cannot listen"),
                               ("--metrics-listen", server.metrics_address, "cannot serve metrics"),
                               ("--listen", "127.0.0.1", "HOST:PORT"),
                               ("--threads", "-1", "--threads"),
                               ("--probe-listen", server.address, "cannot listen"),
                               ("--memory-mib", "50", "leaves nothing for calls"),
                               ("--plan-ttl", "0", "--plan-ttl"),
                               ("--preload", "../x=map.csv", "NAME=FILE"),
                               ("--preload", "x=no-such-map.csv", "--preload x: cannot open"),
                               ("--store", "/dev/null/store", "/dev/null/store"),
                               ("--log-level", "loud", "--log-level"),
                               ("--no-such-flag", "1", "Unknown command line flag")]:
        assert cause in failure_to_start(f"{flag}={value}")


def test_a_search_that_is_cancelled_stores_its_best_plan_only_if_asked(server, city_file):
    ids = []
    for keep in (False, True):
        search = server.StreamMission(graph_id=server.load(city_file), options=ENDLESS,
                                      keep_best_on_cancel=keep)
        ids.append(next(search).progress.plan_id)
        search.cancel()
        eventually(lambda: server.metrics()['linecover_workers_busy{lane="long"}'] == 0)
    assert refusal(server.GetPlan, plan_id=ids[0]).code() == StatusCode.NOT_FOUND
    assert server.GetPlan(plan_id=ids[1]).plan.stop_reason == plan_pb.STOP_REASON_INTERRUPTED


def test_a_deadline_ends_the_search_with_its_best_plan(server, city_file):
    plan = server.PlanMission(graph_id=server.load(city_file), options=ENDLESS, timeout=5).plan
    assert plan.stage == plan_pb.STAGE_COMPLETE


def test_sigterm_ends_readiness_then_has_searches_return_their_best_plans(city_file, tmp_path):
    flags = ["--store", tmp_path, "--threads=1", "--probe-listen=127.0.0.1:0"]
    with Server(*flags) as server:
        graph_id = server.load(city_file)
        search = server.StreamMission(graph_id=graph_id, options=ENDLESS)
        assert next(search).HasField("progress")
        waiting = server.StreamMission(graph_id=graph_id, options=ENDLESS)
        eventually(lambda: server.metrics()['linecover_calls_queued{lane="long"}'] == 1)
        watch = server.channel.unary_stream("/grpc.health.v1.Health/Watch")(b"")
        assert next(watch) == b"\x08\x01"
        server.process.terminate()
        assert next(watch) == b"\x08\x02"
        plan = list(search)[-1].plan
        assert plan.stop_reason == plan_pb.STOP_REASON_INTERRUPTED
        assert refusal(lambda: waiting).code() == StatusCode.UNAVAILABLE
        assert server.process.wait(PATIENCE_S) == 0
    with Server(*flags) as server:
        assert server.GetPlan(plan_id=plan.id).plan == plan


def test_during_the_shutdown_delay_it_is_alive_and_serves_but_is_not_ready():
    with Server("--shutdown-delay=1h", "--probe-listen=127.0.0.1:0") as server, \
            grpc.insecure_channel(server.probe_address, NO_PROXY) as channel:
        probe = Caller(channel)
        assert probe.health("readiness")
        server.process.terminate()
        eventually(lambda: not probe.health("readiness"))
        assert probe.health("liveness") and not server.health(SERVICE)
        assert server.LoadGraph(edges=[edge("a", 1, 2)]).graph.edge_count == 1
        server.kill()


def test_an_old_connection_is_replaced_without_ending_its_calls(city_file):
    with Server("--max-connection-age=200ms") as server:
        search = server.StreamMission(graph_id=server.load(city_file), options=ENDLESS)
        assert next(search).HasField("progress")

        def peers():
            server.ListGraphs()
            return {entry["peer"] for entry in server.log_entries() if "peer" in entry}

        eventually(lambda: len(peers()) > 3)
        server.process.terminate()
        assert list(search)[-1].plan.stage == plan_pb.STAGE_COMPLETE
