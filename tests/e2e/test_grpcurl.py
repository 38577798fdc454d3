"""The calls of docs/grpcurl.md, as they are written there, with `buf curl` in grpcurl's place."""

import json
import os
import re
import subprocess

import pytest

from harness import PATIENCE_S, ROOT, SERVICE, Server, pb, read_rows

BUF = ROOT / "node_modules" / ".bin" / "buf"
# Takes only what grpcurl takes, in the one form that the page uses: flags, address, method.
PRELUDE = """
set -euo pipefail
grpcurl() {
  [ "$1" = -plaintext ] || return
  shift
  local data={}
  if [ "$1" = -d ]; then data=${2/#@/@-}; shift 2; fi
  [ $# = 2 ] || return
  "$BUF" curl --protocol grpc --http2-prior-knowledge -d "$data" "http://$1/$2" || return
  echo "$2" >> answered
}
"""


def test_the_page_has_a_working_call_for_every_rpc(tmp_path):
    if not BUF.exists():
        pytest.skip("buf is not installed; make test installs it")
    blocks = re.findall(r"^```bash\n(.*?)^```", (ROOT / "docs" / "grpcurl.md").read_text(),
                        re.MULTILINE | re.DOTALL)
    with Server() as server:
        done = subprocess.run(["bash", "-c", PRELUDE + "".join(blocks)], cwd=tmp_path,
                              env={**os.environ, "BUF": BUF, "SERVER": server.address},
                              capture_output=True, text=True, timeout=PATIENCE_S)
        assert done.returncode == 0, done.stderr
        assert [graph.length_m for graph in server.ListGraphs().graphs] == [350]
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
