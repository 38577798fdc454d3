"""Two types of one name link without complaint, and then share one destructor."""

import re
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FOLDERS = ("clients", "core", "server", "tests", "tools")

# clang-format leaves whatever is directly in a namespace unindented.
OPENING = re.compile(r"namespace ([\w:]*) ?\{$")
DEFINITION = re.compile(r"(?:struct|class|union|enum(?: class)?) (\w+)(?: final)?(?: : .*| \{.*)$")


def linked_types(path):
    """The full names of the types that a file defines outside unnamed namespaces."""
    namespaces = []
    for line in path.read_text().splitlines():
        if opening := OPENING.match(line):
            namespaces.append(opening[1])
        elif line.startswith("}  // namespace"):
            namespaces.pop()
        elif (definition := DEFINITION.match(line)) and all(namespaces):
            yield "::".join([*namespaces, definition[1]])


def test_no_two_types_share_a_name():
    homes = defaultdict(list)
    for folder in FOLDERS:
        for path in (ROOT / folder).rglob("*"):
            if path.suffix in (".h", ".cc"):
                for name in linked_types(path):
                    homes[name].append(str(path.relative_to(ROOT)))
    assert homes["linecover::Network"] == ["core/graph/network.h"]
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}
