"""The Python package as pip installs it, used from outside the checkout."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from harness import PATIENCE_S, ROOT, Server, linecover

PACKAGE = ROOT / "clients" / "python"


def run(*command, **options):
    environment = {name: value for name, value in os.environ.items()
                   if not name.startswith(("PYTHON", "PIP_", "GIT_"))}
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, env=environment,
                          timeout=PATIENCE_S, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """Holds the package as it is now, committed or not, and nothing else for it to lean on."""
    root = tmp_path_factory.mktemp("repository")
    shutil.copytree(PACKAGE, root / "clients" / "python",
                    ignore=shutil.ignore_patterns("__pycache__", "build", "dist", "*.egg-info"))
    git = ["git", "-C", root, "-c", "user.name=test", "-c", "user.email=test@example.invalid",
           "-c", "commit.gpgsign=false"]
    for step in (["init"], ["add", "."], ["commit", "-m", "The package"]):
        run(*git, *step)
    return root


@pytest.fixture(scope="module")
def built(repository, tmp_path_factory):
    """An sdist, and the wheel that was built from it."""
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder,
        repository / "clients" / "python")
    return folder


def install(requirement, folder):
    """Into a new venv that takes pip, setuptools, grpcio and protobuf from the system."""
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", folder)
    python = folder / "bin" / "python"
    run(python, "-m", "pip", "install", "--no-index", "--no-build-isolation", "--no-cache-dir",
        "--no-compile", "--disable-pip-version-check", requirement)
    return python


@pytest.mark.parametrize("source", ["wheel", "sdist", "git"])
def test_the_installed_package_plans_a_mission(source, repository, built, tmp_path):
    python = install({"wheel": next(built.glob("*.whl")), "sdist": next(built.glob("*.tar.gz")),
                      "git": f"git+{repository.as_uri()}#subdirectory=clients/python"}[source],
                     tmp_path / "venv")
    where = run(python, "-c", "import linecover; print(linecover.__file__)", cwd=tmp_path)
    assert where.startswith(str(tmp_path / "venv"))
    shutil.copy(PACKAGE / "examples" / "plan.py", tmp_path)
    (tmp_path / "map.csv").write_text("id,source,target,length_m\na,1,2,100\nb,2,3,200\n")
    with Server() as server:
        said = run(python, "plan.py", server.address, "map.csv", "steps.csv", cwd=tmp_path)
    assert "covers 2 edges" in said and (tmp_path / "steps.csv").exists()


def test_the_wheel_is_typed_and_has_the_projects_version(built):
    [wheel] = built.glob("*.whl")
    assert wheel.name == f"linecover-{linecover('--version').stdout.split()[1]}-py3-none-any.whl"
    names = set(zipfile.ZipFile(wheel).namelist())
    modules = {name for name in names if name.endswith("_pb2.py")}
    assert modules and {"linecover/py.typed", *(name + "i" for name in modules)} <= names


def test_the_generated_modules_match_the_protos(tmp_path):
    run(sys.executable, PACKAGE / "generate.py", "--out", tmp_path)
    fresh = [path for path in tmp_path.rglob("*") if path.is_file()]
    stale = [path.name for path in fresh
             if path.read_text() != (PACKAGE / "src" / path.relative_to(tmp_path)).read_text()]
    assert fresh and not stale, "run clients/python/generate.py"
