"""Runs every formatter and static check on the project's files, and fails if any does."""

import argparse
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import tidy

ROOT = Path(__file__).resolve().parents[1]
BUF = "node_modules/.bin/buf"


def project_files(*patterns: str) -> list[str]:
    listed = subprocess.check_output(
        ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", *patterns],
        cwd=ROOT, text=True)
    return [name for name in listed.split("\0") if (ROOT / name).is_file()]


def passes(command: list[str]) -> bool:
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          text=True)
    if done.returncode != 0:
        print(f"FAILED: {' '.join(command[:5])}\n{done.stdout}", flush=True)
    return done.returncode == 0


def is_tidy(batch: tidy.Batch) -> bool:
    if len(batch.files) > 1:
        if batch.passes_joined(ROOT / ".clang-tidy"):
            return True
        print(f"Checking one by one: {' '.join(file.name for file in batch.files)}", flush=True)
    return all([passes(["clang-tidy", "--quiet", str(file), "--", *batch.flags])
                for file in batch.files])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    python = project_files("*.py")
    # Generated modules are checked through their stubs.
    typed = [name for name in python
             if not name.startswith("tests/") and not name.endswith("_pb2.py")]
    commands = [
        ["clang-format", "--dry-run", "--Werror", *project_files("*.cc", "*.h")],
        [sys.executable, "-m", "flake8", *python],
        [sys.executable, "-m", "mypy", *typed],
        ["node_modules/.bin/tsc", "-p", "core/export/page/jsconfig.json"],
        ["node_modules/.bin/tsc", "-p", "core/export/service/jsconfig.json"],
        [BUF, "lint"],
        [BUF, "breaking", "--against", "proto/baseline.binpb"],
        [BUF, "format", "--diff", "--exit-code"],
    ]
    build = arguments.build.resolve()
    batches = tidy.batches(build, [ROOT / name for name in project_files("*.cc")])
    with ThreadPoolExecutor(arguments.jobs) as pool:
        results = [*pool.map(passes, commands), *pool.map(is_tidy, batches)]
    failures = results.count(False)
    files = sum(len(batch.files) for batch in batches)
    print(f"lint: {failures} of {len(results)} checks failed; clang-tidy read {files} files")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
