"""A real linecoverd over a real socket, and the real command line."""

import csv
import importlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections import Counter
from contextlib import suppress
from pathlib import Path

import grpc
import pytest

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("LINECOVER_BIN", ROOT / "build" / "bin"))
SERVICE = "linecover.v1.PlannerService"
# Only so that a hang fails; no test measures time.
PATIENCE_S = 300
# A search that is short, and the same on every run.
QUICK = {"work_budget": 2000}
# A search that would not end by itself during a test.
ENDLESS = {"time_limit_s": 3600}
TOKEN = "s3cret-of-the-fleet"
NO_PROXY = [("grpc.enable_http_proxy", 0)]
# So that no test writes to the home directory.
os.environ["LINECOVER_STORE"] = ":memory:"
os.environ["LSAN_OPTIONS"] = f"print_suppressions=0:suppressions={ROOT}/tests/e2e/known-leaks.txt"


def _compile_protos():
    # The API's messages are the Python client's, so that tests can use both at once.
    sys.path.insert(0, str(ROOT / "clients" / "python" / "src"))
    protos = ROOT / "proto"
    with tempfile.TemporaryDirectory() as out:
        # The error details get a package of their own, since `google` is taken.
        subprocess.run(["protoc", "-I", protos, f"--python_out={out}",
                        *(protos / "google").rglob("*.proto")], check=True)
        Path(out, "google", "rpc").rename(Path(out, "rpc_errors"))
        sys.path.insert(0, out)
        modules = [importlib.import_module(name) for name in (
            "linecover.v1.planner_service_pb2", "linecover.v1.plan_pb2", "linecover.v1.status_pb2",
            "rpc_errors.status_pb2", "rpc_errors.error_details_pb2")]
        sys.path.remove(out)
    return modules


pb, plan_pb, state_pb, status_pb, details_pb = _compile_protos()


METHODS = {method.name: method
           for method in pb.DESCRIPTOR.services_by_name["PlannerService"].methods}


class Caller:
    """Each RPC is a method that takes its request's fields."""

    def __init__(self, channel, metadata=()):
        self.channel = channel
        self.metadata = metadata

    def stub(self, name, shape):
        return getattr(self.channel, shape)(
            f"/{SERVICE}/{name}", lambda request: request.SerializeToString(),
            getattr(pb, f"{name}Response").FromString)

    def __getattr__(self, name):
        request = getattr(pb, f"{name}Request")
        stub = self.stub(name, "unary_stream" if METHODS[name].server_streaming else "unary_unary")
        return lambda timeout=PATIENCE_S, **fields: stub(request(**fields), timeout=timeout,
                                                         metadata=self.metadata)

    def upload(self, *chunks):
        requests = (pb.UploadGraphRequest(**chunk) for chunk in chunks)
        return self.stub("UploadGraph", "stream_unary")(requests, timeout=PATIENCE_S,
                                                        metadata=self.metadata)

    def load(self, path):
        return self.upload({"file_name": path.name, "content": path.read_bytes()}).graph.id

    def plan(self, graph_id, options=QUICK, **fields):
        return self.PlanMission(graph_id=graph_id, options=options, view="PLAN_VIEW_FULL",
                                **fields).plan

    def export(self, plan_id, format="EXPORT_FORMAT_JSON"):
        return b"".join(chunk.content for chunk in self.ExportPlan(plan_id=plan_id, format=format))

    def health(self, service=""):
        """Whether grpc.health.v1.Health says SERVING."""
        check = self.channel.unary_unary("/grpc.health.v1.Health/Check")
        request = bytes([10, len(service)]) + service.encode()
        return check(request, timeout=PATIENCE_S) == b"\x08\x01"


