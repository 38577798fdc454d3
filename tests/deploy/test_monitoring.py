"""The alert rules and the dashboard, on a real Prometheus that scrapes a real server."""

import json
import math
import re
import shutil
import socket
import subprocess
import time
import urllib.parse
from pathlib import Path

import pytest
import yaml

from containers import fetch
from harness import ROOT, Server, edge, eventually, refusal

ALERTS = ROOT / "deploy/prometheus/alerts.yml"
RULES = yaml.safe_load(ALERTS.read_text())["groups"][0]["rules"]
DASHBOARD = json.loads((ROOT / "deploy/grafana/dashboard.json").read_text())
QUERIES = [(panel["title"], target) for panel in DASHBOARD["panels"]
           for target in panel.get("targets", [])]


def promtool(*arguments, **options):
    done = subprocess.run(["promtool", *arguments], capture_output=True, **options)
    assert done.returncode == 0, (done.stdout + done.stderr).decode()


class Prometheus:
    """Compose's configuration, but with `target` as its one replica, and quick."""

    def __init__(self, folder, target):
        config = yaml.safe_load((ROOT / "deploy/compose/prometheus.yml").read_text())
        config["global"] = {"scrape_interval": "500ms", "evaluation_interval": "500ms"}
        config["scrape_configs"][0]["static_configs"] = [{"targets": [target]}]
        (folder / "prometheus.yml").write_text(yaml.dump(config))
        shutil.copy(ALERTS, folder)
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.address = f"127.0.0.1:{free.getsockname()[1]}"
        self.process = subprocess.Popen(
            ["prometheus", "--config.file=prometheus.yml", "--storage.tsdb.path=data",
             f"--web.listen-address={self.address}", "--log.level=warn"], cwd=folder)

    def ready(self):
        assert self.process.poll() is None
        try:
            return bool(fetch(f"http://{self.address}/-/ready"))
        except OSError:
            return False

    def ask(self, path, **parameters):
        query = urllib.parse.urlencode(parameters)
        return json.loads(fetch(f"http://{self.address}/api/v1/{path}?{query}"))["data"]

    def series(self, query):
        """The labels of each result that is a number."""
        return [each["metric"] for each in self.ask("query", query=query)["result"]
                if math.isfinite(float(each["value"][1]))]

    def await_scrapes(self):
        """Until two scrapes have begun and ended from now."""
        now = time.time()
        for _ in range(2):
            eventually(lambda: self.series(f"timestamp(up == 1) and timestamp(up) > {now}"))
            now = time.time()


def work(server):
    graph = server.LoadGraph(edges=[edge("a", 1, 2), edge("b", 2, 3)]).graph.id
    server.GetPlan(plan_id=server.plan(graph).id)
    refusal(server.GetPlan, plan_id="p-" + "0" * 32)


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return tmp_path_factory.mktemp("store")


@pytest.fixture(scope="module")
def server(store):
    with Server("--store", store) as running:
        yield running


@pytest.fixture(scope="module")
def prometheus(server, tmp_path_factory):
    running = Prometheus(tmp_path_factory.mktemp("prometheus"), server.metrics_address)
    try:
        eventually(running.ready)
        for _ in range(2):  # A rate needs a series to be seen, and then to grow.
            work(server)
            running.await_scrapes()
        yield running
    finally:
        running.process.kill()
        running.process.wait()


@pytest.fixture(scope="module")
def expand(prometheus):
    """Fills in a query as Grafana does when All is chosen for each variable."""
    values = {"$__rate_interval": "10m"}

    def fill(query):
        return re.sub(r"\$\w+", lambda name: values[name[0]], query)

    for variable in DASHBOARD["templating"]["list"]:
        if variable["type"] == "query":
            selector, label = re.fullmatch(r"label_values\((.*), (\w+)\)",
                                           variable["query"]).groups()
            (labels,) = prometheus.series(fill(selector))
            values[f"${variable['name']}"] = labels[label]
    return fill


def test_the_rules_are_valid_and_pass_their_unit_tests():
    promtool("check", "rules", ALERTS)
    cases = Path(__file__).with_name("alerts_test.yml")
    promtool("test", "rules", cases)
    manual = (ROOT / "docs/deployment.md").read_text()
    for rule in RULES:
        assert f'alertname="{rule["alert"]}"' in cases.read_text()
        assert f'`{rule["alert"]}`' in manual
        assert rule["annotations"].keys() == {"summary", "action"}


def test_promtool_passes_the_metrics(server, prometheus):
    promtool("check", "metrics", input=fetch(f"http://{server.metrics_address}/metrics"))


def test_every_dashboard_query_returns_data_with_the_labels_of_its_legend(prometheus, expand):
    assert len(QUERIES) > 20
    for title, target in QUERIES:
        found = prometheus.series(expand(target["expr"]))
        assert found, title
        assert set(re.findall(r"{{(\w+)}}", target["legendFormat"])) <= found[0].keys(), title


def test_every_query_names_real_series(prometheus, expand):
    queries = [rule["expr"] for rule in RULES] + [expand(target["expr"]) for _, target in QUERIES]
    for query in queries:
        bare = re.sub(r"\b(by|on) \([^)]*\)", "", query)
        selectors = re.findall(r"\b(?:up\b|(?:linecover|grpc|process)_\w+)(?:{[^}]*})?", bare)
        assert selectors, query
        for selector in selectors:
            assert prometheus.series(selector), selector
        for codes in re.findall(r'grpc_code=~"(.*?)"', query):
            for code in codes.split("|"):
                assert prometheus.series(f'grpc_server_handled_total{{grpc_code="{code}"}}'), code


def test_a_sound_server_raises_no_alert_and_a_corrupt_record_does(server, store, prometheus):
    def alerts():
        (group,) = prometheus.ask("rules")["groups"]
        assert [rule["health"] for rule in group["rules"]] == ["ok"] * len(RULES)
        return [rule["name"] for rule in group["rules"] if rule["state"] != "inactive"]

    eventually(lambda: "LinecoverUnavailable" not in alerts())  # Pending until the first scrape.
    assert alerts() == []

    plan_id = "p-" + "1" * 32
    (store / "plans" / plan_id).write_bytes(b"not a record")
    refusal(server.GetPlan, plan_id=plan_id)
    eventually(lambda: "LinecoverDataLoss" in alerts())
