"""Costs a solution of a public arc routing instance, from the instance's file alone.

    arc_routing.py INSTANCE SOLUTION

A solution has a line for each tour, with the edges that it serves. Each goes by its position in
the instance's file, from 0, and has an "r" if it is served in reverse. Between them a tour takes
the cheapest way. A line that starts with "#" is a comment.
"""

import heapq
import re
import sys
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

SOLUTIONS = Path(__file__).with_name("solutions")


@dataclass
class Edge:
    ends: tuple[int, int]
    one_way: bool
    serving: int
    passing: int
    demand: int | None  # None unless it has to be served.


class Instance:
    def __init__(self, path: Path) -> None:
        self.edges: list[Edge] = []
        header: dict[str, str] = {}
        one_way = False
        for line in path.read_text().splitlines():
            if not line.strip().startswith("("):
                key, _, value = map(str.strip, line.partition(":"))
                header[key] = value
                one_way = key.endswith("_ARCS")
                continue
            tail, head, *costs = map(int, re.findall(r"\d+", line))
            demand = costs.pop() if "demand" in line else None
            self.edges.append(Edge((tail, head), one_way, costs[0], costs[-1], demand))
        self.depot = int(header.get("DEPOT") or header["DEPOSITO"])
        self.capacity = int(header.get("CAPACITY") or header["CAPACIDAD"])
        self.dumping = int(header.get("DUMPING_COST", 0))
        self.ways: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for edge in self.edges:
            for tail, head in [edge.ends] if edge.one_way else [edge.ends, edge.ends[::-1]]:
                self.ways[tail].append((head, edge.passing))

    def distance(self, start: int, goal: int) -> int:
        queue, settled = [(0, start)], set()
        while queue:
            cost, vertex = heapq.heappop(queue)
            if vertex == goal:
                return cost
            if vertex not in settled:
                settled.add(vertex)
                for head, step in self.ways[vertex]:
                    heapq.heappush(queue, (cost + step, head))
        raise ValueError(f"no way leads from {start} to {goal}")

    def cost(self, solution: str) -> int:
        """Raises a ValueError if the solution breaks a rule."""
        total, served = 0, []
        for line in solution.splitlines():
            if line.startswith("#"):
                continue
            at, load = self.depot, 0
            for word in line.split():
                served.append(int(word.removesuffix("r")))
                edge = self.edges[served[-1]]
                if word.endswith("r") and edge.one_way:
                    raise ValueError(f"{word} is against a one-way street")
                tail, head = edge.ends[::-1] if word.endswith("r") else edge.ends
                total += self.distance(at, tail) + edge.serving
                at, load = head, load + (edge.demand or 0)
            if load > self.capacity:
                raise ValueError(f"a tour has a load of {load}")
            total += self.distance(at, self.depot) + self.dumping
        if sorted(served) != [i for i, edge in enumerate(self.edges) if edge.demand is not None]:
            raise ValueError("it does not serve each required edge once")
        return total


if __name__ == "__main__":
    print(Instance(Path(sys.argv[1])).cost(Path(sys.argv[2]).read_text()))
