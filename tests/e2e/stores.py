"""The two durable stores, with what an operator or an accident can do to them."""

import os
import subprocess
from contextlib import contextmanager

import pytest


class DirectoryStore:
    def __init__(self, path):
        self.path = path
        self.location = str(path)

    def ids(self, kind):
        return {path.name for path in (self.path / f"{kind}s").iterdir()}

    def read(self, kind, record_id):
        return (self.path / f"{kind}s" / record_id).read_bytes()

    def write(self, kind, record_id, record):
        (self.path / f"{kind}s" / record_id).write_bytes(record)

    def leftovers(self):
        return list((self.path / "drafts").iterdir())

    def make_newer(self):
        (self.path / "format").write_text("linecover store 2\n")

    @contextmanager
    def outage(self):
        away = self.path.rename(self.path.with_name("unmounted"))
        yield
        away.rename(self.path)


class PostgresStore:
    def __init__(self, postgres, options=""):
        self.postgres = postgres
        self.location = postgres.new_database(options)

    def sql(self, statement):
        return self.postgres.sql(self.location, statement)

    @staticmethod
    def rows(kind):
        if kind == "network":
            return "linecover_networks", "true"
        return "linecover_records", f"kind = '{kind}'"

    def ids(self, kind):
        return set(self.sql("SELECT id FROM {} WHERE {}".format(*self.rows(kind))))

    def read(self, kind, record_id):
        table, where = self.rows(kind)
        return bytes.fromhex(self.sql(
            f"SELECT encode(record, 'hex') FROM {table} WHERE {where} AND id = '{record_id}'")[0])

    def write(self, kind, record_id, record):
        table, where = self.rows(kind)
        self.sql(f"UPDATE {table} SET record = decode('{record.hex()}', 'hex') "
                 f"WHERE {where} AND id = '{record_id}'")

    def leftovers(self):
        return self.sql("SELECT gid FROM pg_prepared_xacts")

    def make_newer(self):
        self.sql("INSERT INTO linecover_migrations VALUES (1001, 1000)")

    @contextmanager
    def outage(self):
        self.postgres.stop()
        try:
            yield
        finally:
            self.postgres.start()


@contextmanager
def small_disk(path, mib):
    """Mounts one at `path`."""
    path.mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", f"size={mib}m,mode=700", "tmpfs", path],
                      capture_output=True).returncode != 0:
        pytest.skip("this user cannot mount a small disk")
    try:
        yield path
    finally:
        subprocess.run(["umount", "--lazy", path], check=True)


@contextmanager
def filled(disk):
    filler = disk / "filler"
    with open(filler, "wb", buffering=0) as file, pytest.raises(OSError):
        while True:
            file.write(os.urandom(4096))
    yield
    filler.unlink()
