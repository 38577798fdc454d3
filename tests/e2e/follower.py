"""Someone who has a map and a cue sheet, and knows no more of the plan.

It reads a sheet's turns, streets, distances, actions and details, but none of its ids.
"""

import math
import re
from collections import defaultdict, namedtuple

Way = namedtuple("Way", "edge backward start end length_m name heading walkable drivable")
POINTS = ["north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"]
ACTIONS = {"cover": "cover", "pass": "travel", "drive": "drive"}
# A sheet's details are rounded to a tenth of a metre.
SLACK_M = 0.0501


def points_of(row):
    """Of an edge list's row, in its own coordinates."""
    if row.get("WKT"):
        return [tuple(map(float, pair.split())) for pair in row["WKT"][12:-1].split(",")]
    axes = ("lon", "lat") if "source_lon" in row else "xy"
    return [tuple(float(row[f"{end}_{axis}"]) for axis in axes) for end in ("source", "target")]


def metres_from(origin, points):
    """East and north of `origin`, for longitudes and latitudes."""
    degree_m = math.radians(6_371_008.8)
    east_m = degree_m * math.cos(math.radians(origin[1]))
    return [(math.remainder(x - origin[0], 360) * east_m, (y - origin[1]) * degree_m)
            for x, y in points]


def heading_along(line, sight_m):
    for (ax, ay), (bx, by) in zip(line, line[1:]):
        length_m = math.hypot(bx - ax, by - ay)
        if length_m > sight_m:
            bx, by = (a + (b - a) * sight_m / length_m for a, b in ((ax, bx), (ay, by)))
            break
        sight_m -= length_m
    return math.degrees(math.atan2(bx - line[0][0], by - line[0][1])) % 360


def words_for(angle):
    side = "right" if angle > 0 else "left"
    return next(words for limit, words in ((25, "straight on"), (60, f"slight {side}"), (135, side),
                                           (181, f"sharp {side}")) if abs(angle) < limit)


class Follower:
    def __init__(self, edges):
        self.ways = defaultdict(list)
        self.by_id = {}
        for row in edges:
            for backward in (False, True):
                order = -1 if backward else 1
                line = points_of(row)[::order]
                if "source_lon" in row:
                    line = metres_from(line[0], line)
                length_m = float(row["length_m"])
                walkable = not backward or row["oneway"] == "0"
                drivable = (row["transport"] in ("both", "backward" if backward else "forward")
                            if "transport" in row else walkable)
                way = Way(row["id"], backward, *(row["source"], row["target"])[::order], length_m,
                          row.get("name", ""), heading_along(line, min(10, length_m / 2)),
                          walkable, drivable)
                self.ways[way.start].append(way)
                self.by_id[way.edge, backward] = way

    def follow(self, start, sheet):
        """The edge, the ends and the action of each step that the sheet's rows lead to."""
        self.at, self.last, self.steps = start, None, []
        for row in sheet:
            if row["length_m"]:
                self.driving = row["action"] == "drive"
                self.follow_line(row)
        return self.steps

    def follow_line(self, row):
        street = row["street"].split(" > ")[0].replace("(no name)", "")
        first = self.find(row["turn"], street)
        for part in (row["details"] or f"{row['action']} {row['length_m']} m").split("; "):
            if trip := re.fullmatch(r"side trip (.*?)(?: into (.*))?: (\w+) (\S+) m and (\w+) back",
                                    part):
                turn, name, out, length_m, back = trip.groups()
                came_by = self.last
                for way in reversed(self.go(self.find(turn, name or ""), out, float(length_m))):
                    self.take(self.reverse(way), back)
                self.last = came_by
                continue
            turns_back, verb, length_m = re.fullmatch(r"(turn back and )?(\w+) (\S+) m",
                                                      part).groups()
            self.go(first or (self.reverse(self.last) if turns_back else self.way_on()), verb,
                    float(length_m))
            first = None

    def go(self, way, verb, length_m):
        taken = []
        while True:
            self.take(way, verb)
            taken.append(way)
            length_m -= way.length_m
            if length_m < SLACK_M:
                assert length_m > -SLACK_M, f"no junction at that distance on {way}"
                return taken
            way = self.way_on()

    def take(self, way, verb):
        self.steps.append((way.edge, way.start, way.end, ACTIONS[verb]))
        self.at, self.last = way.end, way

    def reverse(self, way):
        return self.by_id[way.edge, not way.backward]

    def choices(self):
        return [way for way in self.ways[self.at]
                if (way.drivable if self.driving else way.walkable)
                and (self.last is None or way != self.reverse(self.last))]

    def angle(self, way):
        return math.remainder(way.heading - self.reverse(self.last).heading + 180, 360)

    def way_on(self):
        """Stay on the street; where that leaves a choice, go straight on."""
        ways = self.choices()
        ways = [way for way in ways if way.name == self.last.name] or ways
        if len(ways) > 1:
            ways = [way for way in ways if abs(self.angle(way)) < 45]
        assert len(ways) == 1, f"no clear way on at {self.at}"
        return ways[0]

    def find(self, turn, street):
        if turn == "turn back":
            return self.reverse(self.last)
        words, _, ordinal = turn.partition(", ")
        ways = [way for way in self.choices() if way.name == street]
        if words.startswith("head "):
            middle = 45 * POINTS.index(words.removeprefix("head "))
            angles = [(math.remainder(way.heading - middle, 360), way) for way in ways]
            fitting = [each for each in angles if abs(each[0]) <= 22.5]
        else:
            fitting = [(self.angle(way), way) for way in ways
                       if words_for(self.angle(way)) == words]
        assert len(fitting) > 1 if ordinal else len(fitting) == 1, (self.at, turn, street)
        fitting.sort(key=lambda each: each[0])
        return fitting[int(re.match(r"\d*", ordinal)[0] or 1) - 1][1]
