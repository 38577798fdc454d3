"""The kept solutions of public instances, and the checker that costs them."""

import sys

import pytest

from harness import ROOT

sys.path.append(str(ROOT / "tests" / "bench"))
from arc_routing import SOLUTIONS, Instance  # noqa: E402

TRIANGLE = """CAPACITY : 5
DUMPING_COST : 100
LIST_REQ_EDGES :
( 1, 2) serv_cost 7 trav_cost 3 demand 4
LIST_REQ_ARCS :
( 2, 3) serv_cost 9 trav_cost 4 demand 2
LIST_NOREQ_ARCS :
( 3, 1) cost 20
DEPOT : 1
"""


def test_the_checker_costs_a_solution_and_refuses_a_wrong_one(tmp_path):
    (tmp_path / "triangle.txt").write_text(TRIANGLE)
    instance = Instance(tmp_path / "triangle.txt")
    assert instance.cost("0r\n1\n") == (3 + 7 + 100) + (3 + 9 + 20 + 100)
    for solution, fault in [("0 1", "a load of 6"), ("0\n1r", "one-way"), ("0", "once"),
                            ("0\n0\n1", "once")]:
        with pytest.raises(ValueError, match=fault):
            instance.cost(solution)


def test_each_kept_solution_costs_what_it_says(data):
    paths = sorted(SOLUTIONS.iterdir())
    assert paths
    for path in paths:
        instance = Instance(next(data.glob(f"*/{path.stem}.*")))
        text = path.read_text()
        assert text.startswith(f"# {instance.cost(text)}\n"), path.name
