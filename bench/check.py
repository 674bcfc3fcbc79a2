"""The time of `tinamou check` as a ratio to the start-up of node, and its growth with the size of a file.

`scripts/test` installs the packages of the five proofs. Each time is the median of whole processes.
"""

from __future__ import annotations

import argparse
import json
import os
import statistics
import subprocess
import tempfile
from pathlib import Path

PACKAGES = Path(__file__).parent.parent / "tests/npm/node_modules"
NODE = "node -e 0"
PROOFS = [
    "mustache/mustache.js:escapeHtml --never <",
    "html-escaper/cjs/index.js:escape --never <",
    "html-escaper/cjs/index.js:unescape --undoes html-escaper/cjs/index.js:escape",
    "escape-goat/index.js:htmlEscape --never <",
    "escape-goat/index.js:htmlUnescape --undoes escape-goat/index.js:htmlEscape",
]
HOLDS, VIOLATED = 0, 1


def measured(command: list[str], folder: Path) -> tuple[int, float]:
    """The exit status, and the milliseconds of processor time."""
    with subprocess.Popen(
        command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as process:
        _, status, usage = os.wait4(process.pid, 0)
    return os.waitstatus_to_exitcode(status), 1000 * (usage.ru_utime + usage.ru_stime)


def compare(commands: dict[str, list[str]], folder: Path, rounds: int) -> None:
    decided = {name: own for name, own in commands.items() if measured(own, folder)[0] in (HOLDS, VIOLATED)}
    timed = {NODE: NODE.split()} | decided
    times = [[measured(command, folder)[1] for command in timed.values()] for _ in range(rounds)]
    node, *medians = (statistics.median(own) for own in zip(*times, strict=True))
    print(f"{'CPU ms':>8} {'of node':>8}\n{node:8.1f} {1:8.2f}  {NODE}")
    for name, median in zip(decided, medians, strict=True):
        print(f"{median:8.1f} {median / node:8.2f}  {name}")
    print(f"{len(decided)} of {len(commands)} decided;", end=" ")
    print(f"of node: median {statistics.median(medians) / node:.2f}, most {max(medians) / node:.2f}")


def module(functions: int) -> str:
    """Exported escapers that each have a table, a pattern and a loop."""
    return "".join(
        f"""const table{index} = {{ "<": "&lt;", "{index}": "#" }}, special{index} = /[<&]/;
exports.f{index} = function (text) {{
  let out = "";
  for (const letter of text) out += special{index}.test(letter) ? table{index}[letter] || "?" : letter;
  return out;
}};
"""
        for index in range(functions)
    )


def peak_mebibytes(command: list[str], folder: Path) -> float:
    """A shell is its parent, since a child's peak starts from the size of the process that made it."""
    script = '"$@" >/dev/null & while grep -s VmHWM /proc/$!/status; do :; done'
    lines = subprocess.run(
        ["sh", "-c", script, "sh", *command], cwd=folder, capture_output=True, check=False
    ).stdout
    return int(lines.split()[-2]) / 1024


def growth(tinamou: str, rounds: int) -> None:
    costs = []
    with tempfile.TemporaryDirectory() as name:
        for functions in (2000, 20000):
            folder, command = Path(name), [tinamou, "check", "large.js:f0", "--never", "<"]
            (folder / "large.js").write_text(module(functions))
            runs = [measured(command, folder) for _ in range(rounds)]
            assert all(status == HOLDS for status, _ in runs)
            costs.append((statistics.median(time for _, time in runs), peak_mebibytes(command, folder)))
            print(f"{costs[-1][0]:8.1f} ms {costs[-1][1]:6.1f} MiB  {functions} functions")
    (time, memory), (large_time, large_memory) = costs
    print(f"ten times the file: time {large_time / time:.1f}x, memory {large_memory / memory:.1f}x")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tinamou", type=Path)
    parser.add_argument("--rounds", type=int, default=15)
    parser.add_argument("--cases", type=Path, help="JSON lines with `language`, `target` and `flags`")
    parser.add_argument(
        "--packages", type=Path, default=PACKAGES, help="the folder that their targets start from"
    )
    options = parser.parse_args()
    check = [str(options.tinamou.resolve()), "check"]
    if options.cases:
        cases = [case for case in map(json.loads, options.cases.open()) if case["language"] == "javascript"]
        commands = {
            case["target"]: [*check, case["target"], *case["flags"], "--timeout", "10"] for case in cases
        }
        compare(commands, options.packages, options.rounds)
    else:
        compare({proof: [*check, *proof.split()] for proof in PROOFS}, options.packages, options.rounds)
        growth(check[0], options.rounds)


if __name__ == "__main__":
    main()
