"""Runs what a container of the image would run, but with the built server and on loopback."""

import contextlib
import json
import os
import re
import subprocess
import urllib.request

from harness import BIN, PATIENCE_S, ROOT

DOCKERFILE = (ROOT / "Dockerfile").read_text()
ENTRYPOINT = json.loads(re.search(r"^ENTRYPOINT (.*)", DOCKERFILE, re.M)[1])
IMAGE_USER = int(re.search(r"^USER (\d+)", DOCKERFILE, re.M)[1])
VERSION = re.search(r"project\(linecover VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[1]


def flags_of(arguments):
    return dict(argument.split("=", 1) for argument in arguments)


def port_of(flag):
    return int(flags_of(ENTRYPOINT[1:])[flag].rpartition(":")[2])


def seconds(duration):
    return int(duration.removesuffix("s"))


def fetch(url):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(url, timeout=PATIENCE_S) as reply:
        return reply.read()


@contextlib.contextmanager
def container(arguments, root):
    """Yields the addresses that the server prints, by the ports that they stand for.

    Paths in `arguments` are taken to be under `root`.
    """
    flags = [re.sub(r"=0\.0\.0\.0:\d+$", "=127.0.0.1:0", flag).replace("=/", f"={root}/")
             for flag in [*ENTRYPOINT[1:], *arguments]]
    with subprocess.Popen([BIN / ENTRYPOINT[0], *flags], stdout=subprocess.PIPE, text=True,
                          env={**os.environ, "LINECOVER_STORE": str(root / "store")}) as process:
        try:
            printed = {}
            while (line := process.stdout.readline()) != "ready\n":
                assert line, f"the server refused {flags}"
                printed.update(flags_of([line.strip()]))
            yield {port_of("--listen"): printed["grpc"],
                   port_of("--metrics-listen"): printed["metrics"],
                   port_of("--probe-listen"): printed["probe"]}
        finally:
            process.kill()
            process.wait(PATIENCE_S)