class Server(Caller):
    """A linecoverd on free ports. `launcher` is a command that runs it."""

    def __init__(self, *flags, launcher=(), programs=BIN):
        self.log = tempfile.TemporaryFile("w+")
        self.killed = False
        self.process = subprocess.Popen(
            [*launcher, programs / "linecoverd", "--listen", "127.0.0.1:0", "--metrics-listen",
             "127.0.0.1:0", *flags], stdout=subprocess.PIPE, stderr=self.log, text=True)
        self.address, self.metrics_address, self.probe_address = (
            self.process.stdout.readline().strip().partition("=")[2] for _ in range(3))
        assert self.process.stdout.readline() == "ready\n", self.read_log()
        super().__init__(grpc.insecure_channel(
            self.address, [*NO_PROXY, ("grpc.use_local_subchannel_pool", 1)]))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.channel.close()
        try:
            self.stop()
        finally:
            self.process.kill()
            self.process.stdout.close()
            self.log.close()

    def stop(self):
        self.process.terminate()
        assert self.process.wait(PATIENCE_S) == 0 or self.killed, self.read_log()

    def kill(self):
        self.killed = True
        self.process.kill()
        self.process.wait()

    def metrics(self):
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(f"http://{self.metrics_address}/metrics", timeout=PATIENCE_S) as reply:
            lines = reply.read().decode().splitlines()
        samples = (line.rpartition(" ") for line in lines if not line.startswith("#"))
        return {name: float(value) for name, _, value in samples}

    def search_processes(self):
        """Their process ids."""
        def parent(stat):
            with suppress(OSError):
                return int(stat.read_text().rpartition(")")[2].split()[1])

        return {int(stat.parent.name) for stat in Path("/proc").glob("[0-9]*/stat")
                if parent(stat) == self.process.pid}

    def read_log(self):
        return os.pread(self.log.fileno(), 64 << 20, 0).decode()

    def log_entries(self):
        return [json.loads(line) for line in self.read_log().splitlines()]


def program(name):
    """One that scripts/install-programs.sh installs. Skips the test if it is not there."""
    found = shutil.which(name, path=ROOT / "build-programs" / "bin") or shutil.which(name)
    return found or pytest.skip(f"{name} is not on PATH, and make test installs it only where "
                                "there is micromamba")


def bearer(token):
    return [("authorization", f"Bearer {token}")]


def callers(server, *names):
    """With the tokens of the fixture `tokens`."""
    return [Caller(server.channel, bearer(f"{name}-s3cret")) for name in names]


def failure_to_start(*flags):
    """What a linecoverd with these flags must exit saying."""
    done = subprocess.run([BIN / "linecoverd", "--listen=127.0.0.1:0", "--metrics-listen=", *flags],
                          capture_output=True, text=True, timeout=PATIENCE_S)
    assert (done.returncode, done.stdout) == (1, "")
    return done.stderr


def eventually(condition):
    """Waits for `condition` to give something true, and returns that."""
    give_up = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < give_up, "it never came about"
        time.sleep(0.02)
    return result


def refusal(call, *chunks, **fields):
    """The error that `call` must end with."""
    with pytest.raises(grpc.RpcError) as caught:
        reply = call(*chunks, **fields)
        if isinstance(reply, grpc.Call):
            list(reply)
    return caught.value


def detail_of(error, message):
    """Fills `message` from the details of `error`."""
    status = status_pb.Status.FromString(dict(error.trailing_metadata())["grpc-status-details-bin"])
    assert status.details[0].Unpack(message)
    return message


def faulty_fields(call, *chunks, **fields):
    """The paths in the BadRequest that `call` must be refused with."""
    error = refusal(call, *chunks, **fields)
    assert error.code() == grpc.StatusCode.INVALID_ARGUMENT, error
    return [violation.field
            for violation in detail_of(error, details_pb.BadRequest()).field_violations]


def linecover(*arguments, code=0, **options):
    done = subprocess.run([BIN / "linecover", *map(str, arguments)], capture_output=True,
                          text=True, timeout=PATIENCE_S, **options)
    assert done.returncode == code, done.stderr
    return done


def linecover_json(*arguments):
    return json.loads(linecover(*arguments, "--json").stdout)


def edge(name, source, target, length_m=100, **fields):
    return {"id": name, "source": str(source), "target": str(target), "length_m": length_m,
            **fields}


def vertex(name):
    return {"vertex_id": str(name)}


def read_rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def tours_of(plan):
    return [tour for region in plan.regions for tour in region.tours]


def covered_by(plan):
    return Counter(step.edge_id for tour in tours_of(plan) for step in tour.steps
                   if step.action == plan_pb.ACTION_COVER)
