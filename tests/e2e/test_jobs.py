"""Plans that outlive their call, and their replica."""

import os
import random
import signal
import time
from collections import Counter
from contextlib import ExitStack

import pytest
from grpc import StatusCode

from harness import (ENDLESS, QUICK, Server, covered_by, edge, eventually, faulty_fields, linecover,
                     linecover_json, plan_pb, read_rows, refusal, state_pb)
from postgres import free_port
from stores import DirectoryStore

import linecover as library  # Only after harness, which puts it on the path.
from linecover import v1

# More for a soak.
JOBS = int(os.environ.get("LINECOVER_JOBS", 24))


def replica(store, *flags):
    return Server("--store", store.location, "--threads=1", "--job-lease=1s", *flags)


def status(server, plan_id):
    return server.GetPlanStatus(plan_id=plan_id).status


def searching(server, graph_id):
    """The id of an endless job, once it has saved a plan."""
    plan_id = server.StartMission(graph_id=graph_id, options=ENDLESS).status.id
    eventually(lambda: status(server, plan_id).has_plan)
    return plan_id


def test_a_job_gives_the_plan_that_the_call_would(server, town):
    started = server.StartMission(graph_id=town, options=QUICK, labels={"day": "1"}).status
    assert (started.state, started.done) == (state_pb.PLAN_STATE_QUEUED, False)
    seen = [reply.status for reply in server.WatchPlan(plan_id=started.id)]
    assert [each.done for each in seen] == [False] * (len(seen) - 1) + [True]
    assert seen[-1] == server.WaitPlan(plan_id=started.id).status
    plan = server.GetPlan(plan_id=started.id, view="PLAN_VIEW_FULL").plan
    assert plan.regions == server.plan(town).regions and plan.labels == {"day": "1"}
    assert seen[-1].best.mission_time_s == plan.metrics.mission_time_s

    situation = {"elapsed_s": 600}
    job = server.StartReplan(plan_id=plan.id, situation=situation, options=QUICK).status
    assert server.WaitPlan(plan_id=job.id).status.parent_plan_id == plan.id
    direct = server.ReplanMission(plan_id=plan.id, situation=situation, options=QUICK).plan
    assert server.GetPlan(plan_id=job.id).plan.itineraries == direct.itineraries


def test_a_start_refuses_what_it_can_see_and_a_job_fails_with_the_rest(server, town):
    assert faulty_fields(server.StartMission, graph_id=town, fleet={"range_m": -1},
                         options={"method": 99}) == ["options.method", "fleet.range_m"]
    assert faulty_fields(server.WaitPlan, plan_id="p", timeout_s=float("nan")) == ["timeout_s"]
    apart = server.LoadGraph(edges=[edge("a", 1, 2), edge("b", 3, 4)]).graph.id
    job = server.StartMission(graph_id=apart, options={"max_skipped_fraction": 0}).status
    failed = server.WaitPlan(plan_id=job.id).status
    assert (failed.state, failed.error.code) == (state_pb.PLAN_STATE_FAILED, 9)
    assert failed.error.message in refusal(server.GetPlan, plan_id=job.id).details()
    assert "skip" in linecover("wait", job.id, "--server", server.address, code=1).stderr


def test_any_replica_reads_the_best_so_far_and_cancels(store, city_file):
    with replica(store) as server:
        graph_id = server.load(city_file)
        running = searching(server, graph_id)
        queued = server.StartMission(graph_id=graph_id).status.id
        assert "no plan yet" in refusal(server.GetPlan, plan_id=queued).details()
        assert not server.WaitPlan(plan_id=queued, timeout_s=0.1).status.done
        assert not server.WaitPlan(plan_id=queued, timeout=2).status.done
        cancelled = server.CancelPlan(plan_id=queued).status
        assert (cancelled.state, cancelled.has_plan) == (state_pb.PLAN_STATE_CANCELLED, False)
        with replica(store) as other:
            best = other.GetPlan(plan_id=running).plan
            assert best.provisional and b",cover," in other.export(running, "EXPORT_FORMAT_CSV")
            for call in (other.ReplanMission, other.ExtendPlan):
                assert refusal(call, plan_id=running).code() == StatusCode.FAILED_PRECONDITION
            assert other.CancelPlan(plan_id=running).status.cancel_requested
            assert other.WaitPlan(plan_id=running).status.state == state_pb.PLAN_STATE_CANCELLED
            kept = other.GetPlan(plan_id=running).plan
        assert not kept.provisional and kept.stop_reason == plan_pb.STOP_REASON_INTERRUPTED
        assert kept.metrics.mission_time_s <= best.metrics.mission_time_s

        deleted = searching(server, graph_id)
        server.DeletePlan(plan_id=deleted)
        eventually(lambda: server.metrics()["linecover_jobs_running"] == 0)
        assert refusal(server.GetPlanStatus, plan_id=deleted).code() == StatusCode.NOT_FOUND
        assert store.ids("plan") == {running} and not store.ids("job")


