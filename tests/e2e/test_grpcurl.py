"""The calls of docs/grpcurl.md, as they are written there, with the real grpcurl."""

import json
import os
import re
import subprocess

import pytest

from harness import PATIENCE_S, ROOT, SERVICE, TOKEN, Server, pb, program, read_rows

PAGE = (ROOT / "docs" / "grpcurl.md").read_text()
# Notes each method that has answered, which is the last argument.
PRELUDE = """
set -euo pipefail
grpcurl() { "$GRPCURL" "$@" && echo "${@: -1}" >> answered; }
"""
EPILOGUE = "grpcurl -plaintext $SERVER $API/ListGraphs > left.json\n"


def flags_for(name):
    """From the page's table."""
    return re.search(rf"^\| {name} \| [^`]*`(.*?)`", PAGE, re.MULTILINE)[1]


@pytest.mark.parametrize("secure", [False, True], ids=["plain", "with TLS and a token"])
def test_the_page_has_a_working_call_for_every_rpc(secure, keys, tmp_path):
    script = "".join(re.findall(r"^```bash\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)) + EPILOGUE
    environment = {"PATH": os.environ["PATH"], "GRPCURL": program("grpcurl")}
    flags = []
    if secure:
        for name, key in [("ca.pem", "our.pem"), ("client.pem", "our-client.pem"),
                          ("client.key", "our-client.key")]:
            (tmp_path / name).symlink_to(keys / key)
        script = script.replace("-plaintext",
                                " ".join(map(flags_for, ["TLS", "Mutual TLS", "A token"])))
        environment["LINECOVER_TOKEN"] = TOKEN
        flags = ["--tls-cert", keys / "our-server.pem", "--tls-key", keys / "our-server.key",
                 "--tls-client-ca", keys / "our.pem", "--token-file", keys / "tokens"]
    with Server(*flags) as server:
        done = subprocess.run(["bash", "-c", PRELUDE + script], cwd=tmp_path,
                              env={**environment, "SERVER": server.address},
                              capture_output=True, text=True, timeout=PATIENCE_S)
    assert done.returncode == 0, done.stderr
    # Scripts rely on this spelling.
    left = json.loads((tmp_path / "left.json").read_text())["graphs"]
    assert [graph["length_m"] for graph in left] == [350]
    methods = pb.DESCRIPTOR.services_by_name["PlannerService"].methods
    assert set((tmp_path / "answered").read_text().split()) == {
        "grpc.health.v1.Health/Check", *(f"{SERVICE}/{method.name}" for method in methods)}
    assert "SKIP_REASON_UNREACHABLE" in done.stdout and '"progress"' in done.stdout
    assert [row["id"] for row in read_rows(tmp_path / "edges.csv")] == ["a", "b", "c", "island"]
    assert sorted(row["edge_id"] for row in read_rows(tmp_path / "steps.csv")
                  if row["action"] == "cover") == ["a", "b", "c"]
    assert "CUE_KIND_MOVE" in done.stdout
    order = json.loads((tmp_path / "order.vda5050.json").read_text())
    assert order["serialNumber"].startswith("sweeper-") and order["orderId"].endswith(":1.1")
    assert order["timestamp"].startswith("2027-01-04T05:0")
