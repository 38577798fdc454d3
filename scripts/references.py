"""Writes docs/flags.md from the programs' --help, and docs/fields.md from the protos."""

import argparse
import os
import re
import subprocess
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from google.protobuf import descriptor_pb2

ROOT = Path(__file__).resolve().parents[1]
API_FILES = ["planner_service", "request", "plan", "status", "graph", "geometry", "import",
             "orders"]

FLAGS_INTRODUCTION = """\
# Flag reference

This page lists every command and flag of `linecover`, and every flag of
[`linecoverd`](#linecoverd). [cli.md](cli.md) explains how to use the command, and
[operations.md](operations.md) the server. `linecover help COMMAND` also prints examples.

`scripts/references.py` generates this page from `--help`. Do not edit it by hand."""

FIELDS_INTRODUCTION = """\
# API reference

This page lists every RPC, message, field and enum of the package `linecover.v1`.
[api.md](api.md) explains how they work together, and [operations.md](operations.md#limits) has
the limits of sizes and counts.

`scripts/references.py` generates this page from [the protos](../proto/linecover/v1). Do not edit it
by hand."""


def escaped(text: str) -> str:
    """Plain text as Markdown. What stands between backticks is code already."""
    return re.sub(r"(`[^`]*`)|([*<\[])", lambda found: found[1] or "\\" + found[2], text)


def link(heading: str) -> str:
    anchor = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
    return f"[{heading}](#{anchor})"


