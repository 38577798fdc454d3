"""Each search has a process of its own: what a crash ends, and who waits for whom."""

import os
import select
import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from grpc import StatusCode

from harness import ENDLESS, QUICK, Server, callers, edge, eventually, linecover, state_pb

CRASHES = "linecover_search_crashes_total"


def tiny(caller):
    return caller.plan(caller.LoadGraph(edges=[edge("a", 1, 2)]).graph.id)


def priorities(pid):
    return {os.getpriority(os.PRIO_PROCESS, int(task.name))
            for task in Path(f"/proc/{pid}/task").iterdir()}


def test_a_search_that_aborts_fails_alone_and_is_not_tried_again(city_file, town_file):
    with Server("--threads=4") as server, ThreadPoolExecutor(21) as pool:
        city, town = server.load(city_file), server.load(town_file)
        command = pool.submit(linecover, "plan", city, "--server", server.address,
                              "--time-limit", "1h", code=1)
        (doomed,) = eventually(server.search_processes)
        survivor = server.StreamMission(graph_id=city, options=ENDLESS)
        next(survivor)
        others = [pool.submit(server.plan, town, {**QUICK, "seed": seed}) for seed in range(20)]
        os.kill(doomed, signal.SIGABRT)
        assert "the search crashed: its process died of SIGABRT" in command.result().stderr
        assert all(other.result().regions for other in others)
        assert survivor.is_active() and server.health()
        survivor.cancel()
        assert [entry["code"] for entry in server.log_entries()
                if "crashed" in entry.get("error", "")] == ["INTERNAL"]
        assert server.metrics()[CRASHES] == 1
        eventually(lambda: server.metrics()["linecover_memory_reserved_bytes"] == 0)


@pytest.mark.parametrize("cause", [signal.SIGABRT, signal.SIGKILL])
def test_a_job_that_crashes_fails_once_and_keeps_its_best_plan(cause, city_file):
    with Server() as server:
        job = server.StartMission(graph_id=server.load(city_file), options=ENDLESS).status.id
        eventually(lambda: server.GetPlanStatus(plan_id=job).status.has_plan)
        os.kill(*server.search_processes(), cause)
        status = server.WaitPlan(plan_id=job).status
        assert (status.state, status.attempt_count) == (state_pb.PLAN_STATE_FAILED, 1)
        assert status.error.code == StatusCode.INTERNAL.value[0]
        assert cause.name in status.error.message
        assert server.GetPlan(plan_id=job).plan.regions and server.metrics()[CRASHES] == 1


def test_a_process_is_kept_for_its_graph_and_ends_with_its_server(town_file):
    with Server() as server:
        town = server.load(town_file)
        plan = server.plan(town)
        (kept,) = server.search_processes()
        server.ReplanMission(plan_id=plan.id, options=QUICK, situation={"elapsed_s": 60})
        assert server.plan(town).metrics == plan.metrics and server.search_processes() == {kept}

        # One that dies while it is idle harms nobody.
        os.kill(kept, signal.SIGKILL)
        eventually(lambda: not Path(f"/proc/{kept}/cmdline").read_text()
                   and len(list(Path(f"/proc/{kept}/task").iterdir())) == 1)
        assert server.plan(town).metrics == plan.metrics and server.metrics()[CRASHES] == 0

        for number in range(40):
            server.plan(server.LoadGraph(edges=[edge("a", 1, 2, 10 + number)]).graph.id)
        idle = [os.pidfd_open(pid) for pid in server.search_processes()]
        assert len(idle) == server.metrics()["linecover_search_processes"] <= \
            max(8, 2 * server.metrics()['linecover_workers{lane="long"}'])
        server.kill()
        eventually(lambda: len(select.select(idle, [], [], 0)[0]) == len(idle))


def test_a_plan_is_the_same_in_a_process_as_in_the_server(town_file):
    def outcome(flag):
        with Server(flag) as server:
            # The range cuts some lines, which gives the plan a network of its own.
            plan = server.plan(server.load(town_file), fleet={
                "travel": "TRAVEL_STRAIGHT", "range_m": 400, "charge_time_s": 600})
            rest = server.ReplanMission(plan_id=plan.id, options=QUICK, view="PLAN_VIEW_FULL",
                                        situation={"elapsed_s": 900}).plan
            return [(each.metrics, each.regions, each.itineraries, each.done)
                    for each in (plan, rest)], len(server.search_processes())

    inside, outside = outcome("--search-processes=false"), outcome("--search-processes=true")
    assert inside[0] == outside[0] and inside[1] == 0 < outside[1]


def test_a_plan_does_not_depend_on_what_its_server_has_planned_before(town_file):
    requests = [{"fleet": {"team_count": teams}, "options": {"work_budget": budget, "seed": seed}}
                for teams, budget, seed in [(2, 200_000, 1), (2, 300_000, 1), (3, 200_000, 1),
                                            (2, 200_000, 2), (2, 10, 1)]]

    def metrics(order):
        with Server() as server:
            town = server.load(town_file)
            return [server.PlanMission(graph_id=town, **request).plan.metrics for request in order]
    forward = metrics(requests)
    assert forward == metrics(requests[::-1])[::-1]
    assert len({each.mission_time_s for each in forward}) == len(requests)


def test_a_search_that_ignores_its_cancellation_is_killed(city_file):
    with Server() as server:
        search = server.StreamMission(graph_id=server.load(city_file), options=ENDLESS)
        next(search)
        os.kill(*server.search_processes(), signal.SIGSTOP)
        search.cancel()
        eventually(lambda: not server.search_processes())
        assert server.metrics()[CRASHES] == 0


def test_jobs_on_every_worker_hold_up_no_call_and_give_way_to_it(city_file):
    with Server("--threads=1") as server:
        city = server.load(city_file)
        job = server.StartMission(graph_id=city, options=ENDLESS).status.id
        eventually(lambda: server.GetPlanStatus(plan_id=job).status.has_plan)
        (pid,) = server.search_processes()
        assert priorities(pid) == {os.nice(0)}
        search = server.StreamMission(graph_id=city, options=ENDLESS)
        assert next(search).HasField("progress")
        eventually(lambda: priorities(pid) == {os.nice(0), 19})
        search.cancel()
        assert server.GetPlanStatus(plan_id=job).status.attempt_count == 1


def test_a_call_that_only_looked_brief_keeps_nobody_waiting(tokens, data):
    slow = {"fleet": {"robot_count": 1, "shift_s": 50, "transport_speed_mps": 1000},
            "options": {"work_budget": 11_000_000}}
    with Server(tokens, "--threads=1") as server:
        def busy(lane):
            return server.metrics()[f'linecover_workers_busy{{lane="{lane}"}}']

        north, south = callers(server, "north", "south")
        hog = north.StreamMission(graph_id=north.load(data / "networks" / "portland-central.csv"),
                                  **slow)
        eventually(server.search_processes)
        # Another tenant starts beside it.
        assert tiny(south).regions and (busy("brief"), busy("long")) == (1, 0)
        # Its own tenant gets its place once it has proved to be long.
        assert tiny(north).regions
        eventually(lambda: (busy("brief"), busy("long")) == (0, 1))
        hog.cancel()
