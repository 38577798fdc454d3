"""The linecover command on a terminal: progress, and Ctrl-C."""

import fcntl
import json
import os
import re
import select
import signal
import struct
import subprocess
import termios
import time
from contextlib import suppress

import pytest

from faults import Replica
from harness import BIN, PATIENCE_S, pb, read_rows

ERASE = "\r\x1b[K"
FOREVER = ["--time-limit", "1h"]


class Terminal:
    """A shell command in the foreground of a terminal of its own. `linecover` is on its path."""

    def __init__(self, *command, columns=80, kind="xterm"):
        self.keyboard, tty = os.openpty()
        fcntl.ioctl(tty, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
        self.process = subprocess.Popen(
            ["setsid", "--ctty", *map(str, command)], stdin=tty, stdout=tty, stderr=tty,
            env={**os.environ, "TERM": kind, "PATH": f"{BIN}:{os.environ['PATH']}"})
        os.close(tty)
        self.text = ""

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        os.close(self.keyboard)

    def read(self):
        """False once the terminal's last user has gone."""
        assert select.select([self.keyboard], [], [], PATIENCE_S)[0], self.text
        with suppress(OSError):
            self.text += os.read(self.keyboard, 1 << 16).decode()
            return True
        return False

    def expect(self, pattern):
        while not re.search(pattern, self.text):
            assert self.read(), self.text

    def press_ctrl_c(self):
        os.write(self.keyboard, b"\x03")

    def wait(self):
        while self.read():
            pass
        return self.process.wait(PATIENCE_S)

    def screen(self):
        """What is left to see."""
        return "\n".join(line.rpartition(ERASE)[2] for line in self.text.split("\r\n"))


def cover_count(path):
    return sum(row["action"] == "cover" for row in read_rows(path))


@pytest.mark.parametrize("remote", [False, True], ids=["private", "remote"])
def test_progress_shows_and_ctrl_c_keeps_the_best_plan(remote, server, city_file):
    at = ["--server", server.address] if remote else []
    with Terminal("linecover", "plan", city_file, *FOREVER, *at, "--out", "steps.csv") as terminal:
        terminal.expect(r"Planning \d:\d\d  best \d+ h \d\d min, [\d.]+% above the bound; Ctrl-C")
        terminal.press_ctrl_c()
        assert terminal.wait() == 0
    assert "the search was cut short" in terminal.screen() and "Planning" not in terminal.screen()
    assert cover_count("steps.csv") == len(read_rows(city_file))


def test_ctrl_c_that_also_ends_a_pipes_reader_still_writes_the_files(city_file):
    with Terminal("bash", "-c", 'trap : INT; linecover "$@" | cat', "-", "plan", city_file,
                  *FOREVER, "--out", "steps.csv") as terminal:
        terminal.expect("best")
        terminal.press_ctrl_c()
        terminal.wait()
    assert cover_count("steps.csv") == len(read_rows(city_file))


def test_a_second_ctrl_c_aborts(server, town):
    def never_stores(*_):
        yield pb.StreamMissionResponse(progress={"plan_id": "p-0"}).SerializeToString()
        while not replica.times("GetPlan"):
            time.sleep(0.01)

    with (Replica(server, StreamMission=[never_stores]) as replica,
          Terminal("linecover", "plan", town, "--server", replica.address, "--out=x.csv") as tty):
        tty.expect("best")
        tty.press_ctrl_c()
        tty.expect(r"(?s)Ctrl-C again aborts.*Planning")
        time.sleep(0.1)  # Two signals at once count as one.
        tty.press_ctrl_c()
        assert tty.wait() == -signal.SIGINT
    assert os.listdir() == []


def test_ctrl_c_ends_a_comparison_with_what_it_has(city_file):
    with Terminal("linecover", "compare", city_file, *FOREVER, "--json") as terminal:
        terminal.expect("Fleet 1/4 .* best")
        terminal.press_ctrl_c()
        assert terminal.wait() == 0
    result = json.loads(terminal.screen().partition("aborts.")[2])
    assert [fleet["stop_reason"] for fleet in result["fleets"]] == ["STOP_REASON_INTERRUPTED"]
    assert result["untried_count"] == 3


def test_progress_fits_a_narrow_terminal(city_file):
    with Terminal("linecover", "plan", city_file, *FOREVER, columns=30) as terminal:
        terminal.expect(r"(?s)best.*\r.*\r")
    drawn = re.findall(r"\x1b\[K(Planning[^\r]*)", terminal.text)
    assert drawn and max(map(len, drawn)) < 30


def test_a_dumb_terminal_gets_no_progress(city_file):
    with Terminal("linecover", "plan", city_file, "--time-limit", 0.3, kind="dumb") as terminal:
        assert terminal.wait() == 0
    assert "Mission" in terminal.text and "\x1b" not in terminal.text
