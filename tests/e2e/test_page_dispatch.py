"""The page as a dispatcher uses it: the search, the cue sheets, their files and their print."""

import base64
import io
import math
import re
import zlib
from collections import defaultdict
from datetime import datetime, timedelta
from xml.etree import ElementTree
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from selenium.webdriver import Keys

from browser import DESKTOP, GROUND, PINS, SCREENS, UPRIGHT
from harness import QUICK, ROOT, vertex
from maps import STAR, edge_list, export, load, rows_of
from named_town import FLEET, FORMULA, MARKUP, named_town

GPX = "{http://www.topografix.com/GPX/1/1}"
BOM = "\ufeff"
# For slow tests of what turning the phone does not change.
TWO_SCREENS = pytest.mark.parametrize("screen", [DESKTOP, UPRIGHT], ids=["desktop", "upright"])


@pytest.fixture(scope="module")
def graph(server):
    return load(server, "named.csv", named_town())


@pytest.fixture(scope="module")
def plan(server, graph):
    return server.plan(graph, fleet=FLEET)


@pytest.fixture(scope="module")
def days(server, graph):
    """With open tours, and over the night in which the clocks go forward."""
    return server.plan(
        graph, scope={"priorities": [{"edge_ids": ["e0", "e2"]}]},
        fleet={**FLEET, "team_count": 1, "shift_s": 1200, "drop_and_collect": True,
               "start_time": "2027-03-27T06:00[Europe/Copenhagen]"})


def title_of(row, with_day=False):
    """Of the sheet that a row of a cue table or a steps table belongs to."""
    team = f"day {row['day']}, " * with_day + f"team {row['team']}"
    if not row["robot"]:
        return f"Driver: {team}"
    return f"Tour {row['region']}.{row['tour']}: {team}, robot {row['robot']}"


def sheets_of(server, plan, with_day=False):
    """The lines of .cues.csv by the title of their sheet, but with a collect for each time."""
    sheets, collected = defaultdict(list), {}
    rows = rows_of(export(server, plan, "CUES"))
    for number, region in enumerate(plan.regions, 1):
        for count, tour in enumerate(region.tours, 1):
            collected[f"{number}.{count}"] = int(tour.start_s + tour.duration_s + tour.wait_s + 0.5)
    for row in rows:
        lines = [row]
        if row["action"] == "collect":
            robots = defaultdict(list)
            for words in row["details"].split(", "):
                robots[collected[words.split()[-1]]].append(words)
            last = datetime.strptime(time_of(row), "%H:%M:%S")
            lines = [{**row, "details": ", ".join(robots[second]), "time": (
                last - timedelta(seconds=max(robots) - second)).strftime(
                    "%H:%M:%S" if "T" in row["time"] else "%-H:%M:%S")}
                for second in sorted(robots)]
        sheets[title_of(row, with_day)] += lines
    return sheets


def longest_tour(sheets):
    return max((item for item in sheets.items() if item[1][0]["robot"]),
               key=lambda item: len(item[1]))


def pick(page, title):
    page.click("#tabs [value=sheets]")
    page.select("#sheet", title)


def lengths_in(text):
    """The text without its lengths, and those in metres."""
    length = r"(\d[\d.]*) (k?)m\b"
    return re.sub(length, "", text), [
        float(figure) * (1000 if kilo else 1) for figure, kilo in re.findall(length, text)]


def time_of(row):
    return re.search(r"\d+:\d\d:\d\d", row["time"])[0]


