"""Generated queries on tinamou, z3 and cvc5, one process at a time; then how the cost grows with size.

It exits with status 1 if two solvers contradict each other.
"""

from __future__ import annotations

import argparse
import random
import statistics
import sys
import tempfile
from pathlib import Path

from growth import SCALES
from measure import Run, peak_mebibytes, peers, run
from plot import solved_against_time
from workloads import FAMILIES

Results = dict[str, list[Run]]
PEER_SECONDS = 10


def row(cells: list[str]) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def header(cells: list[str]) -> None:
    print()
    row(cells)
    print("|" + "---|" * len(cells))


def summary(name: str, results: Results) -> None:
    """A ratio is the geometric mean over the files that both solve."""
    own, *others = results.values()
    cells = [name, str(len(own)), *(str(sum(r.solved for r in runs)) for runs in results.values())]
    cells.append(f"{1000 * statistics.median(r.seconds for r in own):.1f} ms")
    for runs in others:
        ratios = [b.seconds / a.seconds for a, b in zip(own, runs, strict=True) if a.solved and b.solved]
        cells.append(f"{statistics.geometric_mean(ratios):.1f}×" if ratios else "–")
    row(cells)


def compare(
    solvers: dict[str, list[str]], file: Path, count: int, timeout: float
) -> tuple[Results, list[str]]:
    ratios = [f"time of {name}" for name in list(solvers)[1:]]
    header(["family", "files", *solvers, "our median", *ratios])
    total: Results = {name: [] for name in solvers}
    disputed = []
    for family, generate in FAMILIES.items():
        for seed in range(count):
            file.write_text(generate(random.Random(seed)))
            for name, command in solvers.items():
                total[name].append(run([*command, str(file)], timeout))
            if len({runs[-1].answer for runs in total.values() if runs[-1].solved}) > 1:
                disputed.append(f"{family}, seed {seed}")
        summary(family, {name: runs[-count:] for name, runs in total.items()})
    summary("all", total)
    return total, disputed


def scale(program: str, z3: list[str], file: Path) -> None:
    header(["what grows", "size", "time", "memory", "time at 10×", "memory at 10×", "z3 at 10×"])
    for name, (generate, size) in SCALES.items():
        costs = []
        for factor in (1, 10):
            file.write_text(generate(size * factor))
            runs = [run([program, str(file)], 60) for _ in range(5)]
            if not all(r.solved for r in runs):
                sys.exit(f"{name}: no answer at size {size * factor}")
            costs.append((min(r.seconds for r in runs), peak_mebibytes([program, str(file)])))
        (seconds, memory), (more_seconds, more_memory) = costs
        growth = [f"{more_seconds / seconds:.1f}×", f"{more_memory / memory:.1f}×"]
        peer = run([*z3, str(file)], PEER_SECONDS)
        growth.append(f"{peer.seconds / more_seconds:.1f}×" if peer.solved else f"over {PEER_SECONDS} s")
        row([name, f"{size:,}", f"{1000 * seconds:.1f} ms", f"{memory:.0f} MiB", *growth])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the tinamou command")
    parser.add_argument("--files", type=int, default=20, help="in each family")
    parser.add_argument("--timeout", type=float, default=2, help="seconds for each file")
    parser.add_argument("--plot", type=Path, help="where to write the plot, as SVG")
    parser.add_argument("--growth", action="store_true", help="print only how the cost grows")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as directory:
        file = Path(directory, "query.smt2")
        if args.growth:
            scale(args.program, peers()["z3"], file)
            return 0
        results, disputed = compare({"tinamou": [args.program], **peers()}, file, args.files, args.timeout)
        scale(args.program, peers()["z3"], file)
    if args.plot:
        times = {name: [r.seconds for r in runs if r.solved] for name, runs in results.items()}
        args.plot.write_text(solved_against_time(times, len(results["tinamou"]), args.timeout))
    for query in disputed:
        print(f"the solvers disagree on {query}", file=sys.stderr)
    return int(bool(disputed))


if __name__ == "__main__":
    sys.exit(main())
