"""A small town whose streets have names, for the tests of the page."""

from harness import vertex
from maps import edge_list

MARKUP = '</script><img src=x> & "Co"'
FORMULA = "=1+1"
EASTWARD = ["Nørre Allé", "Mill Lane", MARKUP, FORMULA, "Old Mill Road"]
NORTHWARD = ["Ash Street", "Birch Street", "Cedar Street", "", "Elm Street"]
FLEET = {"team_count": 2, "robot_count": 2, "range_m": 2500, "base": vertex("0/0")}


def named_town():
    """Five streets each way, with closes off Mill Lane. Far Road is 60 km off, and cut off."""
    rows = []

    def add(name, *ends):
        places = [f"{figure:.5f}" for x, y in ends for figure in (12.5 + x / 400, 55.6 + y / 700)]
        rows.append([f"e{len(rows)}", *(f"{x}/{y}" for x, y in ends), name, *places])

    for across in range(5):
        for along in (0, 0.5, 1, 1.5, 2, 2.5, 3, 3.5):
            ends = [int(at) if at % 1 == 0 else at for at in (along, along + 0.5)]
            add(EASTWARD[across], *((at, across) for at in ends))
            add(NORTHWARD[across], *((across, at) for at in ends))
    for x in (0.5, 1.5, 2.5, 3.5):
        add("Short Close", (x, 1), (x, 1.4))
    add("Far Road", (400, 0), (401, 0))
    return edge_list(rows).replace("road_class", "name", 1)
