"""The page through a working day: who is where, days and teams, and links to what is chosen."""

import csv
import io
import re

import numpy as np
import pytest
from selenium.webdriver import Keys

from browser import PINS, SCREENS, TRAIL
from harness import QUICK, linecover_json, vertex
from maps import export, load, rows_of
from named_town import FLEET, MARKUP, named_town

ALONE = {"fleet": {"team_count": 1, "robot_count": 1, "base": vertex(0)},
         "depots": {"fixed": [vertex(0)]}}


def plan_with(server, graph, flags):
    stored = linecover_json("plan", graph, "--server", server.address, "--work-budget=2000",
                            *flags.split())
    return server.GetPlan(plan_id=stored["id"], view="PLAN_VIEW_FULL").plan


def streets(server, names, ends, classes=()):
    """Each runs between two points, and the vertex at the origin is 0."""
    text = io.StringIO()
    table = csv.writer(text)
    table.writerow("id source target name road_class source_x source_y target_x target_y".split())
    for i, (name, (start, end)) in enumerate(zip(names, ends)):
        ids = ("{}/{}".format(*point) if any(point) else 0 for point in (start, end))
        table.writerow([f"e{i}", *ids, name, dict(enumerate(classes)).get(i, ""), *start, *end])
    return load(server, "streets.csv", text.getvalue())


def stairs(server, names, classes=()):
    """Streets of 100 m, 101 m and so on, each at a right angle to the last."""
    steps = [(0, 100 + i) if i % 2 else (100 + i, 0) for i in range(len(names))]
    corners = np.cumsum([(0, 0), *steps], axis=0)
    return streets(server, names, zip(corners, corners[1:]), classes)


def fan(server, names):
    """Streets from the origin, each longer than the last."""
    return streets(server, names, [((0, 0), (100, 240 * i)) for i in range(len(names))])


@pytest.fixture(scope="module")
def graph(server):
    return load(server, "named.csv", named_town())


@pytest.fixture(scope="module")
def days(server, graph):
    return server.plan(graph, fleet={**FLEET, "range_m": 1500, "robot_count": 2, "speed_mps": 1.2,
                                     "shift_s": 1500})


@pytest.fixture(scope="module")
def sweep(server):
    """One vehicle and one street of 600 m, whose kerbs open at 07:00 and at 08:00."""
    graph = load(server, "kerbs.csv", (
        "id,source,target,source_x,source_y,target_x,target_y,name,kerbs,window_left,window_right\n"
        "a,u,v,0,0,600,0,Mill Lane,both,08:00-09:00,07:00-07:30\n"))
    return plan_with(server, graph, "--no-carrier --teams=1 --robots=1 --base=u --recharge=5m "
                     "--refill=v --refill-last --start-time=2027-01-04T06:00Z --break=10m@75m-80m")


def roster(page):
    """What each robot does, and the details, by such as "Team 1, Robot 2"."""
    return {name: words for name, *words in page.browser.execute_script("""
        return [...document.querySelectorAll('.entry')].filter((each) => each.checkVisibility())
            .map(({parentNode, children: [, who, doing, detail]}) =>
              [`${parentNode.firstChild.innerText}, ${who.innerText}`, doing.innerText,
               detail.innerText]);""")}


def roster_at(page, time_s):
    page.follow(f"tab=roster&time={time_s}")
    return roster(page)


def clock(seconds):
    whole = int(seconds + 0.5)
    return f"{whole // 3600}:{whole // 60 % 60:02}:{whole % 60:02}"


