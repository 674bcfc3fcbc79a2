"""The time of `tinamou check` on published escapers, as a ratio to the start-up of node.

`scripts/test` installs the packages. Each time is the median of whole processes that take turns.
"""

from __future__ import annotations

import argparse
import resource
import statistics
import subprocess
from pathlib import Path

PACKAGES = Path(__file__).parent.parent / "tests/npm/node_modules"
CHECKS = [
    "mustache/mustache.js:escapeHtml --never <",
    "html-escaper/cjs/index.js:escape --never <",
    "html-escaper/cjs/index.js:unescape --undoes html-escaper/cjs/index.js:escape",
    "escape-goat/index.js:htmlEscape --never <",
    "escape-goat/index.js:htmlUnescape --undoes escape-goat/index.js:htmlEscape",
]


def processor_milliseconds(command: list[str]) -> float:
    """Fails unless the command succeeds, which for a check means that the property holds."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, cwd=PACKAGES, stdout=subprocess.DEVNULL, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return 1000 * (after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tinamou", type=Path)
    parser.add_argument("--rounds", type=int, default=15)
    options = parser.parse_args()
    commands = {"node -e 0": ["node", "-e", "0"]}
    commands |= {check: [str(options.tinamou.resolve()), "check", *check.split()] for check in CHECKS}
    rounds = [list(map(processor_milliseconds, commands.values())) for _ in range(options.rounds)]
    medians = [statistics.median(times) for times in zip(*rounds, strict=True)]
    print(f"{'CPU ms':>8} {'of node':>8}")
    for name, median in zip(commands, medians, strict=True):
        print(f"{median:8.1f} {median / medians[0]:8.2f}  {name}")


if __name__ == "__main__":
    main()
