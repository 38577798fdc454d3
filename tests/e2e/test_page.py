"""The HTML page, in headless browsers with no network."""

import http.server
import io
import math
import re
import threading

import numpy as np
import pytest
from PIL import Image
from selenium.webdriver import Keys

from browser import GROUND, MOVES, PINS, TRAIL
from harness import QUICK, edge, tours_of, vertex
from maps import AWKWARD, awkward_map, dateline_map, edge_list, island_map, load

FLEET = {"team_count": 2, "robot_count": 3, "range_m": 5000}
ALONE = {"team_count": 1, "robot_count": 1}


@pytest.fixture(scope="module")
def plan(server, town):
    return server.plan(town, fleet=FLEET)


def from_vertex(name):
    return {"fleet": {**ALONE, "base": vertex(name)}, "depots": {"fixed": [vertex(name)]}}


def seconds_of(clock):
    hours, minutes, seconds = map(int, clock.split(":"))
    return 3600 * hours + 60 * minutes + seconds


def test_the_slider_plays_the_mission(page, plan):
    page.open(plan)
    metrics = plan.metrics
    gap = re.search(r"([\d.]+)% over the lower bound", page.text("#figures"))
    assert float(gap[1]) == pytest.approx(
        100 * (metrics.mission_time_s / metrics.lower_bound_s - 1), abs=0.5)
    assert len(page.all(".row:not(.carrier)")) == 6
    assert len(page.all(".row:not(.carrier) i")) == metrics.tour_count
    assert (page.text("#clock"), page.ink(TRAIL)) == ("0:00:00", 0)
    at_rest = page.ink(PINS)
    page.slide(Keys.END)
    assert seconds_of(page.text("#clock")) == pytest.approx(metrics.mission_time_s, abs=0.5)
    whole = page.ink(TRAIL)

    page.click("#slider")  # In its middle.
    half = metrics.mission_time_s / 2
    assert seconds_of(page.text("#clock")) == pytest.approx(half, rel=0.01)
    assert 0.3 * whole < page.ink(TRAIL) < 0.7 * whole
    now = metrics.mission_time_s * int(page.all("#slider")[0].get_property("value")) / 1000
    running = sum(0 <= now - tour.start_s < tour.duration_s for tour in tours_of(plan))
    assert page.text("#progress").endswith(f", {running} under way") and page.ink(PINS) > at_rest

    page.slide(Keys.HOME)
    assert (page.text("#clock"), page.ink(TRAIL)) == ("0:00:00", 0)
    page.click("#play")
    page.wait(lambda: page.ink(TRAIL) > 0)
    page.slide(Keys.END)
    assert not page.all("#play.playing") and page.ink(PINS) == at_rest


def test_clicking_a_robot_isolates_its_tours(page, plan):
    page.open(plan)
    page.click("#colouring label:last-child")
    page.slide(Keys.END)
    assert page.colours(TRAIL) == 6
    page.click("[title='Team 2, robot 3']")
    tours = [tour for region in plan.regions if region.team == 2
             for tour in region.tours if tour.robot == 3]
    assert page.text("#focus-title") == "Team 2, robot 3"
    km = re.search(r"([\d.]+) km covering", page.text("#focus-detail"))[1]
    assert float(km) == pytest.approx(sum(tour.cover_length_m for tour in tours) / 1000, abs=0.05)
    assert len(page.all(".track i:not(.faint)")) == len(tours)
    assert page.colours(TRAIL) == 1
    page.click("#show-all")
    assert page.colours(TRAIL) == 6 and not page.all(".faint")


