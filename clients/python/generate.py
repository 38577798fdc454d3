"""Writes the package's message modules from proto/. Run it after any change there.

They are kept in the repository so that installing needs no protoc, and so that they come from
protoc 3.21, whose code every later protobuf runtime loads.
"""

import argparse
import re
import subprocess
import tempfile
import textwrap
from pathlib import Path

HERE = Path(__file__).resolve().parent
PROTO = HERE.parents[1] / "proto"


def compile_protos(root: Path, folder: str, out: Path) -> None:
    subprocess.run(["protoc", "-I", root, f"--python_out={out}", f"--mypy_out=quiet:{out}",
                    *sorted((root / folder).glob("*.proto"))], check=True)


def compile_error_details(out: Path) -> None:
    """In a package of their own: a second google.rpc would clash with the application's."""
    with tempfile.TemporaryDirectory() as root:
        folder = Path(root, "linecover", "_rpc")
        folder.mkdir(parents=True)
        for source in (PROTO / "google" / "rpc").glob("*.proto"):
            (folder / source.name).write_text(
                source.read_text().replace("package google.rpc;", "package linecover.rpc;"))
        compile_protos(Path(root), "linecover/_rpc", out)
    (out / "linecover" / "_rpc" / "__init__.py").write_text(
        '"""The wire form of gRPC\'s rich errors. Written by generate.py."""\n')


def public_names(proto: str) -> list[str]:
    """The messages, enums and enum values that a file declares."""
    found = re.findall(r"^(?:message|enum) (\w+)|^  ([A-Z][A-Z0-9_]*) = \d+;", proto, re.MULTILINE)
    return sorted(declared or value for declared, value in found)


def wrapped(items: list[str]) -> str:
    return textwrap.fill(", ".join(items) + ",", 100, initial_indent=" " * 4,
                         subsequent_indent=" " * 4)


def write_index(out: Path) -> None:
    text = '"""Every message and enum of the linecover.v1 API. Written by generate.py."""\n\n'
    everything = []
    for source in sorted((PROTO / "linecover" / "v1").glob("*.proto")):
        names = public_names(source.read_text())
        text += f"from linecover.v1.{source.stem}_pb2 import (\n{wrapped(names)}\n)\n"
        everything += [f'"{name}"' for name in names]
    text += f"\n__all__ = [\n{wrapped(sorted(everything))}\n]\n"
    (out / "linecover" / "v1" / "__init__.py").write_text(text)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=HERE / "src")
    out = parser.parse_args().out
    compile_protos(PROTO, "linecover/v1", out)
    compile_error_details(out)
    write_index(out)


if __name__ == "__main__":
    main()
