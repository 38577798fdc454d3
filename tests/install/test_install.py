"""The build as it is installed and packaged, used from outside the checkout."""

import csv
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from harness import BIN, PATIENCE_S, ROOT, Server, read_rows

HERE = Path(__file__).parent
BUILD = BIN.parent
EDGES = "id,source,target,length_m\na,1,2,100\nb,2,3,200\nc,3,1,300\n"


def run(*command, code=0, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True,
                          timeout=PATIENCE_S, **options)
    assert done.returncode == code, done.stdout + done.stderr
    return done


def make(target, *settings):
    """As the manual says, but with the build as it is."""
    return run("make", "--directory", ROOT, "--old-file=all", target, f"BUILD={BUILD}", *settings)


def setting(name):
    return re.search(rf"^{name}:\w+=(.*)$", (BUILD / "CMakeCache.txt").read_text(), re.M)[1]


def check_runtime(prefix, scratch):
    assert {path.name for path in (prefix / "bin").iterdir()} == {
        "linecover", "linecoverd", "linecover-gdal"}
    planned = run(HERE / "plan-mission.sh", prefix / "bin/linecover")
    assert "covered: east north south west" in planned.stdout
    protos = prefix / "share/linecover/proto"
    assert [path.name for path in (protos / "linecover").iterdir()] == ["v1"]
    run("protoc", "-I", protos, "-o", scratch / "api.binpb", "linecover/v1/planner_service.proto",
        "google/rpc/status.proto", "google/rpc/error_details.proto")


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Moved after it is installed, so that nothing can lean on where it was put."""
    folder = tmp_path_factory.mktemp("install")
    run("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved here")


def configure_consumer(prefix, folder, parts, *flags, code=0):
    shutil.copytree(HERE / "consumer", folder, dirs_exist_ok=True)
    sanitizers = setting("LINECOVER_SANITIZE")
    return run("cmake", "-GNinja", "-S", folder, "-B", folder / "build", f"-DPARTS={parts}",
               f"-DCMAKE_PREFIX_PATH={prefix}",
               f"-DCMAKE_CXX_COMPILER={setting('CMAKE_CXX_COMPILER')}",
               f"-DCMAKE_CXX_FLAGS={'-fsanitize=' + sanitizers if sanitizers else ''}",
               *flags, code=code)


def without(*packages):
    return [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in packages]


def covered(steps):
    return sorted(step["edge_id"] for step in steps if step["action"] == "cover")


def test_the_installed_programs_plan_a_mission(prefix, tmp_path):
    check_runtime(prefix, tmp_path)


def test_make_install_honours_destdir(tmp_path):
    make("install", f"DESTDIR={tmp_path}/root")
    check_runtime(tmp_path / f"root{setting('CMAKE_INSTALL_PREFIX')}", tmp_path)


def test_make_demo_writes_the_page_of_a_plan(tmp_path):
    (tmp_path / "map.csv").write_text(EDGES)
    assert str(BUILD / "demo/plan.html") in make("demo", f"MAP={tmp_path}/map.csv").stdout
    assert {row["edge_id"] for row in read_rows(BUILD / "demo/steps.csv")} >= {"a", "b", "c"}


def test_the_deb_plans_a_mission_and_names_what_it_needs(tmp_path):
    make("deb")
    package = max(BUILD.glob("linecover_*.deb"), key=lambda path: path.stat().st_mtime)
    run("dpkg-deb", "--extract", package, tmp_path / "root")
    assert {path.name for path in (tmp_path / "root/usr").iterdir()} == {"bin", "share"}
    check_runtime(tmp_path / "root/usr", tmp_path)
    depends = run("dpkg-deb", "--field", package, "Depends").stdout
    assert "libgrpc++" in depends and "libgdal" in depends and "-dev" not in depends


def test_only_public_headers_are_installed_and_nothing_names_the_checkout(prefix):
    include = prefix / "include"
    assert [path.name for path in include.iterdir()] == ["linecover"]
    headers = {path.name for path in include.rglob("*.h")}
    assert "planner.h" in headers and not headers & {"problem.h", "reader.h", "status_macros.h"}
    for path in prefix.rglob("*.cmake"):
        assert str(ROOT) not in path.read_text(), path


def test_a_project_embeds_the_planner_without_grpc(prefix, tmp_path):
    configure_consumer(prefix, tmp_path, "import;export",
                       *without("gRPC", "Protobuf", "GDAL", "nanoflann", "nlohmann_json"))
    run("cmake", "--build", tmp_path / "build")
    steps = csv.DictReader(run(tmp_path / "build/embedded", input=EDGES).stdout.splitlines())
    assert covered(steps) == ["a", "b", "c"]


def test_a_project_calls_a_server_without_the_map_libraries(prefix, tmp_path):
    shutil.copy(ROOT / "clients/cpp/examples/plan.cc", tmp_path)
    configure_consumer(prefix, tmp_path, "client", *without("BZip2", "EXPAT", "PNG", "yaml-cpp"))
    run("cmake", "--build", tmp_path / "build")
    (tmp_path / "edges.csv").write_text(EDGES)
    with Server() as server:
        run(tmp_path / "build/remote", server.address, "edges.csv", "steps.csv", cwd=tmp_path)
    assert covered(read_rows(tmp_path / "steps.csv")) == ["a", "b", "c"]


def test_an_unknown_component_is_named(prefix, tmp_path):
    assert "no component server" in configure_consumer(prefix, tmp_path, "server", code=1).stderr


def test_the_project_configures_without_test_packages(tmp_path):
    run("cmake", "-GNinja", "-S", ROOT, "-B", tmp_path, *without("GTest"))
    targets = run("ninja", "-C", tmp_path, "-t", "targets", "all").stdout
    assert "bin/linecoverd:" in targets and "planner_test" not in targets
