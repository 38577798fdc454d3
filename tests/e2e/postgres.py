"""A real PostgreSQL of the tests' own, on loopback."""

import itertools
import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

PASSWORD = "hunter2-of-the-database"


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Postgres:
    def __init__(self, primary=None):
        """With `primary`, it is that one's synchronous standby."""
        self.programs = max(Path("/usr/lib/postgresql").glob("*/bin/initdb")).parent
        self.user = "postgres" if os.geteuid() == 0 else None  # It refuses to run as root.
        self.folder = Path(tempfile.mkdtemp(prefix="linecover-postgres-"))
        self.give(self.folder)
        self.port = free_port()
        self.numbers = itertools.count()
        (self.folder / "password").write_text(PASSWORD)
        if primary is None:
            self.run("initdb", "-D", "data", "-U", "linecover", "--auth=scram-sha-256",
                     "--pwfile=password", "--no-sync", "--locale=C", "--encoding=UTF8")
        else:
            self.run("pg_basebackup", "-D", "data", "-d", primary.url("postgres"), "--no-sync",
                     "--write-recovery-conf", "--checkpoint=fast")
        self.start()
        if primary is not None:
            for statement in ("ALTER SYSTEM SET synchronous_standby_names = '*'",
                              "SELECT pg_reload_conf()"):
                primary.sql(primary.url("postgres"), statement)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if (self.folder / "data" / "postmaster.pid").exists():
            self.stop()
        shutil.rmtree(self.folder)

    def give(self, path):
        if self.user:
            shutil.chown(path, self.user)

    def run(self, program, *arguments):
        done = subprocess.run([self.programs / program, *arguments], cwd=self.folder,
                              user=self.user, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def start(self):
        self.run("pg_ctl", "start", "-D", "data", "-l", "log", "-o",
                 f"-p {self.port} -h 127.0.0.1 -k {self.folder}")

    def stop(self):
        """As in a crash: it has to recover from its log."""
        self.run("pg_ctl", "stop", "-D", "data", "-m", "immediate")

    def promote(self):
        self.run("pg_ctl", "promote", "-D", "data")

    def url(self, database):
        return f"postgresql://linecover:{PASSWORD}@127.0.0.1:{self.port}/{database}"

    def sql(self, url, statement):
        return self.run("psql", "-XAtq", "-v", "ON_ERROR_STOP=1", "-c", statement, url).split()

    def new_database(self, options=""):
        name = f"store{next(self.numbers)}"
        self.sql(self.url("postgres"), f"CREATE DATABASE {name} {options}")
        return self.url(name)