def assert_shows(page, selector, rows):
    """The list says what the rows of .cues.csv say, with lengths rounded."""
    lines = page.browser.execute_script("""
        return [...document.querySelectorAll(arguments[0] + ' .cue')].map((line) =>
          ['.time', '.words', 'small', '.length', '.action'].map((cell) =>
            line.querySelector(cell).textContent).join('|'));""", selector)
    assert len(lines) == len(rows)
    for line, row in zip(lines, rows):
        moves = row["length_m"] != ""
        heading = (row["turn"] or "go on") if moves else row["action"]
        words, metres = lengths_in("|".join([
            time_of(row),
            f"{heading.capitalize()} " + row["street"].removeprefix("'"),
            row["details"],
            f"{row['length_m']} m" if moves else "",
            row["action"].replace("cover and pass", "partly") if moves else ""]))
        assert lengths_in(line.replace("\N{NO-BREAK SPACE}", " ")) == (
            words, pytest.approx(metres, rel=0.006, abs=0.8))


def current_line(page):
    return int(page.text("#cues [aria-current] .number"))


@SCREENS
def test_it_opens_on_the_work_and_says_which_plan_it_is(page, plan, graph, screen):
    page.open(plan, map_name=MARKUP)
    assert page.text("#skipped-count") == "1"
    drawn = np.argwhere(page.canvas(GROUND)[0][:, :, 3])
    assert np.ptp(drawn, axis=0).min() > 0.7 * min(page.all("#map")[0].size.values())
    assert page.text("#clock") == "0:00:00"
    assert page.text("#identity") == f"{MARKUP} · plan {plan.id}"
    page.click("#tabs [value=fleet]")
    facts = dict(zip(page.texts("#facts dt"), page.texts("#facts dd")))
    assert (facts["Plan"], facts["Map"], facts["Graph"]) == (plan.id, MARKUP, graph)
    assert page.texts("#team-rows td:nth-child(-n + 4)") == [
        "1", "2", "2.50 km", "2", "2", "2", "2.50 km", "2"]
    assert page.browser.execute_script(
        "return document.documentElement.scrollWidth") <= screen["width"]


@SCREENS
def test_a_search_tells_who_covers_a_street_and_when(page, server, plan):
    page.open(plan)
    page.click("#street")
    page.press("mill")
    assert page.texts("#found .street") == ["Mill Lane", "Old Mill Road"]
    assert page.on_screen("#found .cover")

    steps = defaultdict(list)
    for row in rows_of(export(server, plan, "CSV")):
        if (row["name"], row["action"]) == ("Mill Lane", "cover"):
            steps[title_of(row)].append(row)
    covers = page.texts("#found li:first-child .cover span")
    assert covers[::2] == sorted(steps, key=lambda title: float(steps[title][0]["start_s"]))
    for title, words in zip(covers[::2], covers[1::2]):
        first, last = steps[title][0], steps[title][-1]
        assert lengths_in(words)[1] == pytest.approx(
            [sum(float(row["length_m"]) for row in steps[title])], abs=1)
        assert [3600 * int(h) + 60 * int(m) + int(s)
                for h, m, s in re.findall(r"(\d+):(\d\d):(\d\d)", words)] == pytest.approx(
            [float(first["start_s"]), float(last["start_s"]) + float(last["duration_s"])], abs=1)

    assert len(page.marked()) == 0
    page.click("#found .street")
    width, height = np.ptp(page.marked(), axis=0)
    assert width > 150 and height < 8 and page.on_screen("#map")

    page.click("#found .cover")
    assert page.selected("#sheet") == covers[0]
    assert "Mill Lane" in page.text("#cues [aria-current]")
    assert page.on_screen("#cues [aria-current]") and page.on_screen("#map")


def test_a_search_ignores_accents_and_tells_of_what_is_not_covered(page, server, plan):
    def search(text):
        page.all("#street")[0].clear()
        page.all("#street")[0].send_keys(text)
        return page.text("#found")

    page.open(plan)
    assert search("NORRE alle").startswith("1 street\nNørre Allé\nTour ")
    assert search("far") == "1 street\nFar Road\n157 m skipped: no road leads to it"
    assert search("nowhere") == "No street of this plan has that in its name."
    page.press(Keys.ESCAPE)
    assert page.texts("#tabs [aria-pressed=true]") == ["Timeline"] and not page.texts("#found")

    situation = {"elapsed_s": 2 * plan.metrics.mission_time_s}
    page.open(server.ReplanMission(plan_id=plan.id, situation=situation, options=QUICK).plan)
    assert search("ash") == "1 street\nAsh Street\nCovered before"


