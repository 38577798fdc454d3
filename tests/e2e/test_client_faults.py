"""What both clients do when replicas are busy, guarded or lost. The command stands for C++."""

import json
import subprocess
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
from grpc import StatusCode

from faults import Cable, Replica, dead_address, name_server, pass_on, refuse
from harness import BIN, ENDLESS, PATIENCE_S, TOKEN, Server, edge, eventually, plan_pb, read_rows
from linecover import Client, Error, Retry, Tls, v1

BUSY = StatusCode.RESOURCE_EXHAUSTED


class Command:
    """The `linecover` command, with the methods of PythonClient."""

    def __init__(self, address, retries=9, token_file=None, **tls):
        self.flags = ["--json", "--server", address, f"--retries={retries}"]
        self.flags += [f"--token-file={token_file}"] if token_file else []
        self.flags += [f"--tls-{name.removesuffix('_file').replace('_', '-')}={value}"
                       for name, value in tls.items()]

    def close(self):
        pass

    def run(self, *arguments):
        done = subprocess.run([BIN / "linecover", *map(str, arguments), *self.flags],
                              capture_output=True, text=True, timeout=PATIENCE_S)
        reply = json.loads(done.stdout)
        if done.returncode != 0:
            raise Error(StatusCode[reply["error"]["code"]], done.stderr,
                        transient=done.returncode == 3)
        return reply

    def upload(self, path):
        return self.run("graph", "load", path)["graph"]["id"]

    def edge_count(self, graph_id):
        return self.run("graph", "get", graph_id)["edge_count"]

    def graph_ids(self):
        return [graph["id"] for graph in self.run("graph", "list")["graphs"]]

    def plan(self, graph_id, time_limit_s=0):
        return self.run("plan", graph_id, "--time-limit", time_limit_s)["id"]

    def save(self, plan_id, path):
        self.run("export", plan_id, "--out", path)

    def delete(self, plan_id):
        self.run("delete", plan_id)


class PythonClient:
    def __init__(self, address, retries=9, token_file=None, **tls):
        self.client = Client(address, retry=Retry(max_attempts=retries + 1), timeout_s=PATIENCE_S,
                             token=token_file and token_file.read_text().strip(),
                             tls=Tls(**tls) if tls else None)
        self.close = self.client.close
        self.save = self.client.save_plan
        self.delete = self.client.delete_plan

    def upload(self, path):
        return self.client.upload_graph(path).graph.id

    def edge_count(self, graph_id):
        return self.client.get_graph(graph_id).edge_count

    def graph_ids(self):
        return [graph.id for graph in self.client.list_graphs()]

    def plan(self, graph_id, time_limit_s=0):
        return self.client.plan_mission(graph_id,
                                        options=v1.PlanOptions(time_limit_s=time_limit_s)).id


@pytest.fixture(params=[Command, PythonClient])
def connect(request, monkeypatch):
    monkeypatch.setenv("no_grpc_proxy", "127.0.0.1,localhost,replicas.test")
    with ExitStack() as opened:
        def open_client(address, **options):
            client = request.param(address, **options)
            opened.callback(client.close)
            return client
        yield open_client


def failure(call, *arguments):
    with pytest.raises(Error) as caught:
        call(*arguments)
    return caught.value


def test_an_upload_that_is_cut_starts_over(connect, server, tmp_path):
    path = tmp_path / "padded.csv"
    path.write_text("id,source,target,length_m,note\n" + "".join(
        f"e{i},{i},{i + 1},10,{'x' * 1000}\n" for i in range(5000)))
    with Cable(server, up=2_500_000) as cable:
        assert connect(cable.address).upload(path) == server.load(path)
        assert cable.cuts == 1


def test_an_export_that_is_cut_starts_over(connect, server, city_file, tmp_path):
    plan_id = server.plan(server.load(city_file), {"time_limit_s": 0}).id
    chunks = [chunk.content
              for chunk in server.ExportPlan(plan_id=plan_id, format="EXPORT_FORMAT_JSON")]
    assert len(chunks) > 1
    with Cable(server, down=len(b"".join(chunks)) - 10) as cable:
        connect(cable.address).save(plan_id, tmp_path / "plan.json")
        assert cable.cuts == 1
    assert (tmp_path / "plan.json").read_bytes() == b"".join(chunks)