def test_the_map_shows_where_a_robot_is_and_what_it_does(page, server):
    graph = load(server, "flat.csv", edge_list([["a", "u", "v", "", 0, 0, 100, 0]], "xy"))
    page.open(server.plan(graph, **from_vertex("u")))
    assert page.ink(MOVES) > 0
    page.click("#key-travel")
    assert page.ink(MOVES) == 0 < page.ink(GROUND)
    depot = page.pin_pixels().mean(axis=0)
    assert "Covers here at" in page.hover(depot + (100, 0))

    def robot_after(steps):
        page.slide(Keys.HOME + steps * Keys.PAGE_UP)  # A tenth of the mission for each.
        pixels = page.pin_pixels()
        return pixels[pixels[:, 0] > depot[0] + 30].mean(axis=0) - depot

    # Out and back: 20 m from the depot, then 80 m, then 40 m.
    near, far, back = map(robot_after, (1, 4, 8))
    assert (far, back) == (pytest.approx(4 * near, abs=6), pytest.approx(2 * near, abs=4))
    assert "Travelling\nTour 1.1, ends at 0:01:40" in page.hover(depot + back, click=True)
    page.wait(lambda: page.text("#focus-title") == "Team 1, robot 1")


def test_awkward_ids_stay_text(page, server):
    page.open(server.plan(load(server, "odd.csv", awkward_map()), **from_vertex(AWKWARD[0])))
    assert f"Depot at vertex {AWKWARD[0]}" in page.hover(page.pin_pixels().mean(axis=0))
    page.click("#tabs [value=regions]")
    assert AWKWARD[0] in page.texts("td")
    page.click("#tabs [value=skipped]")
    assert page.texts("#skipped h2") == ["No road leads to it"]
    assert page.texts(".edge :first-child") == AWKWARD
    page.click(".edge")
    page.wait(lambda: page.text(".leaflet-popup strong") == f"Edge {AWKWARD[0]}")


def test_the_policy_lets_no_other_script_run(page, plan):
    page.open(plan)
    page.browser.execute_script("""
        const script = document.body.appendChild(document.createElement('script'));
        script.textContent = 'document.title = "changed"';""")
    assert page.browser.title == "Coverage plan"
    assert "Content Security Policy" in page.complaints()[0]


@pytest.mark.parametrize("yaw", [None, 0, 2])
def test_a_grid_plan_lies_on_the_free_cells_of_its_image(page, server, yaw):
    """The corridor is an L, so a mirrored or shifted image would put walls under the plan."""
    free = np.zeros((40, 60), bool)
    free[4:11, 4:56] = free[4:36, 49:56] = True
    if yaw is None:  # Moving AI, whose y points down.
        rows = "\n".join("".join(row) for row in np.where(free, ".", "@"))
        graph = load(server, "l.map", f"type octile\nheight 40\nwidth 60\nmap\n{rows}\n")
    else:
        yaml = f"image: l.pgm\nresolution: 0.1\norigin: [-3, 7, {yaw}]\n"
        image = b"P5 60 40 255\n" + (255 * free).astype(np.uint8).tobytes()
        graph = server.upload({"file_name": "l.yaml", "content": yaml.encode()},
                              {"file_name": "l.pgm", "content": image}).graph.id
    page.open(server.plan(graph, fleet=ALONE))
    page.click("#legend summary")
    page.wait(lambda: page.ink(GROUND) > 100_000)
    route = (page.pixels() == (0x25, 0x63, 0xEB)).all(axis=2)
    page.browser.execute_script("""
        document.querySelector('#key-cover input').click();
        for (const layer of document.querySelectorAll('canvas ~ canvas')) {
          layer.hidden = true;
        }""")
    page.settle()
    ground = page.pixels()
    assert route.sum() > 1000 and (ground == (116, 128, 146)).all(axis=2).sum() > 100_000
    # White, or the hairline that stands for a street whose covering is hidden.
    assert (ground[route] >= (0xD0, 0xD7, 0xE0)).all() and (ground[route] == 255).any()
    if not yaw:  # The long arm is at the top, as in the file.
        assert route.sum(axis=1).argmax() < len(route) / 2


