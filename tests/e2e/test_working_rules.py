"""Drop and collect, days and priorities, from the flags to the store and the files."""

import csv
import json

import pytest

from harness import QUICK, linecover, linecover_json
from maps import STAR

ALONE = ["--teams", 1, "--robots", 1, "--base", 1, "--work-budget", QUICK["work_budget"]]
TWO_DAYS = [*ALONE, "--depot", 1, "--range", 250, "--shift", 250]
ROAD = ("id,source,target,length_m,source_lon,source_lat,target_lon,target_lat,name\n"
        "road,1,2,6000,10,0,10.054,0,=High Street\n")
RANKED = ("id,source,target,length_m,road_class,priority\n"
          "main,1,2,100,primary,1\nside,1,3,300,residential,2\nlane,1,4,50,service,2\n")


@pytest.fixture
def map_of(tmp_path):
    def write(text):
        (tmp_path / "map.csv").write_text(text)
        return tmp_path / "map.csv"
    return write


def rows(path):
    with open(path) as file:
        return list(csv.DictReader(file))


def test_every_file_tells_where_a_tour_is_collected(server, map_of, tmp_path):
    files = {kind: tmp_path / f"out.{kind}" for kind in ("csv", "geojson", "gpx", "kml", "svg")}
    plan = linecover_json("plan", map_of(ROAD), "--server", server.address, *ALONE, "--range",
                          "7km", "--drop-and-collect", "--max-wait", "inf",
                          *(word for path in files.values() for word in ("--out", path)))
    assert plan["metrics"]["mission_time_s"] == pytest.approx(3500)
    assert plan["metrics"]["open_tour_count"] == 1
    assert [tour["collect_region"] for tour in plan["regions"][0]["tours"]] == [2]
    assert {row["name"] for row in rows(files["csv"])} == {"'=High Street"}
    features = [each["properties"] for each in json.loads(files["geojson"].read_text())["features"]]
    assert [each["collect_region"] for each in features if each["kind"] == "cover"] == [2]
    assert [each["region"] for each in features if each["kind"] == "depot"] == [1, 2]
    for kind in ("gpx", "kml", "svg"):
        assert "tour 1, to region 2" in files[kind].read_text()


def test_files_hold_all_days_or_one(server, map_of, tmp_path):
    plan = linecover_json("plan", map_of(STAR), "--server", server.address, *TWO_DAYS,
                          "--out", tmp_path / "all.csv")
    assert (plan["metrics"]["day_count"], plan["metrics"]["mission_time_s"]) == (2, 450)
    assert [(each["team"], each["day"], each["day_start_s"]) for each in plan["itineraries"]] == [
        (1, 1, 0), (1, 2, 250)]
    steps = rows(tmp_path / "all.csv")
    assert [(row["day"], float(row["start_s"])) for row in steps] == [
        (day, 50 * i) for day in "12" for i in range(4)]

    export = ["export", plan["id"], "--server", server.address, "--out"]
    linecover_json(*export, tmp_path / "second.csv", "--out", tmp_path / "second.json", "--day", 2)
    assert rows(tmp_path / "second.csv") == steps[4:]
    second = json.loads((tmp_path / "second.json").read_text())
    assert [each["day"] for each in second["itineraries"] + second["regions"]] == [2, 2]
    assert "ends on day 2" in linecover(*export, tmp_path / "no.csv", "--day", 3, code=1).stderr


def test_a_replan_starts_on_any_day(server, map_of):
    plan = linecover_json("plan", map_of(STAR), "--server", server.address, *TWO_DAYS)
    rest = linecover_json("replan", plan["id"], "--server", server.address, "--day", 2,
                          "--elapsed", 100)
    assert (rest["metrics"]["day_count"], rest["metrics"]["mission_time_s"]) == (1, 100)


def test_compare_answers_in_days(map_of):
    table = linecover("compare", map_of(STAR), "--teams", 1, "--robots", "1,2", *TWO_DAYS[4:],
                      "--target-days", 1).stdout
    assert "1.80 days" in table
    assert "done within 1.00 days is 1 team of 2 robots" in table


def test_priorities_come_from_the_map_or_from_classes(map_of):
    def done(*flags):
        plan = linecover_json("plan", map_of(RANKED), *ALONE, "--depot", 1, *flags)
        assert plan["metrics"]["mission_time_s"] == pytest.approx(450)
        return [(each["priority"], each["done_s"]) for each in plan["metrics"]["priorities"]]
    assert done()[0] == (1, 50)
    assert done("--priority-classes", "service", "--priority-classes", "primary") == [
        (1, 25), (2, 100), (0, 300)]
    assert done("--ignore-priorities") == []


def test_a_missed_due_time_is_said_plainly(map_of):
    result = linecover("plan", map_of(RANKED), *ALONE, "--depot", 1, "--due", "1=40s")
    assert "done after 50 s, MISSED: due at 40 s" in result.stdout
    assert "priority 1 misses its due time" in result.stderr


def test_convert_keeps_priorities(map_of, tmp_path):
    linecover_json("convert", map_of(RANKED), "--out", tmp_path / "out.csv")
    assert [row["priority"] for row in rows(tmp_path / "out.csv")] == ["1", "2", "2"]


@pytest.mark.parametrize("flags, named", [
    (["--max-wait", "1m"], "--max-wait"),
    (["--shift", "8h", "--no-return"], "--shift"),
    (["--drop-and-collect", "--method", "bgp-bup"], "--drop-and-collect"),
    (["--priority-classes", "primary", "--method", "bgp-bup"], "--priority-classes"),
    (["--due", "0=1h"], "--due")])
def test_what_cannot_work_together_is_refused_by_name(map_of, flags, named):
    assert f"{named} (" in linecover("plan", map_of(RANKED), *flags, code=1).stderr