def test_street_names_stay_text(page, plan):
    page.open(plan)
    for name in (MARKUP, FORMULA):
        page.all("#street")[0].clear()
        page.all("#street")[0].send_keys(name)
        assert page.texts("#found .street") == [name]
        page.click("#found .cover")
        assert name in page.text("#cues [aria-current]")
        page.browser.execute_script("dispatchEvent(new Event('beforeprint'))")
        assert name in page.all("#printout")[0].get_property("textContent")
        assert not page.all("img")
    streets = [row["street"] for row in rows_of(page.download("#save-cues")[1])]
    assert any(street.startswith(f"'{FORMULA}") for street in streets)
    assert not any(street.startswith("=") for street in streets)


def test_every_sheet_says_what_the_cue_table_says(page, server, graph, plan, days):
    drones = server.plan(graph, fleet={**FLEET, "team_count": 1, "travel": "TRAVEL_STRAIGHT"})
    replan = server.ReplanMission(plan_id=plan.id, options=QUICK, situation={
        "elapsed_s": plan.metrics.mission_time_s / 2}).plan
    details = ""
    for each in (plan, days, drones, replan):
        sheets = sheets_of(server, each, with_day=each is days)
        page.open(each)
        page.click("#tabs [value=sheets]")
        options = page.all("#sheet option")[1:]
        assert [option.text for option in options] == list(sheets)
        for option, rows in zip(options, sheets.values()):
            option.click()
            assert_shows(page, "#cues", rows)
            details += "".join(row["details"] for row in rows)
    assert all(words in details for words in ("side trip", "for tour", "in a straight line"))


@SCREENS
def test_a_tour_is_stepped_through_beside_the_map(page, server, plan):
    title, rows = longest_tour(sheets_of(server, plan))
    page.open(plan)
    pick(page, title)
    assert len(page.all("#cues li")) == len(rows) and len(page.marked()) == 0
    ways = []
    for line in (1, 2, 3):
        page.click("#next")
        assert current_line(page) == line
        assert page.all("#clock")[0].get_property("textContent") == time_of(rows[line - 1])
        ways.append(page.marked().tolist())
        assert ways[-1] and ways[-1] not in ways[:-1]
    assert all(page.on_screen(part) for part in ("#map", "#next", "#cues [aria-current]"))
    page.click("#previous")
    assert current_line(page) == 2
    page.click("#cues li:last-child button")
    page.click("#next")
    assert current_line(page) == len(rows)
    pick(page, "No tour picked")
    assert not page.all("#cues li") and len(page.marked()) == 0


def test_the_keyboard_alone_finds_a_street_and_steps_through_its_tour(page, plan):
    page.open(plan)
    page.press("/", "mill", Keys.ENTER)
    assert len(page.marked()) > 0
    page.press(Keys.ARROW_DOWN)
    assert page.has_focus("#found .street")
    page.press(Keys.ARROW_DOWN)
    assert page.has_focus("#found .cover")
    page.press(Keys.ENTER)
    assert page.has_focus("#cues [aria-current] button")
    page.press(Keys.HOME, Keys.ARROW_DOWN, Keys.ARROW_DOWN, Keys.ARROW_UP)
    assert current_line(page) == 2 and page.has_focus("#cues [aria-current] button")
    page.press(Keys.END)
    assert current_line(page) == len(page.all("#cues li"))
    page.press(Keys.HOME, Keys.TAB)
    assert page.has_focus("#show-all")
    page.press(Keys.ENTER)
    assert not page.all("#cues li") and page.has_focus("#sheet")
    page.press(Keys.ARROW_DOWN)
    assert page.text("#focus-title") == page.all("#sheet option")[1].text
    page.press(Keys.TAB, Keys.TAB, Keys.ENTER)
    assert page.has_focus("#next") and current_line(page) == 1
    page.press(Keys.ESCAPE)
    assert not page.all("#cues li") and page.has_focus("#sheet")