def test_a_graph_without_coordinates_has_figures_and_a_gantt_chart(page, server):
    graph = server.LoadGraph(edges=[edge("a", 1, 2), edge("b", 2, 3), edge("far", 8, 9)]).graph.id
    page.open(server.plan(graph, fleet={"team_count": 1, "robot_count": 2, "base": vertex(2)}))
    assert not page.all("#map")[0].is_displayed()
    # Each robot goes 100 m out and back at 2 m/s.
    assert "1 min 40 s" in page.text("#figures") and len(page.all(".track i")) == 2
    page.click("#slider")
    assert page.text("#progress") == "0 of 2 tours done, 2 under way"
    page.click("#tabs [value=roster]")
    page.click(".entry")
    assert page.texts(".entry .doing")[0] == "Waiting at depot 1"
    page.click("#tabs [value=skipped]")
    page.click(".edge")


def test_every_kind_of_plan_opens(page, server, town, plan):
    partition = server.PartitionGraph(graph_id=town, fleet=FLEET).plan
    page.open(partition)
    assert len(page.all("tbody tr")) == len(partition.regions) and page.ink(GROUND) > 0
    page.click("#region-rows td:nth-child(2)")
    assert page.text("#focus-title") == "Region 1"

    page.open(server.PlanTours(plan_id=partition.id).plan)
    page.click("[title='Region 1, robot 2']")
    page.slide(Keys.END)
    assert "after arrival" in page.text("#clock") and page.ink(TRAIL) > 0
    page.click("#tabs [value=roster]")
    assert set(page.texts(".entry .doing")) == {"Done"}

    for share, title in [(0.5, "Covered before"), (2, "0 tours")]:
        situation = {"elapsed_s": share * plan.metrics.mission_time_s}
        page.open(server.ReplanMission(plan_id=plan.id, situation=situation, options=QUICK).plan)
        page.click("#slider")
        assert page.text("h1") == "Re-planned mission" and title in page.text("main")

    page.open(plan, team=2, robot=1)
    assert [row.get_attribute("title") for row in page.all(".row")] == ["Team 2, robot 1"]

    page.open(server.plan(load(server, "ring.csv", dateline_map()), fleet=ALONE))
    assert re.fullmatch(r"[1-5]0 m", page.text(".leaflet-control-scale"))


def test_the_timeline_shows_charging_and_each_tours_charges(page, server, town, plan):
    page.open(plan)
    assert not page.all(".track .charging") and "Charging" not in page.text("#gantt-key")
    charged = server.plan(town, fleet={**FLEET, "charge_time_s": 3600})
    page.open(charged)
    assert len(page.all(".track .charging")) == sum(
        tour.charging_s > 0 for tour in tours_of(charged)) > 0
    assert "Charging" in page.text("#gantt-key")
    titles = [bar.get_attribute("title") for bar in page.all(".row:not(.carrier) .track i")]
    shown = sorted(int(share) for title in titles for share in re.findall(r"(\d+)%", title))
    assert shown == pytest.approx(sorted(100 * charge for tour in tours_of(charged) for charge in (
        tour.start_charge, tour.end_charge)), abs=0.51)


def test_a_replan_starts_with_its_robots_where_they_are(page, server):
    street = load(server, "street.csv", edge_list([["a", "u", "v", "", 0, 0, 100, 0]], axes="xy"))
    plan = server.plan(street, fleet={**ALONE, "robot_count": 2, "base": vertex("u")},
                       depots={"fixed": [vertex("u")]})
    [tour] = tours_of(plan)
    # The busy robot is halfway along the street.
    page.open(server.ReplanMission(plan_id=plan.id, options=QUICK, situation={
        "elapsed_s": 25, "robots": [{"team": 1, "robot": 3 - tour.robot, "lost": True}]}).plan)
    assert page.text(f"[title='Team 1, robot {3 - tour.robot}'] .track") == "Lost"
    page.slide(Keys.HOME)
    pixels = page.pin_pixels()
    robot = pixels[pixels[:, 0] > pixels[:, 0].max() - 12].mean(axis=0)
    assert page.hover(robot) == f"Team 1, robot {tour.robot}\nOn its way to vertex v"


