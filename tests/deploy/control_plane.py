"""A real Kubernetes control plane on loopback. Its nodes are plain objects, with no kubelet."""

import json
import os
import ssl
import subprocess
import urllib.error
import urllib.request
from contextlib import ExitStack

import yaml

from harness import PATIENCE_S, ROOT, eventually, program
from postgres import free_port

MANIFESTS = ROOT / "deploy/kubernetes"
CONTROLLERS = ("deployment,replicaset,serviceaccount,horizontalpodautoscaling,disruption,"
               "garbagecollector,endpointslice")


def render(folder):
    """The objects of the base, of each overlay, and of the base with every component."""
    (folder / "kustomization.yaml").write_text(yaml.dump({
        "resources": [os.path.relpath(MANIFESTS / "base", folder)],
        "components": [os.path.relpath(path, folder) for path in MANIFESTS.glob("components/*")]}))
    variants = {path.name: path for path in [MANIFESTS / "base", *MANIFESTS.glob("overlays/*")]}
    return {name: list(yaml.safe_load_all(
        subprocess.check_output([program("kubectl"), "kustomize", path])))
        for name, path in {**variants, "everything": folder}.items()}


class ControlPlane(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder = folder
        self.processes = []
        self.token = os.urandom(16).hex()
        self.url = None
        self.opener = None

    def start(self):
        subprocess.run(["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj",
                        "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", "key",
                        "-out", "cert"], cwd=self.folder, check=True, capture_output=True)
        (self.folder / "tokens").write_text(f"{self.token},admin,admin,system:masters\n")
        self.opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({}),
            urllib.request.HTTPSHandler(context=ssl.create_default_context(
                cafile=self.folder / "cert")))
        etcd, peer = (f"http://127.0.0.1:{free_port()}" for _ in range(2))
        self.spawn("etcd", "--data-dir=etcd", f"--listen-client-urls={etcd}",
                   f"--advertise-client-urls={etcd}", f"--listen-peer-urls={peer}",
                   f"--initial-advertise-peer-urls={peer}", f"--initial-cluster=default={peer}")
        port = free_port()
        self.url = f"https://127.0.0.1:{port}"
        # No controller would take the taint of a node that is not ready off again.
        self.spawn("kube-apiserver", f"--etcd-servers={etcd}", "--bind-address=127.0.0.1",
                   "--advertise-address=127.0.0.1", f"--secure-port={port}",
                   "--endpoint-reconciler-type=none", "--authorization-mode=RBAC",
                   "--token-auth-file=tokens", "--tls-cert-file=cert", "--tls-private-key-file=key",
                   "--service-account-key-file=cert", "--service-account-signing-key-file=key",
                   f"--service-account-issuer={self.url}", "--service-cluster-ip-range=10.0.0.0/24",
                   "--disable-admission-plugins=TaintNodesByCondition")
        (self.folder / "config").write_text(json.dumps({
            "clusters": [{"name": "test",
                          "cluster": {"server": self.url, "certificate-authority": "cert"}}],
            "users": [{"name": "admin", "user": {"token": self.token}}],
            "contexts": [{"name": "test", "context": {"cluster": "test", "user": "admin"}}],
            "current-context": "test"}))
        eventually(self.ready)
        common = ["--kubeconfig=config", "--secure-port=0", "--leader-elect=false"]
        self.spawn("kube-controller-manager", *common, f"--controllers={CONTROLLERS}",
                   "--kube-api-qps=200", "--kube-api-burst=200")
        self.spawn("kube-scheduler", *common)

    def spawn(self, name, *flags):
        log = self.enter_context(open(self.folder / f"{name}.log", "w"))
        process = self.enter_context(subprocess.Popen(
            [program(name), *flags], cwd=self.folder, env={}, stdout=log, stderr=log))
        self.callback(process.kill)
        self.processes.append((name, process))

    def ready(self):
        try:
            return self.send("GET", "/readyz")[0] == 200
        except OSError:
            return False

    def send(self, method, path, body=None):
        """The status and the body of the answer."""
        for name, process in self.processes:
            assert process.poll() is None, (self.folder / f"{name}.log").read_text()[-2000:]
        kind = "application/merge-patch+json" if method == "PATCH" else "application/json"
        request = urllib.request.Request(
            self.url + path, body and json.dumps(body).encode(), method=method,
            headers={"Authorization": f"Bearer {self.token}", "Content-Type": kind})
        try:
            with self.opener.open(request, timeout=PATIENCE_S) as reply:
                return reply.status, reply.read()
        except urllib.error.HTTPError as error:
            return error.code, error.read()

    def get(self, path):
        status, body = self.send("GET", path)
        assert status == 200, body
        return json.loads(body)

    def kubectl(self, *arguments, objects=(), code=0):
        done = subprocess.run(
            [program("kubectl"), "--kubeconfig=config", "--cache-dir=cache", "--warnings-as-errors",
             *arguments], cwd=self.folder, env={}, input=yaml.dump_all(objects),
            capture_output=True, text=True, timeout=PATIENCE_S)
        assert done.returncode == code, done.stderr
        return done

    def add_node(self, name, zone):
        room = {"cpu": "8", "memory": "32Gi", "pods": "110"}
        status, body = self.send("POST", "/api/v1/nodes", {
            "metadata": {"name": name, "labels": {"kubernetes.io/hostname": name,
                                                  "topology.kubernetes.io/zone": zone}},
            "status": {"capacity": room, "allocatable": room,
                       "conditions": [{"type": "Ready", "status": "True"}]}})
        assert status == 201, body

    def act_as_kubelets(self, namespace):
        """Starts and removes pods. Gives those that stay, or None while one has not started."""
        path = f"/api/v1/namespaces/{namespace}/pods"
        staying = []
        for pod in self.get(path)["items"]:
            own = f"{path}/{pod['metadata']['name']}"
            if "deletionTimestamp" in pod["metadata"]:
                self.send("DELETE", f"{own}?gracePeriodSeconds=0")
                continue
            staying.append(pod)
            if "nodeName" in pod["spec"] and pod["status"]["phase"] == "Pending":
                # Ready since long ago, so that no rollout waits for its minReadySeconds.
                self.send("PATCH", f"{own}/status", {"status": {"phase": "Running", "conditions": [
                    {"type": "Ready", "status": "True",
                     "lastTransitionTime": "2020-01-01T00:00:00Z"}]}})
        return staying if all(pod["status"]["phase"] == "Running" for pod in staying) else None