def test_a_list_goes_on_from_the_page_that_failed(connect):
    with Server() as server:
        ids = sorted(server.LoadGraph(edges=[edge("a", 1, 2, n)]).graph.id for n in range(1, 103))
        with Replica(server, ListGraphs=[pass_on, refuse(StatusCode.UNAVAILABLE)]) as replica:
            assert connect(replica.address).graph_ids() == ids
            assert len(replica.calls) == 3


def test_waits_grow_and_are_as_long_as_the_server_asks(connect, server, town):
    script = [refuse(BUSY, 400), refuse(StatusCode.UNAVAILABLE), refuse(BUSY, 0)]
    with Replica(server, GetGraph=script) as replica:
        assert connect(replica.address).edge_count(town) > 0
    times = replica.times("GetGraph")
    assert len(times) == 4
    for earlier, later, least in zip(times, times[1:], [0.4, 0.2, 0.4]):
        assert later - earlier >= least


@pytest.mark.parametrize("code, pushback_ms, calls", [
    (BUSY, 1, 3), (StatusCode.UNAVAILABLE, None, 3), (BUSY, -1, 1), (BUSY, None, 1),
    (StatusCode.UNAVAILABLE, -1, 1), (StatusCode.INTERNAL, None, 1), (StatusCode.DATA_LOSS, 1, 1)])
def test_only_what_may_pass_is_tried_again(connect, server, town, code, pushback_ms, calls):
    with Replica(server, GetGraph=[refuse(code, pushback_ms)] * 9) as replica:
        error = failure(connect(replica.address, retries=2).edge_count, town)
    assert (error.code, error.transient, len(replica.calls)) == (code, calls > 1, calls)


def test_a_delete_whose_reply_is_lost_succeeds(connect, server, town):
    plan_id = server.plan(town).id
    lost = refuse(StatusCode.UNAVAILABLE, after_doing_it=True)
    with Replica(server, DeletePlan=[lost, refuse(BUSY, 1), pass_on, refuse(BUSY, 1)]) as replica:
        client = connect(replica.address)
        client.delete(plan_id)
        # A refusal did nothing, so this time the plan was missing all along.
        assert failure(client.delete, plan_id).code == StatusCode.NOT_FOUND
        assert len(replica.calls) == 5


def test_a_dead_address_costs_no_attempt_and_hides_no_missing_plan(connect, server):
    with dead_address() as dead:
        client = connect(",".join([dead] * 7 + [server.address]), retries=0)
        for _ in range(4):
            assert failure(client.delete, "p-0").code == StatusCode.NOT_FOUND
        error = failure(connect(dead, retries=1).delete, "p-0")
    assert error.transient and f"no answer from the server at {dead}" in error.message


@pytest.mark.parametrize("by", ["list", "name"])
def test_calls_take_turns_over_the_replicas(connect, server, town, by):
    def endless_pages(_, context):
        # The list ends once each replica has had its turns.
        done = min(len(first.calls), len(second.calls)) >= 3
        assert len(first.calls) + len(second.calls) < 1000
        yield v1.ListGraphsResponse(next_page_token="" if done else "more").SerializeToString()

    script = [endless_pages] * 1000
    with (Replica(server, ListGraphs=script) as first,
          Replica(server, f"127.0.0.2:{first.port}", ListGraphs=script) as second,
          name_server("127.0.0.1", "127.0.0.2") as dns):
        address = (f"{first.address}, {second.address}" if by == "list"
                   else f"dns://{dns}/replicas.test:{first.port}")
        assert connect(address).graph_ids() == []
        assert min(len(first.calls), len(second.calls)) >= 3