def code(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Without the columns that are empty, and nothing at all if there are no rows."""
    used = [index for index in range(len(header)) if any(row[index] for row in rows)]
    return "\n".join("| " + " | ".join(row[index].replace("|", r"\|") for index in used) + " |"
                     for row in (header, ["---"] * len(header), *rows)) if rows else ""


def page(paragraphs: Iterable[str]) -> str:
    return "\n\n".join(filter(None, paragraphs)) + "\n"


# A line of --help: what to type, and what that means.
Entry = tuple[str, str]


@dataclass
class Command:
    name: str
    summary: str
    usage: str
    sections: dict[str, list[Entry]]

    def flags(self) -> dict[Entry, str]:
        """Each with the heading that it stands under."""
        return {entry: heading for heading, entries in self.sections.items() for entry in entries
                if entry[0].startswith("--")}


def read_commands(program: Path, *words: str) -> Iterator[Command]:
    """The command that `words` names, and then all those below it."""
    text = subprocess.check_output([program, *words, "--help"], text=True)
    summary, usage = text.splitlines()[:2]
    # The meaning starts in column 30: after a flag that reaches it, on a line of its own.
    sections = {
        heading: [(name.strip(), meaning) for name, meaning in
                  re.findall(r"^  (\S.*(?=\n {30})|\S.{27})(?:\n {30})?(.*)", body, re.M)]
        for heading, body in re.findall(r"^(\S.*):\n((?:  .*\n)+)", text, re.M)}
    yield Command(" ".join(words), summary, usage.removeprefix("Usage: "), sections)
    for name, _ in sections.get("Commands", []):
        yield from read_commands(program, *words, name)


def shared_section(heading: str, takers: dict[Entry, list[str]]) -> list[str]:
    """`takers` has the commands that take each flag."""
    [(usual, _)] = Counter(tuple(names) for names in takers.values()).most_common(1)

    def exceptions(names: list[str]) -> str:
        also = code(name for name in names if name not in usual)
        lacking = code(name for name in usual if name not in names)
        if len(set(names) ^ set(usual)) >= len(names):
            return f"Only in {code(names)}."
        return " ".join(f"{words} {listed}." for words, listed in
                        [("Also in", also), ("Not in", lacking)] if listed)

    return [f"### {heading}", f"Flags of {code(usual)}.",
            table(["Flag", "Meaning", "Exceptions"],
                  [(f"`{flag}`", escaped(meaning), exceptions(names))
                   for (flag, meaning), names in takers.items()])]


def group_link(heading: str, flags: list[str]) -> str:
    """With the flags that a command takes from the group, if they are few."""
    names = code(flag.split()[0] for flag in flags)
    return link(heading) + (f" ({names})" if len(flags) <= 3 else "")


def client_reference(program: Path) -> Iterator[str]:
    root, *below = read_commands(program)
    commands = [command for command in below if "Commands" not in command.sections]
    takers: dict[Entry, list[str]] = {}
    headings: dict[Entry, str] = {}
    for command in commands:
        for entry, heading in command.flags().items():
            takers.setdefault(entry, []).append(command.name)
            headings.setdefault(entry, heading)
    shared: dict[str, dict[Entry, list[str]]] = {}
    for entry, names in takers.items():
        if len(names) > 1:
            shared.setdefault(headings[entry], {})[entry] = names

    yield "## Commands"
    yield table(["Command", "Purpose"],
                [(link(f"linecover {each.name}"), escaped(each.summary)) for each in commands])
    yield f"Without a command, `linecover` takes {code(flag for flag, _ in root.flags())}."
    for command in commands:
        own = [*command.sections.get("Positionals", []),
               *(entry for entry in command.flags() if len(takers[entry]) == 1)]
        groups = [group_link(heading, taken) for heading, flags in shared.items()
                  if (taken := [flag for (flag, _), names in flags.items()
                                if command.name in names])]
        yield f"### linecover {command.name}"
        yield f"`{command.usage}`"
        yield table(["Argument", "Meaning"],
                    [(f"`{name.removesuffix(' REQUIRED')}`", escaped(meaning))
                     for name, meaning in own])
        yield f"Shared flags: {'; '.join(groups)}."
    yield "## Shared flags"
    for heading, flags in shared.items():
        yield from shared_section(heading, flags)


def server_reference(program: Path) -> list[str]:
    # Abseil exits with 1 after --help, wraps its lines, and spells names with underscores.
    text = subprocess.run([program, "--help"], stdout=subprocess.PIPE, text=True).stdout
    flags = re.findall(r' --(\w+) \((.*?)\); default: "?(.*?)"?;', " ".join(text.split()))
    return ["## linecoverd", "In a flag's name, `-` and `_` are alike.",
            table(["Flag", "Default", "Meaning"],
                  [(f"`--{name.replace('_', '-')}`", default and f"`{default}`", escaped(meaning))
                   for name, meaning, default in flags])]


def flags_page(programs: Path) -> str:
    return page([FLAGS_INTRODUCTION, *client_reference(programs / "linecover"),
                 *server_reference(programs / "linecoverd")])


def read_protos() -> list[Any]:
    """The API's files in the order of API_FILES, and then any that it does not name."""
    sources = sorted((ROOT / "proto/linecover/v1").glob("*.proto"))
    with tempfile.NamedTemporaryFile() as out:
        subprocess.run(["protoc", "-I", ROOT / "proto", "--include_source_info", "-o", out.name,
                        *sources], check=True)
        files = descriptor_pb2.FileDescriptorSet.FromString(Path(out.name).read_bytes()).file
    by_name = {Path(file.name).stem: file for file in files}
    return [by_name[name] for name in dict.fromkeys([*API_FILES, *by_name])]


def commented(file: Any, parent: Any, member: str,
              path: tuple[int, ...] = ()) -> Iterator[tuple[Any, str, tuple[int, ...]]]:
    """Each item in the list `member` of the descriptor at `path`, with its comment and its path."""
    number = parent.DESCRIPTOR.fields_by_name[member].number
    comments = {place.path[-1]: place.leading_comments for place in file.source_code_info.location
                if place.leading_comments and tuple(place.path[:-1]) == (*path, number)}
    for index, item in enumerate(getattr(parent, member)):
        paragraphs = escaped(comments.get(index, "")).split("\n\n")
        comment = "\n\n".join(" ".join(paragraph.split()) for paragraph in paragraphs)
        yield item, comment, (*path, number, index)


def type_link(full_name: str) -> str:
    name = full_name.removeprefix(".linecover.v1.")
    return link(name) if name != full_name else full_name.lstrip(".")


def type_of(field: Any, message: Any) -> str:
    for nested in message.nested_type:
        if nested.options.map_entry and field.type_name.endswith(f".{nested.name}"):
            return "map of " + " to ".join(type_of(part, nested) for part in nested.field)
    name = (type_link(field.type_name) if field.type_name
            else str(field.Type.Name(field.type)).removeprefix("TYPE_").lower())
    if field.label == field.LABEL_REPEATED:
        return f"repeated {name}"
    if field.proto3_optional:
        return f"optional {name}"
    if field.HasField("oneof_index"):
        return f"{name}, in oneof `{message.oneof_decl[field.oneof_index].name}`"
    return name


def method_row(method: Any, comment: str) -> list[str]:
    if method.options.idempotency_level == method.options.NO_SIDE_EFFECTS:
        comment += " It has no side effects."
    return [f"`{method.name}`", "stream " * method.client_streaming + type_link(method.input_type),
            "stream " * method.server_streaming + type_link(method.output_type), comment]


def file_reference(file: Any) -> Iterator[str]:
    yield f"## {Path(file.name).name}"
    for service, comment, path in commented(file, file, "service"):
        yield from (f"### {service.name}", comment)
        yield table(["RPC", "Request", "Reply", "Purpose"],
                    [method_row(method, text)
                     for method, text, _ in commented(file, service, "method", path)])
    for message, comment, path in commented(file, file, "message_type"):
        yield from (f"### {message.name}", comment)
        yield table(["Field", "Type", "Meaning"],
                    [(f"`{field.name}`", type_of(field, message), text)
                     for field, text, _ in commented(file, message, "field", path)])
        for oneof, text, _ in commented(file, message, "oneof_decl", path):
            yield text and f"Oneof `{oneof.name}`: {text}"
    for enum, comment, path in commented(file, file, "enum_type"):
        yield from (f"### {enum.name}", comment)
        yield table(["Value", "Meaning"], [(f"`{value.name}`", text) for value, text, _ in
                                           commented(file, enum, "value", path)])


def fields_page() -> str:
    files = read_protos()
    contents = ", ".join(link(Path(file.name).name) for file in files)
    return page([FIELDS_INTRODUCTION, f"The files are {contents}.",
                 *(paragraph for file in files for paragraph in file_reference(file))])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path,
                        default=os.environ.get("LINECOVER_BIN", ROOT / "build/bin"),
                        help="the folder of the programs; by default $LINECOVER_BIN or build/bin")
    parser.add_argument("--out", type=Path, default=ROOT / "docs")
    arguments = parser.parse_args()
    (arguments.out / "flags.md").write_text(flags_page(arguments.bin), encoding="utf-8")
    (arguments.out / "fields.md").write_text(fields_page(), encoding="utf-8")


if __name__ == "__main__":
    main()
