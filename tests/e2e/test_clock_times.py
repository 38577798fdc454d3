"""A start time, in the API and in each file, across days, time zones and re-plans."""

import json
from datetime import datetime, timedelta
from xml.etree import ElementTree

import pytest

from harness import QUICK, faulty_fields, linecover, read_rows, tours_of
from maps import export, rows_of

FLEET = {"team_count": 1, "robot_count": 2, "range_m": 3000, "recharge_s": 60}
START = "2027-01-04T23:30:00+01:00"
# The clocks go forward in the night after.
SPRING = "2027-03-27T06:00[Europe/Copenhagen]"
GPX = "{http://www.topografix.com/GPX/1/1}"


def seconds_between(start, end):
    return (datetime.fromisoformat(end) - datetime.fromisoformat(start)).total_seconds()


def about(seconds):
    return pytest.approx(float(seconds), abs=0.502)


@pytest.fixture(scope="module")
def plan(server, town):
    return server.plan(town, fleet={**FLEET, "start_time": START})


@pytest.fixture(scope="module")
def days(server, town):
    return server.plan(town, fleet={**FLEET, "shift_s": 3600, "start_time": SPRING})


def test_the_api_gives_each_time_on_the_local_clock(server, plan):
    assert plan.start_time == START
    assert plan.finish_time.startswith("2027-01-05T") and plan.finish_time.endswith("+01:00")
    assert seconds_between(START, plan.finish_time) == about(plan.metrics.mission_time_s)
    for each in (*tours_of(plan), *plan.itineraries[0].drives,
                 *server.ListCues(plan_id=plan.id).cues, *server.ListSteps(plan_id=plan.id).steps):
        assert seconds_between(START, each.start_time) == about(each.start_s)
    for region in plan.regions:
        assert seconds_between(START, region.arrival_time) == about(region.arrival_s)


def test_a_start_time_changes_nothing_else(server, town, plan):
    plain = server.plan(town, fleet=FLEET)
    assert not plain.start_time
    timed = rows_of(export(server, plan, "CSV"))
    assert timed == rows_of(export(server, plain, "CSV", start_time=START))
    assert [{key: row[key] for key in row if key != "time"} for row in timed] == rows_of(
        export(server, plain, "CSV"))


@pytest.mark.parametrize("name, column", [("CSV", "start_s"), ("CUES", "start_s"),
                                          ("WAYPOINTS", "time_s")])
def test_each_day_starts_at_the_same_local_time(server, days, name, column):
    starts = {"1": "2027-03-27T06:00:00+01:00", "2": "2027-03-28T06:00:00+02:00",
              "3": "2027-03-29T06:00:00+02:00"}
    rows = [row for row in rows_of(export(server, days, name)) if row["day"] in starts]
    assert {row["day"] for row in rows} == starts.keys()
    for row in rows:
        assert seconds_between(starts[row["day"]], row["time"]) == about(row[column])
        assert row["time"][-6:] == starts[row["day"]][-6:]


def test_geojson_and_kml_have_the_times_of_each_tour(server, plan):
    starts = {tour.start_time for tour in tours_of(plan)}
    collection = json.loads(export(server, plan, "GEOJSON"))
    features = [each["properties"] for each in collection["features"]]
    assert {each["start_time"] for each in features if each["kind"] == "cover"} == starts
    kml = ElementTree.fromstring(export(server, plan, "KML"))
    assert starts <= {each.text for each in kml.findall(".//{*}TimeSpan/{*}begin")}


def test_a_robots_day_is_one_track_in_utc(server, days):
    def tracks(**fields):
        text = export(server, days, "GPX", robot=1, day=2, **fields)
        return ElementTree.fromstring(text).findall(f"{GPX}trk")
    [track] = tracks(one_track=True)
    times = [each.text for each in track.iter(f"{GPX}time")]
    assert len(times) == len(list(track.iter(f"{GPX}trkpt")))
    assert all(time.endswith("Z") for time in times)
    seconds = [seconds_between("2027-03-28T04:00:00Z", time) for time in times]
    assert seconds == sorted(seconds) and 0 <= seconds[0] < seconds[-1] <= 3600

    def places(each):
        return {(point.get("lat"), point.get("lon")) for point in each.iter(f"{GPX}trkpt")}
    assert tracks() and all(places(tour) <= places(track) for tour in tracks())


def test_a_replan_keeps_the_clock(server, days):
    rest = server.ReplanMission(plan_id=days.id, options=QUICK, view="PLAN_VIEW_FULL",
                                situation={"elapsed_s": 3600 + 600}).plan
    assert rest.start_time == "2027-03-28T06:10:00+02:00"
    assert rest.itineraries[1].start_time == "2027-03-29T06:00:00+02:00"


@pytest.mark.parametrize("text", [
    "tomorrow", "2027-01-04T06:00", "2027-02-30T06:00Z", "2027-01-04T06:00[Europe/Nowhere]",
    "2027-01-04T06:00[../../etc/localtime]", "2027-03-28T02:30[Europe/Copenhagen]",
    "2027-10-31T02:30[Europe/Copenhagen]", "2027-01-04T06:00+02:00[Europe/Copenhagen]"])
def test_a_time_that_is_not_one_moment_is_refused(server, town, plan, text):
    assert faulty_fields(server.plan, town, fleet={"start_time": text}) == ["fleet.start_time"]
    assert faulty_fields(server.ExportPlan, plan_id=plan.id, format="EXPORT_FORMAT_CSV",
                         start_time=text) == ["start_time"]


def test_the_command(town_file, tmp_path):
    steps = tmp_path / "steps.csv"
    done = linecover("plan", town_file, "--work-budget", 2000, "--start-time", START,
                     "--out", steps)
    assert "2027-01-05" in done.stdout
    first = min(datetime.fromisoformat(row["time"]) for row in read_rows(steps))
    assert first - datetime.fromisoformat(START) == timedelta(0)
    assert "--start-time" in linecover("plan", town_file, "--start-time", "6am", code=1).stderr