def test_a_tour_is_downloaded_as_the_server_would_write_it(page, server, days):
    title, rows = longest_tour(sheets_of(server, days, with_day=True))
    stem = "day-{day}_team-{team}_robot-{robot}_tour-{region}.{tour}".format(**rows[0])
    page.open(days)
    pick(page, title)

    name, text = page.download("#save-cues")
    assert text.startswith(BOM)
    saved = rows_of(text.removeprefix(BOM))
    assert name == f"{stem}.cues.csv" and len(saved) == len(rows)
    for own, row in zip(saved, rows):
        assert all(own[key] == row[key] for key in ("time", "turn", "street", "action"))
        assert float(own["length_m"] or 0) == pytest.approx(float(row["length_m"] or 0), abs=0.4)
        words, metres = lengths_in(row["details"])
        assert lengths_in(own["details"]) == (words, pytest.approx(metres, abs=0.4))

    def points_of(gpx):
        return np.array([[111_000 * float(point.get("lat")), 63_000 * float(point.get("lon")),
                          datetime.fromisoformat(point.findtext(f"{GPX}time")).timestamp()]
                         for point in ElementTree.fromstring(gpx).iter(f"{GPX}trkpt")])

    name, text = page.download("#save-track")
    whole = export(server, days, "GPX", region=int(rows[0]["region"]), tour=int(rows[0]["tour"]))
    # In metres and seconds.
    assert name == f"{stem}.gpx" and points_of(text) == pytest.approx(points_of(whole), abs=0.6)


def test_a_tour_on_a_planar_map_is_downloaded_as_waypoints(page, server):
    graph = load(server, "bend.csv", edge_list(
        [["a", "u", "v", "", 3, 4, 13, 4], ["b", "v", "w", "", 13, 4, 13, 24]], axes="xy"))
    page.open(server.plan(graph, depots={"fixed": [vertex("u")]},
                          fleet={"team_count": 1, "robot_count": 1, "base": vertex("u")}))
    assert not page.texts("#search")
    pick(page, "Tour 1.1: team 1, robot 1")
    name, text = page.download("#save-track")
    assert name == "team-1_robot-1_tour-1.1.waypoints.csv"
    assert np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1, usecols=(0, 1, 2)) == (
        pytest.approx(np.array([[0, 3, 4], [5, 13, 4], [15, 13, 24], [25, 13, 4], [30, 3, 4]]),
                      abs=0.002))


def test_a_plan_without_coordinates_has_sheets_but_no_maps_or_tracks(page, server):
    plan = server.plan(load(server, "star.csv", STAR), fleet={"team_count": 1, "robot_count": 1})
    title, rows = longest_tour(sheets_of(server, plan))
    page.open(plan)
    pick(page, title)
    page.click("#next")
    assert current_line(page) == 1 and not page.texts("#save-track")
    page.browser.execute_script("dispatchEvent(new Event('beforeprint'))")
    assert_shows(page, "#printout", rows)
    assert not page.all("canvas")


