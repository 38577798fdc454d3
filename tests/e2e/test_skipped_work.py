"""A base from which most of the work cannot be reached, and the most that may be skipped."""

import json

import pytest
from grpc import StatusCode

from harness import QUICK, faulty_fields, linecover, plan_pb, refusal, vertex
from maps import island_map, load

ON_THE_ISLE = {"base": vertex("isle")}
ADVICE = "--base '<b>'"


@pytest.fixture(scope="module")
def graph(server):
    return load(server, "island.csv", island_map())


@pytest.fixture
def run(server, graph):
    return lambda command, *flags, **options: linecover(
        command, graph, "--server", server.address, "--base", "isle", *flags, **options)


def test_a_plan_and_a_review_name_a_better_base(server, graph):
    plan = server.plan(graph, fleet=ON_THE_ISLE)
    warning = plan.base_warning
    assert (warning.base_vertex_id, warning.better_base_vertex_id) == ("isle", "<b>")
    assert "isle" in warning.description and "<b>" in warning.description
    assert plan.stop_reason != plan_pb.STOP_REASON_OPTIMAL
    review = server.PlanMission(graph_id=graph, fleet=ON_THE_ISLE, validate_only=True).review
    assert review.base_warning == warning
    better = server.plan(graph, fleet={"base": vertex(warning.better_base_vertex_id)})
    assert not better.HasField("base_warning") and better.metrics.cover_distance_m == 1000


def test_the_command_warns_before_its_summary(run):
    text = run("plan").stdout
    assert text.index("warning: ") < text.index(ADVICE) < text.index("Mission")
    assert "bound" not in text
    text = run("plan", "--validate-only").stdout
    assert text.index(ADVICE) < text.index("Valid")
    done = run("plan", "--json")
    assert json.loads(done.stdout)["base_warning"]["description"] in done.stderr.splitlines()[0]
    assert ADVICE in done.stderr


def test_such_a_plan_meets_no_target(run):
    flags = ["--teams", "1-2", "--target", "10h"]
    text = run("compare", *flags).stdout
    assert text.count(ADVICE) == 1 and text.index(ADVICE) < text.index("Teams")
    assert "No fleet here is done" in text and "yes" not in text
    table = json.loads(run("compare", *flags, "--json").stdout)
    assert table["smallest"] is None
    assert [(fleet["meets_target"], fleet["base_warning"]["better_base_vertex_id"])
            for fleet in table["fleets"]] == [(False, "<b>")] * 2


def test_a_caller_can_limit_what_is_skipped(server, graph):
    # From here, 10 m of 1,010 m are skipped.
    def request(share):
        return {"graph_id": graph, "fleet": {"base": vertex("far")},
                "options": {**QUICK, "max_skipped_fraction": share}}

    assert refusal(server.PlanMission, **request(0.009)).code() == StatusCode.FAILED_PRECONDITION
    review = server.PlanMission(**request(0.009), validate_only=True).review
    assert [fault.field for fault in review.faults] == ["options.max_skipped_fraction"]
    assert faulty_fields(server.PlanMission, **request(1.5)) == ["options.max_skipped_fraction"]
    plan = server.PlanMission(**request(0.01)).plan
    rest = server.ReplanMission(plan_id=plan.id, situation={"closed": {"edge_ids": ["main"]}}).plan
    assert rest.metrics.skipped_length_m == 1010


@pytest.mark.parametrize("command", [["plan"], ["plan", "--validate-only"], ["compare"]], ids=str)
def test_the_command_fails_beyond_that_limit(run, command):
    assert "--max-skipped" in run(*command, "--max-skipped", "10%", code=1).stderr
