"""The RPCs that make and read plans."""

from collections import Counter

import pytest
from google.protobuf import json_format
from grpc import StatusCode

from harness import (QUICK, covered_by, edge, faulty_fields, plan_pb, read_rows, refusal, tours_of,
                     vertex)
from maps import rows_of

FULL = "PLAN_VIEW_FULL"
PAPER = {"method": "METHOD_BGP_BUP"}
# A short range gives the town several regions.
FLEET = {"robot_count": 2, "range_m": 8000}


@pytest.fixture(scope="module")
def plan(server, town):
    return server.plan(town, PAPER, fleet=FLEET)


def decisions(plan):
    return plan.regions, plan.itineraries, plan.skipped_edges, plan.metrics


def pages(call, **fields):
    page = call(**fields)
    yield page
    while page.next_page_token:
        page = call(**fields, page_token=page.next_page_token)
        yield page


def steps_of(server, plan, **fields):
    return [step for page in pages(server.ListSteps, plan_id=plan.id, **fields)
            for step in page.steps]


def export(server, plan, name):
    chunks = server.ExportPlan(plan_id=plan.id, format=f"EXPORT_FORMAT_{name}")
    return b"".join(chunk.content for chunk in chunks).decode()


def test_a_graph_id_alone_gives_a_summary_of_a_complete_plan(server):
    graph_id = server.LoadGraph(edges=[edge("a", 1, 2)]).graph.id
    plan = server.PlanMission(graph_id=graph_id).plan
    assert (plan.stage, plan.graph_id) == (plan_pb.STAGE_COMPLETE, graph_id)
    assert [(tour.length_m, tour.step_count, len(tour.steps)) for tour in tours_of(plan)] == [
        (200, 2, 0)]
    assert 0 < plan.metrics.lower_bound_s <= plan.metrics.mission_time_s
    assert plan.stop_reason and plan.first_plan_s > 0
    assert "validate" in [timing.name for timing in plan.timings]
    assert server.GetPlan(plan_id=plan.id).plan == plan


def test_a_plan_covers_every_edge_once_and_counts_from_one(plan, town_file):
    assert covered_by(plan) == Counter(row["id"] for row in read_rows(town_file))
    numbers = list(range(1, len(plan.regions) + 1))
    assert len(numbers) > 1
    assert [region.number for region in plan.regions] == numbers
    assert sorted(number for itinerary in plan.itineraries
                  for number in itinerary.region_numbers) == numbers
    assert [itinerary.team for itinerary in plan.itineraries] == [1, 2]
    assert {region.team for region in plan.regions} == {1, 2}
    assert {tour.robot for tour in tours_of(plan)} == {1, 2}


def test_three_stages_by_plan_id_give_the_same_plan(server, town, plan):
    regions = server.PartitionGraph(graph_id=town, fleet=FLEET, options=PAPER).plan
    tours = server.PlanTours(plan_id=regions.id).plan
    complete = server.AssignTeams(plan_id=tours.id, view=FULL).plan
    assert (regions.stage, tours.stage) == (plan_pb.STAGE_PARTITIONED, plan_pb.STAGE_TOURED)
    assert decisions(complete) == decisions(plan)
    assert refusal(server.ListSteps, plan_id=regions.id).code() == StatusCode.FAILED_PRECONDITION
    assert not any(step.HasField("team") for step in steps_of(server, tours))


def test_one_stages_output_is_the_next_ones_input(server, town, plan):
    request = {"graph_id": town, "fleet": FLEET, "options": PAPER, "view": FULL}
    regions = server.PartitionGraph(**request).plan.regions
    regions = server.PlanTours(**request, regions=regions).plan.regions
    assert decisions(server.AssignTeams(**request, regions=regions).plan) == decisions(plan)


def test_a_callers_own_regions_are_kept_and_checked(server):
    graph_id = server.LoadGraph(edges=[edge("a", 1, 2), edge("b", 2, 3)]).graph.id
    region = {"depot": vertex(3), "edge_ids": ["a"]}
    plan = server.PlanTours(graph_id=graph_id, regions=[region]).plan
    assert [tour.length_m for tour in tours_of(plan)] == [400]
    assert [(skip.edge_id, skip.reason) for skip in plan.skipped_edges] == [
        ("b", plan_pb.SKIP_REASON_NOT_IN_REGION)]
    assert faulty_fields(server.PlanTours, graph_id=graph_id,
                         regions=[{"depot": {}, "edge_ids": ["a", "z"]}]) == [
        "regions[0].depot", "regions[0].edge_ids[1]"]
    assert faulty_fields(server.AssignTeams, plan_id=plan.id, fleet={"team_count": 3}) == ["fleet"]
    assert faulty_fields(server.AssignTeams) == ["plan_id"]


def test_faults_of_conversion_and_of_the_planner_come_together(server, town):
    request = {"graph_id": town, "options": {"method": 99},
               "fleet": {"speed_mps": float("nan"), "base": {}, "teams": [{}, {"range_m": -1}]},
               "scope": {"closed": {"edge_ids": ["no such edge"]}}}
    expected = ["fleet.base", "fleet.speed_mps", "fleet.teams[1].range_m", "options.method",
                "scope.closed.edge_ids[0]"]
    for call in (server.PlanMission, server.StreamMission, server.PartitionGraph):
        assert sorted(faulty_fields(call, **request)) == expected
    reply = server.PlanMission(**request, validate_only=True)
    assert sorted(fault.field for fault in reply.review.faults) == expected
    assert not reply.HasField("plan")


