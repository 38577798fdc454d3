import json
import os
import shutil
import subprocess
from pathlib import Path

import grpc
import pytest

from containers import IMAGE_USER, VERSION, container, fetch, flags_of, port_of, seconds
from control_plane import render
from harness import NO_PROXY, Caller


@pytest.fixture(scope="module")
def rendered(tmp_path_factory):
    return render(tmp_path_factory.mktemp("kustomize"))


def faults(objects):
    return subprocess.check_output(["node", Path(__file__).with_name("validate.mjs")],
                                   input=json.dumps(objects), text=True).splitlines()


def specs(objects, kind):
    return [each["spec"] for each in objects if each["kind"] == kind]


def pod_of(objects):
    template = specs(objects, "Deployment")[0]["template"]
    return template["metadata"], template["spec"], template["spec"]["containers"][0]


def test_every_variant_fits_the_schemas(rendered):
    assert sorted(each["kind"] for each in rendered["everything"]) == [
        "Deployment", "HorizontalPodAutoscaler", "NetworkPolicy", "PodDisruptionBudget",
        "PodMonitor", "Service", "Service"]
    assert faults([each for objects in rendered.values() for each in objects]) == []


def test_the_schemas_refuse_a_misspelt_field_and_a_wrong_type(rendered):
    text = json.dumps(rendered["base"]).replace("readOnlyRoot", "readonlyRoot")
    assert faults(json.loads(text.replace('"minReplicas": 3', '"minReplicas": "3"'))) == [
        "Deployment: unknown field"
        " /spec/template/spec/containers/0/securityContext/readonlyRootFilesystem",
        "HorizontalPodAutoscaler: data/spec/minReplicas must be integer"]


def test_selectors_and_ports_reach_the_pods(rendered):
    objects = rendered["everything"]
    metadata, pod, server = pod_of(objects)
    services = specs(objects, "Service")
    (policy,), (monitor,) = specs(objects, "NetworkPolicy"), specs(objects, "PodMonitor")
    selectors = [policy["podSelector"], monitor["selector"],
                 specs(objects, "Deployment")[0]["selector"],
                 specs(objects, "PodDisruptionBudget")[0]["selector"],
                 *(spread["labelSelector"] for spread in pod["topologySpreadConstraints"])]
    assert all(selector == {"matchLabels": metadata["labels"]} for selector in selectors)
    assert all(service["selector"] == metadata["labels"] for service in services)
    assert {service.get("clusterIP") for service in services} == {None, "None"}

    ports = {port["name"]: port["containerPort"] for port in server["ports"]}
    calls, metrics = port_of("--listen"), port_of("--metrics-listen")
    assert [ports[service["ports"][0]["targetPort"]] for service in services] == [calls, calls]
    assert [ports[rule["ports"][0]["port"]] for rule in policy["ingress"]] == [calls, metrics]
    assert {(port["protocol"], port["port"]) for rule in policy["egress"] + policy["ingress"]
            for port in rule["ports"]} == {
        ("UDP", 53), *(("TCP", port) for port in (53, 5432, 6432, "grpc", "metrics"))}
    assert ports[monitor["podMetricsEndpoints"][0]["port"]] == metrics


def test_the_pod_suits_the_image_and_outlasts_the_shutdown(rendered):
    _, pod, server = pod_of(rendered["base"])
    assert server["image"] == f"linecover:{VERSION}"
    assert pod["securityContext"]["runAsUser"] == IMAGE_USER != 0
    flags = flags_of(server["args"])
    assert (seconds(flags["--shutdown-delay"]) + seconds(flags["--shutdown-grace"])
            < pod["terminationGracePeriodSeconds"])


def mount_secrets(pod, server, root):
    """Puts the keys of each Secret, as the docs have them made, where the pod mounts it."""
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                    "ec_paramgen_curve:P-256", "-nodes", "-subj", "/CN=localhost",
                    "-keyout", "tls.key", "-out", "tls.crt"],
                   cwd=root, check=True, capture_output=True)
    shutil.copy(root / "tls.crt", root / "ca.crt")
    (root / "tokens").write_text(os.urandom(32).hex() + "\n")
    keys = {"linecover-tls": ["tls.crt", "tls.key"], "linecover-client-ca": ["ca.crt"],
            "linecover-tokens": ["tokens"]}
    secrets = {volume["name"]: volume["secret"]["secretName"] for volume in pod.get("volumes", [])}
    for mount in server.get("volumeMounts", []):
        folder = root / mount["mountPath"].lstrip("/")
        folder.mkdir(parents=True)
        for key in keys[secrets[mount["name"]]]:
            shutil.copy(root / key, folder)


@pytest.mark.parametrize("variant", ["base", "secure", "everything"])
def test_the_server_takes_the_pods_flags_and_answers_its_probes(rendered, variant, tmp_path):
    metadata, pod, server = pod_of(rendered[variant])
    mount_secrets(pod, server, tmp_path)
    with container(server["args"], tmp_path) as addresses:
        for name in ("startupProbe", "livenessProbe", "readinessProbe"):
            check = server[name]["grpc"]
            with grpc.insecure_channel(addresses[check["port"]], NO_PROXY) as channel:
                assert Caller(channel).health(check["service"])
        scraped = addresses[int(metadata["annotations"]["prometheus.io/port"])]
        assert b"\nlinecover_ready 1\n" in fetch(f"http://{scraped}/metrics")