def middle_of(page, selector):
    box = page.browser.execute_script(
        "return document.querySelector(arguments[0]).getBoundingClientRect().toJSON()", selector)
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_the_list_agrees_with_the_steps_table(page, server, graph):
    plan = server.plan(graph, fleet={**FLEET, "range_m": 1500, "setup_s": 60, "recharge_s": 120})
    steps = rows_of(export(server, plan, "CSV"))
    page.open(plan)
    seen = set()
    for step in steps[::len(steps) // 8] + [row for row in steps if row["action"] == "drive"][:1]:
        time_s = float(step["start_s"]) + float(step["duration_s"]) / 2
        expected = {}
        for row in steps:
            if 1 < time_s - float(row["start_s"]) < float(row["duration_s"]) - 1:
                verb = {"cover": "Covering", "travel": "Travelling", "drive": "Driving"}[
                    row["action"]]
                name = row["name"].removeprefix("'")
                street = name and (" " if verb == "Covering" else " on ") + name
                who = f"Robot {row['robot']}" if row["robot"] else "Transport"
                expected[f"Team {row['team']}, {who}"] = verb + street
                seen.add(verb)
        listed = roster_at(page, time_s)
        assert len(listed) == 6 and {name: listed[name][0] for name in expected} == expected
    assert seen == {"Covering", "Travelling", "Driving"}

    number, region = next((i, each) for i, each in enumerate(plan.regions, 1) if each.tours)
    listed = roster_at(page, region.arrival_s + 30)
    assert listed[f"Team {region.team}, Transport"][0] == f"Setting up at depot {number}"
    team, tour = next((each.team, tour) for each in plan.regions for tour in each.tours
                      if tour.charging_s > 0)
    doing, detail = roster_at(page, tour.charging_start_s + 1)[f"Team {team}, Robot {tour.robot}"]
    assert doing == "Recharging on board" and detail.endswith(f"starts at {clock(tour.start_s)}")
    assert roster_at(page, 0)["Team 1, Robot 1"][0] == "On board"
    page.slide(Keys.END)
    assert {doing for doing, _ in roster(page).values()} == {"Done"}


def test_a_robot_waits_to_be_collected_and_its_driver_takes_a_break(page, server):
    """Its range does not take it back along the street, and its transport robot is slower."""
    graph = streets(server, ["Mill Lane"], [((0, 0), (1000, 0))])
    plan = plan_with(server, graph, "--teams=1 --robots=1 --range=1200m --base=0 "
                     "--drop-and-collect --transport-speed=1 --break=5m@5m-30m")
    page.open(plan)
    [rest] = [row for row in rows_of(export(server, plan, "CSV")) if row["action"] == "break"]
    start_s = float(rest["start_s"])
    assert roster_at(page, start_s + 1)["Team 1, Transport"] == [
        "On a break", f"Until {clock(start_s + 300)}"]
    assert len(page.all(".carrier .break")) == 1

    [(number, tour)] = [(i, tour) for i, each in enumerate(plan.regions, 1) for tour in each.tours]
    collected_s = tour.start_s + tour.duration_s + tour.wait_s
    doing, detail = roster_at(page, collected_s - 1)["Team 1, Robot 1"]
    assert doing == "Waiting to be collected" and detail.endswith(f"until {clock(collected_s)}")
    page.follow(f"team=1&robot=1&region={number}&tour=1&tab=sheets")
    assert f"collected at {clock(collected_s)}" in page.text("#sheet-summary")


def test_a_driver_collects_each_tour_when_it_ends(page, server):
    page.open(server.plan(fan(server, "AB"), depots=ALONE["depots"],
                          fleet={**ALONE["fleet"], "robot_count": 2}))
    page.follow("team=1&driver=1&tab=sheets")
    collects = dict(re.findall(r"(\d:\d\d:\d\d)\s+\+\s+Collect\s+robot \d from tour (\S+)",
                               "\n".join(page.texts(".cue"))))
    assert list(collects) == ["0:01:40", "0:04:20"]
    for time, tour in collects.items():
        [title] = [text for option in page.all("#sheet option")
                   if (text := option.text).startswith(f"Tour {tour}:")]
        page.select("#sheet", title)
        assert page.texts(".cue .time")[-1] == time


@SCREENS
def test_an_entry_leads_to_its_robot_on_the_map(page, days):
    page.open(days)
    page.click("#tabs [value=roster]")
    page.slide(2 * Keys.PAGE_UP)
    assert all(map(page.on_screen, ["#map", "#play", "#slider", "#day", "#team", ".entry"]))
    assert len(page.marked()) == 0
    doing = roster(page)["Team 2, Robot 2"][0]
    page.click("#roster section:last-child .entry:last-child")
    ring = page.marked().mean(axis=0)
    assert ring == pytest.approx(middle_of(page, "#map"), abs=2) and page.on_screen("#map")
    assert page.hover(ring).startswith(f"Team 2, robot 2\n{doing}\n")
    page.slide(Keys.END)
    assert (abs(page.marked().mean(axis=0) - middle_of(page, "#map")) < np.array(
        [page.all("#map")[0].size[side] for side in ("width", "height")]) / 2).all()
    page.press(Keys.ESCAPE)
    assert len(page.marked()) == 0


def test_a_day_and_a_team_are_chosen_together(page, days):
    def tours(day, team):
        return sum(len(region.tours) for region in days.regions
                   if region.day == day and team in (0, region.team))

    def bars():
        return len(page.texts(".row:not(.carrier) .track i:not(.faint)"))

    count = days.metrics.day_count
    page.open(days)
    assert count > 1 and page.texts("#axis b") == [f"Day {day + 1}" for day in range(count)]
    page.select("#team", "Team 2")
    page.select("#day", "Day 2")
    assert (page.text("#focus-title"), bars()) == ("Day 2, team 2", tours(2, 2))
    assert page.texts("#axis b") == ["Day 2"] and len(page.texts("#axis span")) > 2
    page.select("#day", "Day 1")
    page.click(".group > button")
    assert (page.text("#focus-title"), bars()) == ("Day 1, team 1", tours(1, 1))
    assert page.selected("#team") == "Team 1"
    page.slide(Keys.END)
    assert page.text("#clock").startswith("Day 1, ")
    assert page.text("#progress").startswith(f"{tours(1, 1)} of {tours(1, 1)} tour")
    page.click(".group > button")
    assert (page.text("#focus-title"), bars()) == ("Day 1", tours(1, 0))
    page.click("#tabs [value=roster]")
    assert "Done for the day" in {doing for doing, _ in roster(page).values()}
    page.select("#team", "Team 2")
    assert list(roster(page)) == ["Team 2, Transport", "Team 2, Robot 1", "Team 2, Robot 2"]
    page.click("#show-all")
    assert (page.selected("#day"), page.selected("#team")) == ("All days", "All teams")


def chosen(page):
    """All that a viewer has chosen, as the page shows it."""
    return [page.texts(selector) for selector in (
        "#focus-title", "#clock", "#tabs [aria-pressed=true]", "#colouring .chosen",
        "#legend label:has(:checked)", "[aria-current]", ".entry[aria-pressed=true]",
        "#found .street")] + [len(page.marked()) > 0]


def test_a_reload_keeps_what_is_chosen(page, days):
    def reload(last_field):
        before = chosen(page)
        page.wait(lambda: last_field in page.browser.current_url)
        page.browser.refresh()
        page.settle()
        assert chosen(page) == before

    page.open(days)
    page.select("#day", "Day 2")
    page.select("#team", "Team 1")
    page.click("#slider")
    page.click("#colouring label:nth-child(2)")
    page.click("#key-drive")
    page.click("#tabs [value=roster]")
    page.click(".entry")
    reload("follow=1.0")
    page.press("/", "mill", Keys.ENTER)
    reload("street=")
    page.click("#found .cover")
    reload("line=")
    assert "Mill Lane" in page.text("#cues [aria-current]")


def test_a_link_gives_nothing_that_the_plan_lacks(page, days):
    page.open(days)
    first = chosen(page)
    for fragment in ["day=99&team=1", "team=7&follow=7.1&line=3&street=999", "robot=1",
                     "team=1&tour=99&tab=flights", "day=-1&team=1e0&time=NaN&time=5",
                     "tab=__proto__&colour=constructor&hide=__proto__&follow=length&street=length",
                     "%&=&%E0%A4%A&tab=found&time=-Infinity", 'tab="],body,[a="']:
        page.follow(fragment)
        assert chosen(page) == first, fragment
    page.follow("time=1e99")
    assert page.text("#progress").startswith(f"{days.metrics.tour_count} of ")
    page.follow("tab=found&find=<img src=x>")
    assert page.texts("#found .street") == [MARKUP] and not page.all("img")


def test_names_are_found_as_people_type_them(page, server):
    typings = {"Nørrebrogade": ["noerrebro", "norrebro", "NØRRE", "nörre"],
               "Åboulevard": ["aaboul", "aboul", "A\u030aboul"], "Aalborggade": ["ålborg"],
               "Værnedamsvej": ["vaerne", "varne"], "Søerne": ["soeerne", "soerne"],
               "Mühlenstraße": ["muehlenstrasse", "muhlenstrase"], "Götgatan": ["goet", "gotg"],
               "Hämeentie": ["haemeen", "hameen"], "St Mary's Road": ["st. marys"],
               "H.C. Andersens Boulevard": ["hc andersens", "h c andersens", "H. C. Andersens"]}
    page.open(server.plan(stairs(server, typings), **ALONE))
    found = page.browser.execute_script("""
        const field = document.querySelector('#street');
        return arguments[0].map((typed) => {
          field.value = typed;
          field.dispatchEvent(new Event('input'));
          return [...document.querySelectorAll('#found .street')].map((each) => each.innerText);
        });""", [*sum(typings.values(), []), "naerre", "(.*", "nørre brox"])
    assert found == [[name] for name, each in typings.items() for _ in each] + 3 * [[]]


def test_priorities_are_named_by_their_classes_or_streets(page, server):
    graph = stairs(server, [*"ABCD", MARKUP, "F"], 4 * ["primary"] + 2 * ["residential"])
    page.open(server.plan(graph, fleet={"team_count": 1, "robot_count": 1}, scope={
        "priorities": [{"road_classes": ["primary"]}, {"edge_ids": ["e4"]}]}))
    page.click("#tabs [value=priorities]")
    assert page.texts("#priority-rows .what") == [
        "1: primary\nD, C, B and 1 more", f"2: {MARKUP}", "The rest"]


def test_a_sheet_opens_in_a_spreadsheet_with_its_letters_and_no_formula(page, server):
    names = ["Nørre Allé", "=1+1", "+A1", "-A1", "@A1", "\uff1dA1", "x;=A1", 'x;"=A1', "x\n=A1"]
    page.open(server.plan(fan(server, names), **ALONE))
    page.follow("team=1&robot=1&region=1&tour=1&tab=sheets")
    text = page.download("#save-cues")[1]
    assert text.startswith("\ufefftime,") and ",Nørre Allé," in text and text.count("A1") >= 7
    for separator in ",;":
        cells = [cell for row in csv.reader(io.StringIO(text), delimiter=separator) for cell in row]
        assert not [cell for cell in cells if re.match(r'[\s"]*[=+\-@\uff1d]', cell)]


def test_a_printed_map_has_street_names_and_a_true_scale(page, server):
    names = ["Ash Street", MARKUP, "Nørre Allé"]
    page.open(server.plan(stairs(server, names), **ALONE))
    page.follow("team=1&robot=1&region=1&tour=1&tab=sheets")
    written = page.browser.execute_script("""
        const written = [];
        const {prototype} = CanvasRenderingContext2D, {fillText} = prototype;
        prototype.fillText = function(text, ...rest) {
          written.push(text);
          fillText.call(this, text, ...rest);
        };
        dispatchEvent(new Event('beforeprint'));
        return written;""")
    [metres] = [float(text[:-2]) for text in written if re.fullmatch(r"\d+ m", text)]
    assert set(names) < set(written)
    black = (page.canvas(PINS + 1)[0] == (0, 0, 0, 255)).all(axis=2)
    # The bar is the lowest thing drawn. The tour spans 202 m, and its ends have round numbers.
    bar = black[:, np.flatnonzero(black.any(axis=0))[-1]].sum()
    tour = np.ptp(np.flatnonzero(black[:, :-60].any(axis=1)))
    assert bar / metres == pytest.approx(tour / 202, rel=0.04)


def test_a_vehicle_of_its_own_waits_refills_and_rests_with_no_transport_robot(page, server, sweep):
    page.open(sweep)
    assert not re.search("transport|depot|region|drive", page.text("body"), re.IGNORECASE)
    assert page.texts("#gantt-key span")[-4:-1] == ["Waiting", "Refill", "Break"]
    assert page.texts("#key-station")
    told = {"cover": "Covering Mill Lane, right kerb", "refill": "Refilling", "break": "On a break"}
    steps = [row for row in rows_of(export(server, sweep, "CSV")) if row["action"] in told]
    assert {row["action"] for row in steps} == set(told)
    for row in steps:
        [(doing, _)] = roster_at(page, float(row["start_s"]) + 10).values()
        assert doing == told[row["action"]]
    assert roster_at(page, 1800) == {"Team 1, Robot 1": ["Waiting", "Until 07:00:00"]}


def test_a_kerb_turns_pale_by_itself(page, sweep):
    def pale_rows():
        pixels = page.canvas(TRAIL)[0]
        return set(np.flatnonzero((pixels[:, :, 3] > 0).sum(axis=0) > 300))

    page.open(sweep)
    page.follow("time=4400")
    first = pale_rows()
    page.slide(Keys.END)
    # Eastward, the right kerb is the lower.
    assert first and max(pale_rows() - first) < min(first)


def test_a_lost_robot_is_listed_where_it_was_lost(page, server, days):
    page.open(server.ReplanMission(plan_id=days.id, options=QUICK, situation={
        "elapsed_s": 400, "robots": [{"team": 1, "robot": 1, "lost": True}]}).plan)
    assert roster_at(page, 600)["Team 1, Robot 1"][0] == "Lost"


def test_drones_that_meet_are_shown_on_the_map(page, server):
    plan = server.plan(fan(server, "AB"), depots=ALONE["depots"], fleet={
        **ALONE["fleet"], "robot_count": 2, "travel": "TRAVEL_STRAIGHT", "endurance_s": 900})
    page.open(plan)
    page.click("#tabs [value=flights]")
    assert len(page.all("#flights .profile")) == plan.metrics.tour_count
    assert "metres above level ground." in page.text("#flights .key")
    page.click("#flights details:not([open]) summary")
    page.click("#flights details:last-of-type .edge")
    assert page.marked().mean(axis=0) == pytest.approx(middle_of(page, "#map"), abs=2)
