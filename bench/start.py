"""The start-up time of installed commands, such as cargo's and pip's, as a ratio to the first one's."""

from __future__ import annotations

import argparse
import os
import statistics
import subprocess
import tempfile
from pathlib import Path


def processor_milliseconds(command: str, query: Path) -> float:
    with subprocess.Popen([command, query], stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise SystemExit(f"{command} failed")
    return 1000 * (usage.ru_utime + usage.ru_stime)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commands", nargs="+")
    parser.add_argument("--rounds", type=int, default=200)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        query = Path(folder, "query.smt2")
        query.write_text("(declare-const x String) (assert (= (str.len x) 1)) (check-sat)")
        rounds = [
            [processor_milliseconds(it, query) for it in options.commands] for _ in range(options.rounds)
        ]
    medians = [statistics.median(times) for times in zip(*rounds, strict=True)]
    print(f"{'CPU ms':>8} {'ratio':>6}")
    for command, median in zip(options.commands, medians, strict=True):
        print(f"{median:8.2f} {median / medians[0]:6.2f}  {command}")


if __name__ == "__main__":
    main()
