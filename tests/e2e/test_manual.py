"""The manual against the product: its generated pages, its links and its examples."""

import json
import re
import shlex
import subprocess
import sys
import textwrap
from collections import Counter
from pathlib import Path

import grpc
import pytest
from google.protobuf.json_format import ParseDict

from harness import BIN, NO_PROXY, PATIENCE_S, ROOT, Caller, Server, eventually, pb

DOCS = ROOT / "docs"
FENCED = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def blocks(page, language):
    found = [text for kind, text in FENCED.findall((DOCS / page).read_text()) if kind == language]
    assert found
    return found


def anchors(page):
    """As GitHub makes them of the headings."""
    seen = Counter()
    for heading in re.findall(r"^#+ (.*)", FENCED.sub("", page.read_text()), re.MULTILINE):
        name = re.sub(r"\]\(.*?\)|[^\w -]", "", heading.lower()).replace(" ", "-")
        yield f"{name}-{seen[name]}" if seen[name] else name
        seen[name] += 1


def test_the_generated_pages_are_current(tmp_path):
    subprocess.run([sys.executable, ROOT / "scripts" / "references.py", "--bin", BIN,
                    "--out", tmp_path], check=True, timeout=PATIENCE_S)
    stale = [name for name in ("flags.md", "fields.md")
             if (tmp_path / name).read_bytes() != (DOCS / name).read_bytes()]
    assert not stale, "run scripts/references.py"


def test_every_relative_link_and_anchor_resolves():
    pages = {page: set(anchors(page)) for page in [ROOT / "README.md", *DOCS.glob("*.md")]}
    broken = []
    for page in pages:
        prose = re.sub(r"`[^`\n]*`", "", FENCED.sub("", page.read_text()))
        for target in re.findall(r"\]\((?!\w+:)([^)\s]+)", prose):
            path, _, anchor = target.partition("#")
            file = (page.parent / path).resolve() if path else page
            if not file.exists() or anchor and anchor not in pages.get(file, ()):
                broken.append(f"{page.name}: {target}")
    assert not broken, "\n".join(broken)


def test_the_requests_of_the_api_page_are_answered(server, town):
    def call(method, request):
        return server.stub(method, "unary_unary")(
            ParseDict(request, getattr(pb, f"{method}Request")()), timeout=PATIENCE_S)

    first, prioritised, graph, replan = map(json.loads, blocks("api.md", "json"))
    plan = call("PlanMission", {**first, "graph_id": town}).plan
    assert [team.robot_count for team in plan.itineraries] == [5, 3]
    options = {"time_limit_s": 0}
    urgent = call("PlanMission", {**prioritised, "graph_id": town, "options": options}).plan
    assert urgent.metrics.priorities[0].due_s == 7200
    loaded = call("LoadGraph", graph).graph
    assert loaded.barrier_count == loaded.forbidden_turn_count == 1
    slow = server.plan(town, fleet={"speed_mps": 0.2})
    rest = call("ReplanMission", {**replan, "plan_id": slow.id, "options": options}).plan
    assert rest.itineraries[0].start.lost_robots == [3]


def test_the_python_of_the_clients_page_runs(server, town_file):
    Path("town.csv").symlink_to(town_file)
    program = "".join(blocks("clients.md", "python"))
    assert '"127.0.0.1:50051"' in program
    names = {}
    exec(program.replace("127.0.0.1:50051", server.address), names)
    names["client"].close()
    assert Path("plan.html").exists() and names["rest"].itineraries[0].start.lost_robots == [3]


def test_the_cpp_of_the_clients_page_is_from_the_example_that_is_built():
    for block in blocks("clients.md", "cpp"):
        assert textwrap.indent(block, "  ") in (ROOT / "clients/cpp/examples/plan.cc").read_text()


@pytest.mark.parametrize("command", blocks("operations.md", "sh"), ids=lambda text: text.split()[1])
def test_the_servers_of_the_operations_page_start(command, request, keys, town_file):
    for name, file in [("town.csv", town_file), ("tokens", keys / "tokens"),
                       ("server.crt", keys / "our-server.pem"),
                       ("server.key", keys / "our-server.key")]:
        Path(name).symlink_to(file)
    program, *flags = shlex.split(command.replace("\\\n", ""))
    assert program == "linecoverd"
    flags = [request.getfixturevalue("postgres").new_database() if flag.startswith("postgresql:")
             else flag.replace("0.0.0.0:50051", "127.0.0.1:0") for flag in flags]
    with Server(*flags) as server:
        assert server.metrics()["linecover_ready"] == 1


def test_the_service_config_of_the_deployment_page_balances_over_replicas():
    [config] = blocks("deployment.md", "json")
    listed = 'grpc_server_started_total{grpc_method="ListGraphs"'

    def has_served(server):
        return any(count for name, count in server.metrics().items() if name.startswith(listed))

    with Server() as first, Server() as second, grpc.insecure_channel(
            f"ipv4:{first.address},{second.address}",
            [*NO_PROXY, ("grpc.service_config", config)]) as channel:
        eventually(lambda: Caller(channel).ListGraphs() and has_served(first)
                   and has_served(second))
