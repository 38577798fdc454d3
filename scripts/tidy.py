"""Runs clang-tidy on several files at once.

Nearly all its time goes into the system headers, which files share. So files that compile alike are
joined into one text. If that does not pass, for whatever reason, each file is judged by itself.
The build's own unity files and precompiled headers are undone first, so that clang-tidy sees each
source as a main file, with only what it includes.
"""

import json
import re
import shlex
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

MOST_FILES = 12
# A name that a line declares outside any class or function. To miss one only costs time.
DECLARED = re.compile(
    r"^(?:(?:struct|class|enum class|enum|using) (\w+)[ :;]"
    r"|(?!namespace|template)\w[^=({\n]*?[ &*](\w+)(?:\(| =|\[|\{|;))", re.MULTILINE)
INCLUDED = re.compile(r'^#include "(.+)"$', re.MULTILINE)
# How CMake hands a precompiled header to GCC and to Clang.
PRECOMPILED = re.compile(
    r""" -Winvalid-pch| (?:-Xclang )?-include(?:-pch)? (?:-Xclang )?"""
    r"""(?:"[^"]*cmake_pch[^"]*"|\S*cmake_pch\S*)""")


@dataclass
class Batch:
    flags: list[str]
    files: list[Path] = field(default_factory=list)
    names: set[str] = field(default_factory=set)

    def passes_joined(self, config: Path) -> bool:
        with tempfile.NamedTemporaryFile("w", suffix=".cc", encoding="utf-8") as joined:
            joined.writelines(file.read_text(encoding="utf-8") for file in self.files)
            joined.flush()
            command = ["clang-tidy", f"--config-file={config}", joined.name, "--", *self.flags]
            return subprocess.run(command, capture_output=True).returncode == 0


def compilations(build: Path) -> Iterator[tuple[Path, list[str]]]:
    """Each source that the build compiles, with the flags that it would have by itself."""
    for entry in json.loads((build / "compile_commands.json").read_text()):
        file = Path(entry["file"])
        words = shlex.split(PRECOMPILED.sub("", entry["command"]))
        flags = words[1:words.index("-o")]
        is_unity = file.parent.name == "Unity"
        for source in INCLUDED.findall(file.read_text(encoding="utf-8")) if is_unity else [file]:
            yield Path(source).resolve(), flags


def batches(build: Path, files: list[Path]) -> list[Batch]:
    """Groups those of `files` that the build compiles, so that no two in a group share a name."""
    found: list[Batch] = []
    for file, flags in compilations(build):
        if file not in files:
            continue
        names = {"".join(match) for match in DECLARED.findall(file.read_text(encoding="utf-8"))}
        batch = next((each for each in found if each.flags == flags
                      and len(each.files) < MOST_FILES and not each.names & names), None)
        if batch is None:
            found.append(batch := Batch(flags))
        batch.files.append(file)
        batch.names |= names
    return sorted(found, key=lambda each: -len(each.files))
