"""Rounds of push, assert, check, get-value and pop down one pipe, beside z3.

Each round waits for its replies, as a symbolic executor does, and has constants of its own.
The figures on memory and processor time are read from /proc, so this runs on Linux.
"""

from __future__ import annotations

import argparse
import os
import shlex
import subprocess
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path

from measure import peak_of

PRELUDE = """(set-logic QF_SLIA) (declare-const x String) (declare-const y String)
(assert (str.in_re x (re.+ (re.union (re.range "a" "z") (re.range "0" "9") (str.to_re "=")))))
"""


def query(number: int) -> str:
    """Branch conditions of five kinds, of which one cannot hold."""
    return [
        f'(and (str.prefixof "id{number}" x) (< (str.len x) {number % 7 + 9}))',
        f'(and (= x (str.++ "k{number}=" y)) (str.in_re y (re.+ (re.range "0" "9"))))',
        f'(str.prefixof "<{number}" x)',
        f'(and (= x "a={number}") (= y (str.replace x "=" "")) (str.contains y "a"))',
        f'(and (= (str.len x) {number % 4 + 1}) (not (= x "{number}")))',
    ][number % 5]


@dataclass
class Result:
    answers: list[str] = field(default_factory=list)
    seconds: float = 0.0
    processor_seconds: float = 0.0
    peak_mebibytes: list[float] = field(default_factory=list)


def processor_seconds(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def converse(command: str, rounds: int) -> Result:
    result, start = Result(), time.perf_counter()
    arguments = [*shlex.split(command), "-in", "-smt2"]
    with subprocess.Popen(arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as solver:

        def ask(commands: str) -> str:
            assert solver.stdin and solver.stdout
            print(commands, file=solver.stdin, flush=True)
            reply: str = solver.stdout.readline().strip()
            if not reply or reply.startswith("(error"):
                sys.exit(f"{command} replied {reply!r} to {commands}")
            return reply

        unsent = PRELUDE
        for number in range(1, rounds + 1):
            result.answers.append(ask(f"{unsent}(push 1) (assert {query(number)}) (check-sat)"))
            if result.answers[-1] == "sat":
                ask("(get-value (x))")
            unsent = "(pop 1)"
            if number in (rounds // 4, rounds // 2, rounds):
                result.peak_mebibytes.append(peak_of(solver.pid))
        result.seconds = time.perf_counter() - start
        result.processor_seconds = processor_seconds(solver.pid)
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solver", nargs="?", default="target/release/tinamou")
    parser.add_argument("--peer", default="z3")
    parser.add_argument("--rounds", type=int, default=10_000)
    args = parser.parse_args()
    own, peer = converse(args.solver, args.rounds), converse(args.peer, args.rounds)
    for name, result in ((args.solver, own), (args.peer, peer)):
        memory = ", ".join(f"{peak:.1f}" for peak in result.peak_mebibytes)
        print(f"{name}: {result.seconds:.2f} s, {result.processor_seconds:.2f} s of it on the processor")
        print(f"  peak MiB after a quarter, a half and all of the rounds: {memory}")
    print(f"{args.peer} takes {peer.seconds / own.seconds:.1f} times as long")
    if own.answers != peer.answers:
        sys.exit("the answers differ")


if __name__ == "__main__":
    main()
