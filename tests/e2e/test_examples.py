"""The manual's commands run. worked_examples.py brings docs/examples.md's output up to date."""

import re
import shutil

import pytest

from harness import ROOT
from manual_files import write_manual_files
from worked_examples import BLOCK, PAGE, run_page, run_script

PAGES = ["README.md", *(f"docs/{name}.md" for name in (
    "cli", "formats", "exports", "orders", "city", "flights", "following"))]


def commands_of(page):
    """The lines of its code blocks that call linecover or linecover-town."""
    blocks = re.findall(r"^```\w*\n(.*?)^```", page, re.MULTILINE | re.DOTALL)
    lines = "".join(blocks).replace("\\\n", "").replace("build/bin/", "").splitlines()
    return [line.removeprefix("$ ") for line in lines
            if re.search(r"(^|[ (])linecover(-town)? ", line)]


def without_search(command):
    if "--work-budget" in command:
        return command
    return re.sub(r"linecover (plan|compare|replan|partition|tours|assign) ",
                  r"\g<0>--time-limit 0 ", re.sub(r" --time-limit[ =]\w+", "", command))


@pytest.mark.parametrize("name", PAGES)
def test_every_command_of_a_page_runs(name, server, town_file, tmp_path):
    write_manual_files()
    shutil.copy(town_file, "town.csv")
    commands = commands_of((ROOT / name).read_text())
    assert commands
    run_script("\n".join(["set -xo pipefail", *map(without_search, commands)]), tmp_path,
               server.address)


def outline(page):
    """Which rows each summary has. Figures are left out, since processors round differently."""
    return [set(re.findall(r"^[A-Z][a-z]+(?=  )", block, re.MULTILINE))
            for block in BLOCK.findall(page)]


def test_every_command_of_the_examples_runs_and_prints_what_the_page_shows(server, data, tmp_path):
    page = run_page(data, tmp_path, server.address)
    assert outline(page) == outline(PAGE.read_text())
    assert all(not block.splitlines()[-1].startswith(("$", "    --")) or "PLAN=" in block
               for block in BLOCK.findall(page))
