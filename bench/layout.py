"""Writes the linker script that puts the functions which most queries run next to each other.

Most queries take less time than the system needs to map the program's pages, so fewer pages start sooner.
Give it a release build and some hundreds of typical queries. It needs valgrind.
"""

from __future__ import annotations

import argparse
import re
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

SCRIPT = Path(__file__).parents[1] / "crates/tinamou/layout.ld"
HEADER = "/* Written by bench/layout.py. A name that no longer exists does no harm. */\n"
# The least share of the queries that run a function, for each group.
SHARES = [0.8, 0.4, 0.15, 0.05, 0.015]
# A longer name is cut, which makes it match a few more functions.
LONGEST = 100


def functions_run(program: Path, query: Path) -> set[str]:
    with tempfile.NamedTemporaryFile("r") as profile:
        flags = ["--tool=callgrind", "--demangle=no", f"--callgrind-out-file={profile.name}"]
        subprocess.run(["valgrind", *flags, program, query], capture_output=True, check=True)
        names = re.findall(r"^c?fn=\(\d+\) (_(?:ZN|R)[\w$.]+)", profile.read(), re.MULTILINE)
    # The hashes change with the build and with the toolchain.
    plain = (
        re.sub(r"Cs[0-9A-Za-z]{10,11}_", "Cs*_", re.sub(r"17h[0-9a-f]{16}E.*", "17h", it)) for it in names
    )
    return {name[:LONGEST] for name in plain}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("queries", type=Path, nargs="+")
    options = parser.parse_args()
    counts = Counter(name for query in options.queries for name in functions_run(options.program, query))
    lines = []
    for share in SHARES:
        names = sorted(name for name, count in counts.items() if count >= share * len(options.queries))
        lines += ["*(", *(f".text*.{name}*" for name in names), ")"]
        for name in names:
            del counts[name]
    SCRIPT.write_text(
        HEADER + "\n".join(["SECTIONS { .text.usual : {", *lines, "} } INSERT BEFORE .text;\n"])
    )


if __name__ == "__main__":
    main()
