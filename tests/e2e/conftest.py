import os
import subprocess
from pathlib import Path

import pytest

pytest.register_assert_rewrite("browser", "harness")
import harness  # noqa: E402
from browser import DESKTOP, Page, start_browser  # noqa: E402
from postgres import Postgres  # noqa: E402
from stores import DirectoryStore, PostgresStore  # noqa: E402


@pytest.fixture(autouse=True)
def in_empty_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def server():
    with harness.Server("--threads", "2") as running:
        yield running


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as running:
        yield running


@pytest.fixture(params=["directory", "postgres"])
def store(request, tmp_path):
    if request.param == "directory":
        return DirectoryStore(tmp_path / "store")
    return PostgresStore(request.getfixturevalue("postgres"))


@pytest.fixture(scope="session")
def keys(tmp_path_factory):
    """Two authorities, ours and theirs, each with a certificate for a server and for a client."""
    folder = tmp_path_factory.mktemp("keys")

    def certify(name, *arguments):
        subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                        "ec_paramgen_curve:P-256", "-nodes", "-subj", f"/CN={name}", "-keyout",
                        f"{name}.key", "-out", f"{name}.pem", *arguments],
                       cwd=folder, check=True, capture_output=True)

    for authority in ("our", "their"):
        certify(authority)
        for role in ("server", "client"):
            certify(f"{authority}-{role}", "-CA", f"{authority}.pem", "-CAkey", f"{authority}.key",
                    "-addext", "subjectAltName=IP:127.0.0.1",
                    "-addext", "basicConstraints=CA:FALSE")
    for name, uris in [("north", ["tenant:north"]), ("viewer", ["tenant:north", "read-only"]),
                       ("typo", ["tennant:north"])]:
        certify(name, "-CA", "our.pem", "-CAkey", "our.key", "-addext", "basicConstraints=CA:FALSE",
                "-addext", "subjectAltName=" + ",".join(f"URI:urn:linecover:{uri}" for uri in uris))
    (folder / "tokens").write_bytes(
        f"\ufeff# The fleet.\r\n\r\nfirst\r\n  {harness.TOKEN}  \r\n".encode())
    return folder


@pytest.fixture
def tokens(tmp_path):
    """The flag for a file with tokens of the default tenant, of north and of south."""
    (tmp_path / "tokens").write_text(
        "old-s3cret\n" "north-s3cret tenant=north name=dispatch\n"
        "viewer-s3cret\ttenant=north read-only\n" "south-s3cret tenant=south\n")
    return f"--token-file={tmp_path / 'tokens'}"


def generate_town(directory, km):
    path = directory.mktemp("town") / "town.csv"
    subprocess.run([harness.BIN / "linecover-town", f"--km={km}", f"--out={path}"], check=True,
                   capture_output=True)
    return path


@pytest.fixture(scope="session")
def town_file(tmp_path_factory):
    return generate_town(tmp_path_factory, 30)


@pytest.fixture(scope="session")
def city_file(tmp_path_factory):
    """Large enough that a search neither reaches its bound nor soon stops improving."""
    return generate_town(tmp_path_factory, 600)


@pytest.fixture(scope="session")
def town(server, town_file):
    return server.load(town_file)


@pytest.fixture(scope="session", params=["chromium", "firefox"])
def browser(request):
    with start_browser(request.param) as running:
        yield running


@pytest.fixture
def screen():
    """Unless a test has SCREENS."""
    return DESKTOP


@pytest.fixture
def page(browser, server, tmp_path, screen):
    with Page(browser, server, tmp_path, screen) as opened:
        yield opened


@pytest.fixture(scope="session")
def data():
    """The folder of real maps."""
    if not os.environ.get("LINECOVER_DATA"):
        pytest.skip("LINECOVER_DATA is not set")
    return Path(os.environ["LINECOVER_DATA"])