@TWO_SCREENS
def test_a_sheet_or_a_teams_sheets_are_printed_with_small_maps(page, server, plan):
    sheets = sheets_of(server, plan)
    title, rows = longest_tour(sheets)
    team = [name for name, lines in sheets.items() if lines[0]["team"] == rows[0]["team"]]
    page.open(plan)
    pick(page, title)
    # Without a screen there is no dialogue, so this stands for one that stays open.
    page.browser.execute_script("window.print = () => dispatchEvent(new Event('beforeprint'))")
    for button, titles in [("#print", [title]), ("#print-team", team)]:
        page.click(button)
        page.browser.lay_out_for_print(True)
        assert page.texts("#printout h2") == titles and not page.texts("header, main")
        assert plan.id in page.text("#printout article")
        assert_shows(page, "#printout", [row for name in titles for row in sheets[name]])
        assert len(page.all("#printout canvas")) == len(titles)
        small_map = page.canvas(PINS + 1 + titles.index(title))[0]
        assert np.ptp(np.argwhere((small_map == (0, 0, 0, 255)).all(axis=2)), axis=0).min() > 300
        page.browser.lay_out_for_print(False)

    pdf = base64.b64decode(page.browser.print_page())
    # Firefox packs its objects.
    for packed in re.findall(rb"/ObjStm.*?stream\n(.*?)endstream", pdf, re.DOTALL):
        pdf += zlib.decompress(packed)
    assert len(re.findall(rb"/Type /Page\b", pdf)) == len(team) > 2
    assert not page.all("#printout *") and page.texts("main")


def test_clock_times_are_local_on_every_day(page, days, plan):
    count = days.metrics.day_count
    end = datetime(2027, 3, 26 + count, 6, tzinfo=ZoneInfo("Europe/Copenhagen")) + timedelta(
        seconds=math.floor(days.metrics.mission_time_s - (count - 1) * 1200 + 0.5))
    page.open(days)
    assert count > 1 and page.text("#clock") == "Sat 27 Mar, 06:00:00"
    nearest = end + timedelta(seconds=30)
    assert (f"Sat 27 Mar 2027, 06:00 to {nearest:%a %-d %b, %H:%M} (Europe/Copenhagen)"
            in page.text("#identity"))
    assert [label[:6] for label in page.texts("#axis b")[:2]] == ["Sat 27", "Sun 28"]
    page.slide(Keys.END)
    assert page.text("#clock") == f"{end:%a %-d %b, %H:%M:%S}"
    page.select("#day", "Day 2")
    assert page.text("#clock") == "Sun 28 Mar, 06:00:00"
    assert (page.texts("#axis b"), page.texts("#axis span")[0]) == (["Sun 28 Mar"], "06:00")
    for day, start in [(1, "2027-03-27T06:00:00+01:00"), (2, "2027-03-28T06:00:00+02:00")]:
        pick(page, f"Driver: day {day}, team 1")
        assert rows_of(page.download("#save-cues")[1].removeprefix(BOM))[0]["time"] == start

    # Past midnight, and west of Greenwich by no whole hour.
    page.open(plan, start_time="2027-01-04T23:55:00-03:30")
    assert page.text("#clock") == "Mon 4 Jan, 23:55:00" and "(UTC-03:30)" in page.text("#identity")
    page.slide(Keys.END)
    assert page.text("#clock").startswith("Tue 5 Jan, 00:")


@TWO_SCREENS
def test_axe_finds_nothing_serious_in_any_view(page, days):
    def check(view):
        results = page.browser.execute_async_script(
            "axe.run({resultTypes: ['violations']}).then(({violations, passes}) => "
            "arguments[0]({violations, passed: passes.length}))")
        assert results["passed"] > 5
        assert [(view, found["id"], found["nodes"][0]["html"]) for found in results["violations"]
                if found["impact"] in ("serious", "critical")] == []

    page.open(days)
    page.browser.execute_script((ROOT / "node_modules/axe-core/axe.min.js").read_text())
    for tab in ("timeline", "roster", "sheets", "regions", "priorities", "skipped", "fleet"):
        page.click(f"#tabs [value={tab}]")
        check(tab)
    page.all("#street")[0].send_keys("r")
    check("found")
    page.click("#found .cover")
    check("a tour")
    page.click("#tabs [value=timeline]")
    check("a tour's timeline")
    page.browser.execute_script("dispatchEvent(new Event('beforeprint'))")
    page.browser.lay_out_for_print(True)
    check("print")
