import os
import subprocess
import tempfile
from pathlib import Path

import pytest
import yaml

from containers import VERSION, container, flags_of, port_of, seconds
from harness import ROOT, linecover

FOLDER = ROOT / "deploy/compose"
PASSWORDS = {"POSTGRES_PASSWORD": "first secret", "GRAFANA_PASSWORD": "second secret"}


def resolve(passwords):
    """Compose's own reading of the file, which checks it and needs no engine."""
    with tempfile.NamedTemporaryFile() as empty:  # In place of the user's own .env.
        return subprocess.run(
            ["/usr/bin/docker-compose", "--env-file", empty.name, "-f", "compose.yaml", "config"],
            cwd=FOLDER, env={"PATH": os.defpath, **passwords}, capture_output=True, text=True)


@pytest.fixture(scope="module")
def services():
    done = resolve(PASSWORDS)
    assert done.returncode == 0, done.stderr
    return yaml.safe_load(done.stdout)["services"]


@pytest.fixture(scope="module")
def replicas(services):
    return {name: service for name, service in services.items()
            if service["image"] == f"linecover:{VERSION}"}


@pytest.mark.parametrize("name", PASSWORDS)
def test_no_password_has_a_default(name):
    done = resolve({key: value for key, value in PASSWORDS.items() if key != name})
    assert done.returncode != 0 and "set it in deploy/compose/.env" in done.stderr


def test_ports_are_on_loopback_and_mounted_files_exist(services):
    ports = [port for service in services.values() for port in service.get("ports", [])]
    assert len(ports) == 5 and all(port.startswith("127.0.0.1:") for port in ports)
    sources = [volume.split(":")[0] for service in services.values()
               for volume in service.get("volumes", [])]
    files = [Path(source) for source in sources if source.startswith("/")]
    assert len(files) == 5 and all(path.is_file() for path in files)


def test_prometheus_scrapes_every_replica(replicas):
    (job,) = yaml.safe_load((FOLDER / "prometheus.yml").read_text())["scrape_configs"]
    assert len(replicas) == 3
    assert job["static_configs"][0]["targets"] == [
        f"{name}:{port_of('--metrics-listen')}" for name in replicas]


def test_the_server_takes_a_replicas_flags_and_passes_its_health_check(replicas, tmp_path):
    replica = replicas["linecover-1"]
    assert (seconds(flags_of(replica["command"])["--shutdown-grace"])
            < seconds(replica["stop_grace_period"]))
    form, program, *check = replica["healthcheck"]["test"]
    port = port_of("--listen")
    assert (form, program, check[-1]) == ("CMD", "linecover", f"--server=127.0.0.1:{port}")
    with container(replica["command"], tmp_path) as addresses:
        linecover(*check[:-1], f"--server={addresses[port]}")
