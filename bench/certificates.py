"""Certifies and verifies the `unsat` files of a corpus, and prints the table of docs/certificates.md.

The corpus has a folder for each family, and `answers.tsv` with a file and its answer on each line. A time
is the processor time of whole processes, the least of several runs.
"""

from __future__ import annotations

import argparse
import os
import statistics
import subprocess
import tempfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

# A run that takes longer is not repeated.
LONG_SECONDS = 0.1


@dataclass(frozen=True)
class Run:
    output: str
    seconds: float


@dataclass(frozen=True)
class Trial:
    file: str
    failure: str | None
    ratio: float = 0
    size: int = 0


def run(command: list[str], repeats: int) -> Run:
    runs: list[Run] = []
    while len(runs) < repeats and not (runs and runs[0].seconds > LONG_SECONDS):
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        ) as process:
            assert process.stdout
            output, usage = process.stdout.read(), os.wait4(process.pid, 0)[2]
        runs.append(Run(output, usage.ru_utime + usage.ru_stime))
    return min(runs, key=lambda run: run.seconds)


def trial(options: argparse.Namespace, file: str, certificate: Path) -> Trial:
    certificate.unlink(missing_ok=True)
    arguments = ["--timeout", options.timeout, str(options.corpus / file)]
    made = run([options.tinamou, "--certificate", str(certificate), *arguments], options.repeats)
    if not certificate.exists():
        return Trial(file, made.output.strip().rpartition("no certificate: ")[2])
    checked = run([options.tinamou, "verify", *arguments, str(certificate)], options.repeats)
    if checked.output != "verified\n":
        return Trial(file, checked.output.strip())
    plain = run([options.tinamou, *arguments], options.repeats)
    return Trial(file, None, (made.seconds + checked.seconds) / plain.seconds, certificate.stat().st_size)


def row(name: str, trials: list[Trial]) -> str:
    verified = [trial for trial in trials if trial.failure is None]
    if not verified:
        return f"| {name} | {len(trials)} | 0 | | |"
    ratio = statistics.geometric_mean(trial.ratio for trial in verified)
    size = statistics.median(trial.size for trial in verified) / 1000
    return f"| {name} | {len(trials)} | {len(verified)} | {ratio:.1f} | {size:.1f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tinamou", help="the executable")
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--timeout", default="5", help="seconds for each of solving, proving and verifying")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--families", nargs="*", help="only these")
    options = parser.parse_args()
    families: dict[str, list[Trial]] = defaultdict(list)
    with tempfile.TemporaryDirectory() as directory:
        for line in (options.corpus / "answers.tsv").read_text().splitlines():
            file, answer, *_ = line.split("\t")
            family = file.split("/")[0]
            if answer == "unsat" and family in (options.families or [family]):
                families[family].append(trial(options, file, Path(directory, "proof.cert")))
    everything = [trial for trials in families.values() for trial in trials]
    print("| family | `unsat` | verified | time ratio | median kB |\n|---|---|---|---|---|")
    print(*(row(f"`{family}`", trials) for family, trials in families.items()), sep="\n")
    print(row("all", everything), end="\n\n")
    print(*(f"{trial.file}: {trial.failure}" for trial in everything if trial.failure), sep="\n")


if __name__ == "__main__":
    main()
