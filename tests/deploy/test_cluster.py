"""The manifests on a real control plane: admission, scheduling, rollouts and evictions."""

import copy
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

from control_plane import ControlPlane, render
from harness import PATIENCE_S, ROOT, eventually, program

ZONES = ["a", "b", "c"]
NAMESPACE = "linecover"
DEPLOYMENT = f"/apis/apps/v1/namespaces/{NAMESPACE}/deployments/linecover"
BUDGET = f"/apis/policy/v1/namespaces/{NAMESPACE}/poddisruptionbudgets/linecover"


def apply(cluster, objects, *flags, code=0):
    # A PodMonitor is the Prometheus Operator's kind.
    return cluster.kubectl("apply", "--namespace", NAMESPACE, "--validate=strict", "--filename=-",
                           *flags, code=code,
                           objects=[each for each in objects if each["kind"] != "PodMonitor"])


def await_rollout(cluster):
    """Gives the pods, once there are three and all are of the last revision."""
    def settled():
        deployment = cluster.get(DEPLOYMENT)
        status = deployment["status"]
        pods = cluster.act_as_kubelets(NAMESPACE)
        counts = [status.get(key) for key in ("replicas", "updatedReplicas", "availableReplicas")]
        return (status.get("observedGeneration") == deployment["metadata"]["generation"]
                and counts == [3, 3, 3] and pods and len(pods) == 3 and pods)
    return eventually(settled)


def evict(cluster, pod):
    name = pod["metadata"]["name"]
    return cluster.send("POST", f"/api/v1/namespaces/{NAMESPACE}/pods/{name}/eviction",
                        {"apiVersion": "policy/v1", "kind": "Eviction", "metadata": {"name": name}})


def follow_the_manual(cluster):
    """Runs the commands of deployment.md, and finds each secret that the pods then need."""
    (script,) = re.findall(r"^```sh\n(kubectl .*?)^```", (ROOT / "docs/deployment.md").read_text(),
                           re.MULTILINE | re.DOTALL)
    folder = cluster.folder / "checkout"
    shutil.copytree(ROOT / "deploy", folder / "deploy")
    shutil.copy(cluster.folder / "cert", folder / "server.crt")
    shutil.copy(cluster.folder / "key", folder / "server.key")
    subprocess.run(["bash", "-euc", script], cwd=folder, check=True, timeout=PATIENCE_S,
                   env={"PATH": f"{Path(program('kubectl')).parent}:{os.defpath}",
                        "HOME": str(folder), "KUBECONFIG": str(cluster.folder / "config")})
    pod = json.dumps(cluster.get(DEPLOYMENT)["spec"]["template"])
    needed = set(re.findall(r'"(?:secretName": |secretKeyRef": {"name": )"([^"]+)', pod))
    secrets = cluster.get(f"/api/v1/namespaces/{NAMESPACE}/secrets")["items"]
    assert needed == {secret["metadata"]["name"] for secret in secrets}


def check_admission(cluster, variants):
    cluster.kubectl("label", "namespace", NAMESPACE,
                    *(f"pod-security.kubernetes.io/{mode}=restricted"
                      for mode in ("enforce", "warn")))
    for objects in variants.values():
        apply(cluster, objects, "--dry-run=server")
    loose = copy.deepcopy(variants["base"])
    for each in loose:
        each["spec"].get("template", {}).get("spec", {}).pop("securityContext", None)
    assert "violate PodSecurity" in apply(cluster, loose, "--dry-run=server", code=1).stderr


def check_rollouts(cluster):
    revisions = set()
    for number in range(10):
        cluster.send("PATCH", DEPLOYMENT, {
            "spec": {"template": {"metadata": {"annotations": {"rollout": str(number)}}}}})
        pods = await_rollout(cluster)
        assert sorted(pod["spec"]["nodeName"][0] for pod in pods) == ZONES, number
        revisions |= {pod["metadata"]["labels"]["pod-template-hash"] for pod in pods}
    assert len(revisions) == 10


def check_evictions(cluster):
    pods = await_rollout(cluster)
    eventually(lambda: [cluster.get(BUDGET)["status"][key] for key in
                        ("expectedPods", "currentHealthy", "disruptionsAllowed")] == [3, 3, 1])
    assert evict(cluster, pods[0])[0] == 201
    status, body = evict(cluster, pods[1])
    assert status == 429 and "disruption budget" in json.loads(body)["message"]
    # Once the first has been replaced, the second may go.
    eventually(lambda: cluster.act_as_kubelets(NAMESPACE) and evict(cluster, pods[1])[0] == 201)


# One test, since each of pytest's workers would start a control plane of its own.
def test_the_pods_are_admitted_as_restricted_and_stay_in_every_zone(tmp_path):
    variants = render(tmp_path)
    with ControlPlane(tmp_path) as cluster:
        cluster.start()
        for zone in ZONES:
            for number in (1, 2):
                cluster.add_node(f"{zone}{number}", zone)
        follow_the_manual(cluster)
        await_rollout(cluster)  # The autoscaler asks for the three.
        check_admission(cluster, variants)
        check_rollouts(cluster)
        check_evictions(cluster)