def test_mutual_tls_and_a_token(connect, keys, tmp_path):
    (tmp_path / "right").write_text(TOKEN + "\n")
    (tmp_path / "wrong").write_text("guess\n")
    with Server("--tls-cert", keys / "our-server.pem", "--tls-key", keys / "our-server.key",
                "--tls-client-ca", keys / "our.pem", "--token-file", keys / "tokens") as server:
        def ask(address=server.address, **changes):
            options = {"token_file": tmp_path / "right", "ca_file": keys / "our.pem",
                       "cert_file": keys / "our-client.pem", "key_file": keys / "our-client.key",
                       **changes}
            given = {name: value for name, value in options.items() if value}
            return connect(address, retries=0, **given).graph_ids

        by_name = server.address.replace("127.0.0.1", "localhost")
        assert ask()() == ask(by_name, server_name="127.0.0.1")() == []
        for token_file in (None, tmp_path / "wrong"):
            assert failure(ask(token_file=token_file)).code == StatusCode.UNAUTHENTICATED
        for refused in (ask(by_name), ask(ca_file=keys / "their.pem"),
                        ask(cert_file=None, key_file=None),
                        ask(cert_file=keys / "their-client.pem",
                            key_file=keys / "their-client.key"),
                        ask(ca_file=None, cert_file=None, key_file=None)):
            assert failure(refused).code == StatusCode.UNAVAILABLE
        with pytest.raises((Error, ValueError), match="their-client.key is not the key of"):
            ask(key_file=keys / "their-client.key")()


def test_a_busy_server_is_asked_again_until_it_has_room(connect, city_file):
    with Server("--threads=1", "--max-queue=0") as server, ThreadPoolExecutor() as pool:
        # Its search soon ends, but a long limit puts it in the same queue as the city's.
        street = server.LoadGraph(edges=[edge("a", 1, 2)]).graph.id
        search = server.StreamMission(graph_id=server.load(city_file), options=ENDLESS)
        next(search)
        error = failure(connect(server.address, retries=0).plan, street, 3600)
        assert (error.code, error.transient) == (BUSY, True)
        plan_id = pool.submit(connect(server.address).plan, street, 3600)
        eventually(lambda: server.metrics()['linecover_calls_refused_total{reason="queue"}'] > 1)
        search.cancel()
        assert server.GetPlan(plan_id=plan_id.result()).plan.graph_id == street


def is_searching(server):
    return any(value > 0 for name, value in server.metrics().items()
               if name.startswith("grpc_server_msg_sent_total") and "StreamMission" in name)


def test_a_search_starts_over_when_its_replica_is_killed(connect, city_file, tmp_path):
    with (Server("--store", tmp_path) as one, Server("--store", tmp_path) as other,
          ThreadPoolExecutor() as pool):
        client = connect(f"{one.address},{other.address}")
        plan_id = pool.submit(client.plan, client.upload(city_file), ENDLESS["time_limit_s"])
        first = eventually(lambda: next(filter(is_searching, [one, other]), None))
        first.kill()
        second = other if first is one else one
        eventually(lambda: is_searching(second))
        second.process.terminate()  # So that it returns its best plan.
        with Server("--store", tmp_path) as third:
            plan = third.GetPlan(plan_id=plan_id.result()).plan
    assert plan.stop_reason == plan_pb.STOP_REASON_INTERRUPTED


@pytest.mark.parametrize("count", [1, 3])
def test_no_call_fails_while_replicas_are_killed_and_restarted(connect, count, tmp_path):
    road = tmp_path / "road.csv"
    road.write_text("id,source,target,length_m\n" + "".join(
        f"e{i},{i},{i + 1},100\n" for i in range(50)))
    done, rounds = threading.Event(), []

    def work(path):
        while not done.is_set():
            plan_id = client.plan(client.upload(road))
            client.save(plan_id, path)
            client.delete(plan_id)
            rounds.append(sum(row["action"] == "cover" for row in read_rows(path)))

    def await_a_round():
        before = len(rounds)
        eventually(lambda: len(rounds) > before or any(worker.done() for worker in workers))

    with ExitStack() as stack:
        def start(index):
            # Sockets, since another process could take a port while its replica is down.
            return stack.enter_context(Server("--store", tmp_path / "store", "--threads=1",
                                              "--listen", f"unix:{sockets}/{index}"))

        sockets = stack.enter_context(tempfile.TemporaryDirectory())
        replicas = [start(index) for index in range(count)]
        client = connect(",".join(replica.address for replica in replicas))
        with ThreadPoolExecutor() as pool:
            workers = [pool.submit(work, tmp_path / f"{name}.csv") for name in "ab"]
            try:
                await_a_round()
                replicas[0].kill()
                replicas[0] = start(0)
                for index, replica in enumerate(replicas):
                    await_a_round()
                    replica.process.terminate()
                    replica.process.wait(PATIENCE_S)
                    start(index)
                await_a_round()
            finally:
                done.set()
        for worker in workers:
            worker.result()
    assert set(rounds) == {50}