def test_a_job_goes_on_from_its_best_plan_after_a_kill_and_after_a_drain(store, city_file):
    with replica(store) as server:
        graph_id = server.load(city_file)
        plan_id = searching(server, graph_id)
        first = status(server, plan_id).best.mission_time_s
        eventually(lambda: status(server, plan_id).best.mission_time_s < first)
        saved = status(server, plan_id).best.mission_time_s
        server.DeleteGraph(graph_id=graph_id)
        server.kill()
    with replica(store) as server:
        eventually(lambda: status(server, plan_id).attempt_count == 2)
        server.stop()
        assert '"outcome":"returned"' in server.read_log()
    with replica(store) as server:
        eventually(lambda: status(server, plan_id).attempt_count == 3)
        server.CancelPlan(plan_id=plan_id)
        assert server.WaitPlan(plan_id=plan_id).status.best.mission_time_s <= saved


@pytest.mark.parametrize("kind", ["days", "drops", "priorities", "distance", "re-plan"])
def test_every_kind_of_search_saves_a_whole_plan_and_is_taken_over(tmp_path, city_file, kind):
    store = DirectoryStore(tmp_path)
    rows = read_rows(city_file)
    request = {"options": ENDLESS, **{
        "days": {"fleet": {"shift_s": 14_400}},
        "drops": {"fleet": {"drop_and_collect": True, "charge_time_s": 3600}},
        "priorities": {"scope": {"priorities": [{"edge_ids": [row["id"] for row in rows[:99]]}]}},
        "distance": {"options": {**ENDLESS, "objective": "OBJECTIVE_TOTAL_DISTANCE"}},
        "re-plan": {"situation": {"elapsed_s": 0, "robots": [
            {"team": 1, "robot": 1, "lost": True}]}}}[kind]}
    with replica(store) as server:
        graph_id = server.load(city_file)
        plan_id = (server.StartReplan(plan_id=server.plan(graph_id).id, **request)
                   if kind == "re-plan"
                   else server.StartMission(graph_id=graph_id, **request)).status.id
        eventually(lambda: status(server, plan_id).has_plan)
        saved = server.GetPlan(plan_id=plan_id, view="PLAN_VIEW_FULL").plan
        server.kill()
    with replica(store) as server:
        eventually(lambda: status(server, plan_id).attempt_count == 2)
        server.CancelPlan(plan_id=plan_id)
        assert server.WaitPlan(plan_id=plan_id).status.state == state_pb.PLAN_STATE_CANCELLED
        for plan in (saved, server.GetPlan(plan_id=plan_id, view="PLAN_VIEW_FULL").plan):
            assert covered_by(plan) == Counter(row["id"] for row in rows)
            assert plan.itineraries[0].HasField("start") == (kind == "re-plan")


def test_the_python_client_follows_extends_and_cancels(server, town, city_file):
    with library.Client(server.address) as client:
        job = client.start_mission(town, options=v1.PlanOptions(**QUICK), labels={"a": "b"})
        assert client.wait_plan(job.id) == client.get_plan_status(job.id)
        rest = client.start_replan(job.id, v1.Situation(), options=v1.PlanOptions(**QUICK))
        seen = []
        assert client.watch_plan(rest.id, seen.append) == seen[-1] and seen[-1].has_plan
        assert client.extend_plan(job.id, 1e9).expire_time.seconds > time.time() + 1e9 - 600
        endless = client.start_mission(server.load(city_file), options=v1.PlanOptions(**ENDLESS))
        assert client.cancel_plan(endless.id).cancel_requested
        assert client.wait_plan(endless.id).state == v1.PLAN_STATE_CANCELLED