def test_a_base_warning_is_shown_as_text(page, server, plan):
    page.open(plan)
    assert not page.all("#base-warning")[0].is_displayed()
    empty = server.plan(load(server, "island.csv", island_map()), fleet={"base": vertex("isle")})
    page.open(empty)
    assert page.text("#base-warning") == empty.base_warning.description
    assert "<b>" in page.text("#base-warning") and "bound" not in page.text("#figures")


def test_tiles_come_from_the_given_server_and_are_credited(page, server):
    image = io.BytesIO()
    Image.new("RGB", (256, 256), "green").save(image, "PNG")

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.end_headers()
            self.wfile.write(image.getvalue())

    graph = load(server, "one.csv", edge_list([["a", "u", "v", "", 24.94, 60.17, 24.95, 60.17]]))
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as tiles:
        threading.Thread(target=tiles.serve_forever, daemon=True).start()
        origin = f"http://127.0.0.1:{tiles.server_port}/"
        page.open(server.plan(graph, **from_vertex("u")),
                  tiles={"url_template": origin + "{z}/{x}/{y}", "attribution": "© <b>Us</b>"})
        page.wait(lambda: len(page.all(".leaflet-tile-loaded")) == len(page.all(".leaflet-tile")))
        tiles.shutdown()
    assert "© <b>Us</b>" in page.text(".leaflet-control-attribution")
    assert all(url.startswith(origin) for url in page.fetched())

    # The depot lies among the tiles where the usual formula puts it, to a few pixels.
    address, box = page.browser.execute_script("""
        const tile = document.querySelector('.leaflet-tile');
        return [tile.src, tile.getBoundingClientRect()];""")
    zoom, *corner = map(int, address.removeprefix(origin).split("/"))
    found = corner + (page.pin_pixels().mean(axis=0) - (box["x"], box["y"])) / box["width"]
    expected = [24.94 / 360, -math.asinh(math.tan(math.radians(60.17))) / (2 * math.pi)]
    assert found == pytest.approx((np.array(expected) + 0.5) * 2 ** zoom, abs=0.015)


def test_one_day_can_be_picked(page, server, town):
    plan = server.plan(town, fleet={**FLEET, "shift_s": 1500})
    page.open(plan)
    assert page.text("#subtitle").startswith(f"{plan.metrics.day_count} days · 2 teams")
    assert len(page.all(".day")) == plan.metrics.day_count > 1
    page.select("#day", "Day 2")
    tours = sum(len(region.tours) for region in plan.regions if region.day == 2)
    assert page.text("#focus-title") == "Day 2"
    assert page.text("#focus-detail").startswith(f"{tours} tours")

    page.open(plan, day=2)
    assert (page.text("#clock"), page.text("#progress")) == (
        "Day 2, 0:00:00", f"0 of {tours} tours done")
    page.slide(Keys.END)
    assert page.text("#progress") == f"{tours} of {tours} tours done"
    assert page.text("#clock").startswith("Day 2, 0:2")


def test_open_tours_and_priorities_are_shown(page, server, town):
    scope = {"priorities": [{"road_classes": ["primary", "secondary"]}],
             "due": [{"priority": 1, "time_s": 1}]}
    plan = server.plan(town, scope=scope, fleet={**FLEET, "drop_and_collect": True},
                       options={"work_budget": 500_000})
    page.open(plan)
    titles = [bar.get_attribute("title") for bar in page.all(".track i")]
    assert sum(", to region" in title for title in titles) == plan.metrics.open_tour_count > 0
    assert len(page.all(".track .waiting")) == sum(tour.wait_s > 0 for tour in tours_of(plan))
    page.click("#tabs [value=priorities]")
    assert len(page.all("#curves polyline")) == 2
    assert page.texts("#priority-rows .missed") == ["0:00:01, missed"]
