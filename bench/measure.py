"""Runs a solver on a file as a whole process, and reads its answer, time and memory."""

from __future__ import annotations

import os
import re
import subprocess
import sys
import threading
import time
from dataclasses import dataclass
from pathlib import Path

ANSWERS = ("sat", "unsat")


@dataclass(frozen=True)
class Run:
    answer: str
    seconds: float

    @property
    def solved(self) -> bool:
        return self.answer in ANSWERS


def run(command: list[str], timeout: float) -> Run:
    """A program that prints `seconds N` is believed, so that cvc5 is not charged for starting Python."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        # Waiting with a timeout would poll, which blurs a millisecond.
        timer = threading.Timer(timeout, process.kill)
        timer.start()
        output = process.communicate()[0]
        seconds = time.perf_counter() - start
        timer.cancel()
    own = re.search(r"^seconds (\S+)$", output, re.MULTILINE)
    answer = output.split("\n", 1)[0] if process.returncode == 0 else "none"
    return Run(answer, float(own[1]) if own else seconds)


def peak_mebibytes(command: list[str]) -> float:
    """The peak memory of a command that waits for more input after its first line of output.

    It is read from /proc while the process lives: what `wait4` reports includes this interpreter.
    """
    *program, path = command
    with subprocess.Popen(program, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdin and process.stdout
        process.stdin.write(Path(path).read_bytes())
        process.stdin.flush()
        process.stdout.readline()
        return peak_of(process.pid)


def peak_of(pid: int) -> float:
    (kibibytes,) = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    return int(kibibytes) / 1024


def peers() -> dict[str, list[str]]:
    """z3 and cvc5 as pip installs them beside this interpreter."""
    return {
        "z3": [os.path.join(os.path.dirname(sys.executable), "z3")],
        "cvc5": [sys.executable, str(Path(__file__).with_name("run_cvc5.py"))],
    }
