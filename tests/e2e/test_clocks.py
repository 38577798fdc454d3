"""Replicas whose own clocks are wrong, by way of libfaketime."""

import time
from pathlib import Path

import pytest

from harness import ENDLESS, Server, edge, eventually, state_pb

DAY_S = 86_400
SKEW = "linecover_clock_skew_seconds"
SWEEPS = 'linecover_store_operation_seconds_count{operation="sweep"}'


def with_clock(*settings):
    """A launcher. Only the time of day is wrong, as on a real machine."""
    library = next(Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1"), None)
    if library is None:
        pytest.skip("faketime is not installed; make test installs it")
    return ["env", f"LD_PRELOAD={library}", "FAKETIME_DONT_FAKE_MONOTONIC=1", "NO_FAKE_STAT=1",
            "FAKETIME_FORCE_MONOTONIC_FIX=0", "ASAN_OPTIONS=verify_asan_link_order=0", *settings]


def await_sweep(server):
    # Each round is two operations.
    before = server.metrics()[SWEEPS]
    eventually(lambda: server.metrics()[SWEEPS] >= before + 3)


def lasting_plan(server):
    plan = server.plan(server.LoadGraph(edges=[edge("a", 1, 2)]).graph.id)
    server.ExtendPlan(plan_id=plan.id, ttl_s=DAY_S)
    return plan.id


def test_replicas_eight_days_ahead_and_behind_lose_no_plan_and_run_no_job_twice(store, city_file):
    # A short life, for frequent sweeps.
    flags = ["--store", store.location, "--threads=1", "--plan-ttl=19s", "--job-lease=20s"]
    with Server(*flags, launcher=with_clock("FAKETIME=-8d")) as behind:
        plans = [lasting_plan(behind)]
        job = behind.StartMission(graph_id=behind.load(city_file), options=ENDLESS).status.id
        eventually(lambda: behind.GetPlanStatus(plan_id=job).status.has_plan)
        with Server(*flags, launcher=with_clock("FAKETIME=+8d")) as ahead:
            plans.append(lasting_plan(ahead))
            for server, days in ((ahead, 8), (behind, -8)):
                await_sweep(server)
                assert server.metrics()[SKEW] == pytest.approx(days * DAY_S, abs=60)
            for server in (ahead, behind):
                assert {plan.id for plan in server.ListPlans().plans} == {*plans, job}
                for plan_id in plans:
                    assert server.GetPlan(plan_id=plan_id).plan.expire_time.seconds == \
                        pytest.approx(time.time() + DAY_S, abs=3600)
            ahead.CancelPlan(plan_id=job)
            status = ahead.WaitPlan(plan_id=job).status
            assert (status.state, status.attempt_count) == (state_pb.PLAN_STATE_CANCELLED, 1)


def test_a_clock_that_jumps_under_a_server_loses_no_plan(store, tmp_path):
    offset = tmp_path / "offset"
    offset.write_text("+0d\n")
    launcher = with_clock(f"FAKETIME_TIMESTAMP_FILE={offset}", "FAKETIME_CACHE_DURATION=1")
    with Server("--store", store.location, "--plan-ttl=19s", launcher=launcher) as server:
        plan_id = lasting_plan(server)
        (tmp_path / "next").write_text("+8d\n")
        (tmp_path / "next").replace(offset)
        eventually(lambda: server.metrics()[SKEW] > 7 * DAY_S)
        await_sweep(server)
        assert server.GetPlan(plan_id=plan_id).plan.id == plan_id


def test_a_directory_whose_clock_has_leapt_since_its_last_use_is_not_swept(tmp_path):
    with Server("--store", tmp_path, "--plan-ttl=2s") as server:
        graph_id = server.LoadGraph(edges=[edge("a", 1, 2)]).graph.id
        server.kill()
    (tmp_path / "graphs" / graph_id).unlink()  # Any sweep would now remove its network.
    (tmp_path / "clock").write_text(f"{int(time.time() - 8 * DAY_S) * 10**6:020}\n")
    for _ in range(2):  # A restart does not end the doubt.
        with Server("--store", tmp_path, "--plan-ttl=2s") as server:
            eventually(lambda: "nothing is removed for an hour" in server.read_log())
            assert (tmp_path / "networks" / graph_id).exists()
    (tmp_path / "clock").unlink()
    with Server("--store", tmp_path):
        eventually(lambda: not (tmp_path / "networks" / graph_id).exists())
