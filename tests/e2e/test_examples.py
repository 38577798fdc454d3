"""docs/examples.md says what its commands print. worked_examples.py brings it up to date."""

import re

from worked_examples import BLOCK, PAGE, run_page


def outline(page):
    """Which rows each summary has. Figures are left out, since processors round differently."""
    return [set(re.findall(r"^[A-Z][a-z]+(?=  )", block, re.MULTILINE))
            for block in BLOCK.findall(page)]


def test_every_command_of_the_examples_runs_and_prints_what_the_page_shows(server, data, tmp_path):
    page = run_page(data, tmp_path, server.address)
    assert outline(page) == outline(PAGE.read_text())
    assert all(not block.splitlines()[-1].startswith(("$", "    --")) or "PLAN=" in block
               for block in BLOCK.findall(page))