def test_skipped_edges_are_cut_in_a_summary_but_all_reviewed_and_paged(server):
    islands = [edge(f"far{i}", f"x{i}", f"y{i}", 1) for i in range(250)]
    graph_id = server.LoadGraph(edges=[edge("a", 1, 2), *islands]).graph.id
    plan = server.PlanMission(graph_id=graph_id, fleet={"base": vertex(1)}).plan
    assert (len(plan.skipped_edges), plan.truncated_fields) == (100, ["skipped_edges"])
    listed = [skip for page in pages(server.ListSkippedEdges, plan_id=plan.id, page_size=99)
              for skip in page.skipped_edges]
    assert [skip.edge_id for skip in listed] == [island["id"] for island in islands]
    review = server.PlanMission(graph_id=graph_id, fleet={"base": vertex(1)},
                                validate_only=True).review
    assert (list(review.skipped_edges), review.skipped_length_m) == (listed, 250)


def test_a_stream_sends_progress_and_then_the_plan(server, town):
    *progress, last = server.StreamMission(graph_id=town, options=QUICK, view=FULL)
    assert {message.WhichOneof("event") for message in progress} == {"progress"}
    assert progress[0].progress.mission_time_s >= last.plan.metrics.mission_time_s - 0.01
    assert decisions(last.plan) == decisions(server.plan(town))


def test_pages_of_steps_equal_the_steps_table(server, plan):
    steps = steps_of(server, plan, page_size=37)
    rows = rows_of(export(server, plan, "CSV"))
    assert len(steps) == len(rows) == server.ListSteps(plan_id=plan.id).total_size
    for step, row in zip(steps, rows):
        assert [step.team, step.region, step.robot, step.tour] == [
            int(row[name] or 0) for name in ("team", "region", "robot", "tour")]
        assert (step.edge_id, step.from_vertex_id) == (row["edge_id"], row["from"])
        assert step.start_s == pytest.approx(float(row["start_s"]), abs=0.001)
    assert max(step.start_s + step.duration_s for step in steps) == pytest.approx(
        plan.metrics.mission_time_s, abs=0.01)


def test_steps_can_be_filtered_and_have_geometry(server, plan):
    own = steps_of(server, plan, team=2, robot=1, page_size=50)
    assert own and own == [s for s in steps_of(server, plan) if (s.team, s.robot) == (2, 1)]
    tour = [step for step in steps_of(server, plan, include_geometry=True)
            if (step.region, step.tour) == (1, 1)]
    assert tour[0].geometry[0] == tour[-1].geometry[-1] == plan.regions[0].depot_position
    assert all(a.geometry[-1] == b.geometry[0] for a, b in zip(tour, tour[1:]))
    token = server.ListSteps(plan_id=plan.id, page_size=1).next_page_token
    assert faulty_fields(server.ListSteps, plan_id=plan.id, page_token=token, team=3) == [
        "page_token", "team"]
    assert faulty_fields(server.ListSteps, plan_id=plan.id, robot=3) == ["robot"]


def test_the_json_export_is_the_full_view(server, plan):
    # One tour of several batches of steps, with ids that look like the file's own syntax.
    edges = [edge(f'"steps":[{i}]', i, i + 1, 1) for i in range(600)]
    long = server.plan(server.LoadGraph(edges=edges).graph.id, PAPER,
                       fleet={"team_count": 1, "robot_count": 1})
    for each in (plan, long):
        assert json_format.Parse(export(server, each, "JSON"), plan_pb.Plan()) == each


def test_a_plan_outlives_its_graph_until_it_is_deleted(server):
    graph_id = server.LoadGraph(edges=[edge("short-lived", 1, 2)]).graph.id
    plan = server.plan(graph_id)
    server.DeleteGraph(graph_id=graph_id)
    assert server.GetPlan(plan_id=plan.id, view=FULL).plan == plan
    server.DeletePlan(plan_id=plan.id)
    for call in (server.GetPlan, server.DeletePlan, server.ListSteps, server.ListSkippedEdges,
                 server.ExportPlan, server.ReplanMission, server.PlanTours):
        assert refusal(call, plan_id=plan.id).code() == StatusCode.NOT_FOUND


def test_a_replan_covers_exactly_what_remains(server, plan):
    made = [step for step in steps_of(server, plan, team=1) if step.start_s < 1000]
    done = Counter(step.edge_id for step in made if step.action == plan_pb.ACTION_COVER)
    closed = next(iter(covered_by(plan) - done))
    position = plan.regions[0].depot
    new = server.ReplanMission(plan_id=plan.id, options=QUICK, view=FULL, situation={
        "done": made, "closed": {"edge_ids": [closed]},
        "teams": [{"team": 2, "lost_robot_count": 1, "position": position}]}).plan
    skipped = Counter(skip.edge_id for skip in new.skipped_edges)
    assert done and Counter(step.edge_id for step in new.done) == done
    assert closed in skipped
    assert json_format.Parse(export(server, new, "JSON"), plan_pb.Plan()) == new
    assert done + covered_by(new) + skipped == covered_by(plan)
    assert [team.robot_count for team in new.itineraries] == [2, 1]
    assert new.itineraries[1].base == position
    assert sorted(faulty_fields(server.ReplanMission, plan_id=plan.id, situation={
        "teams": [{"team": 3}], "done": [{"edge_id": closed, "action": 9}]})) == [
        "situation.done[0].action", "situation.teams[0].team"]