def test_a_replica_that_wakes_after_its_lease_has_gone_lets_go(store, city_file):
    with replica(store) as sleeper:
        plan_id = searching(sleeper, sleeper.load(city_file))
        with replica(store) as other:
            # Between two renewals, when it holds no lock.
            while status(sleeper, plan_id).attempt_count == 1:
                sleeper.process.send_signal(signal.SIGSTOP)
                time.sleep(2)
                sleeper.process.send_signal(signal.SIGCONT)
            eventually(lambda: '"outcome":"lost"' in sleeper.read_log())
            other.DeletePlan(plan_id=plan_id)


def test_a_job_that_keeps_losing_its_replica_fails_and_says_why(store, city_file):
    with replica(store) as server:
        plan_id = searching(server, server.load(city_file))
        server.kill()
    for attempt in range(2, 6):
        with replica(store) as server:
            eventually(lambda: status(server, plan_id).attempt_count == attempt)
            server.kill()
    with replica(store) as server:
        failed = server.WaitPlan(plan_id=plan_id).status
        assert failed.state == state_pb.PLAN_STATE_FAILED and "5 replicas" in failed.error.message
        assert not server.GetPlan(plan_id=plan_id).plan.provisional


def test_every_job_ends_with_one_valid_plan_while_replicas_are_killed(store, town_file):
    dice = random.Random(1)
    count = 1 if hasattr(store, "path") else 3
    addresses = [f"127.0.0.1:{free_port()}" for _ in range(count)]
    required = Counter(row["id"] for row in read_rows(town_file))
    with ExitStack() as stack, library.Client(",".join(addresses)) as client:
        def start(address):
            return stack.enter_context(replica(store, "--listen", address))

        replicas = [start(address) for address in addresses]
        graph_id = client.upload_graph(town_file).graph.id
        options = v1.PlanOptions(time_limit_s=0.1 * count)
        ids = {client.start_mission(graph_id, options=options).id for _ in range(JOBS)}
        while next(client.list_plans(state=v1.PLAN_STATE_QUEUED), None):
            time.sleep(dice.uniform(0.5, 2))
            index = dice.randrange(count)
            replicas[index].kill()
            replicas[index] = start(addresses[index])
        ends = [client.watch_plan(plan_id) for plan_id in ids]
        assert {end.state for end in ends} == {v1.PLAN_STATE_SUCCEEDED}
        assert store.ids("plan") == ids == {plan.id for plan in client.list_plans()}
        for plan_id in ids:
            assert covered_by(client.get_plan(plan_id, view=v1.PLAN_VIEW_FULL)) == required


def test_the_command_detaches_waits_lists_and_cancels(town_file, city_file, tmp_path):
    with Server("--threads=1") as server:
        def run(*arguments):
            return linecover_json(*arguments, "--server", server.address)

        flags = ("plan", town_file, "--detach", "--work-budget", 2000, "--label", "note=a=b",
                 "--request-id", "order 17")
        plan_id = run(*flags)["plan_id"]
        assert run(*flags)["plan_id"] == plan_id
        assert run("wait", plan_id, "--out", tmp_path / "steps.csv")["labels"] == {"note": "a=b"}
        assert read_rows(tmp_path / "steps.csv")
        rest = run("replan", plan_id, "--elapsed", "10m", "--work-budget", 0, "--detach")["plan_id"]
        assert run("wait", rest)["parent_plan_id"] == plan_id
        endless = run("plan", city_file, "--detach", "--time-limit", "1h")["plan_id"]
        eventually(lambda: status(server, endless).has_plan)
        assert run("cancel", endless)["status"]["state"] == "PLAN_STATE_CANCELLED"
        assert run("wait", endless)["stop_reason"] == "STOP_REASON_INTERRUPTED"
        for filters, ids in [((), [endless, rest, plan_id]), (("--label", "note=a=b"), [plan_id]),
                             (("--state", "cancelled"), [endless]), (("--parent", plan_id), [rest]),
                             (("--limit", 1, "--since", "1h"), [endless]),
                             (("--before", "2020-01-01T00:00:00+01:00"), [])]:
            assert [plan["id"] for plan in run("list", *filters)["plans"]] == ids
        assert "succeeded" in linecover("list", "--server", server.address).stdout
        assert run("extend", plan_id, "--ttl", "87600h")["status"]["expire_time"] > "2035"
        for more in ((), ("--server", server.address, "--out", tmp_path / "x.csv")):
            assert "--detach" in linecover("plan", town_file, "--detach", *more, code=2).stderr
