import os
import subprocess
from pathlib import Path

import pytest

pytest.register_assert_rewrite("harness")
import harness  # noqa: E402
from postgres import Postgres  # noqa: E402
from stores import DirectoryStore, PostgresStore  # noqa: E402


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


@pytest.fixture(scope="session")
def data():
    """The folder of real maps."""
    if not os.environ.get("LINECOVER_DATA"):
        pytest.skip("LINECOVER_DATA is not set")
    return Path(os.environ["LINECOVER_DATA"])
