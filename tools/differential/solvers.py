"""Solvers that answer many queries down one pipe. Run as a program, this file is such a pipe to cvc5."""

from __future__ import annotations

import os
import select
import subprocess
import sys

END = "end-of-reply"


class Solver:
    """A process that is started on demand, and again after it has crashed or hung."""

    def __init__(self, name: str, command: list[str], preamble: str, patience: float) -> None:
        self.name, self.command, self.preamble, self.patience = name, command, preamble, patience
        self.process: subprocess.Popen[bytes] | None = None

    def ask(self, script: str, then: str = "") -> tuple[str, str]:
        """The answer (`sat`, `unsat`, `unknown`, `error`, `crash` or `hang`), and the replies to `then`."""
        request = f'(push 1){script}(check-sat){then}(pop 1)(echo "{END}")\n'
        if self.process is None:
            pipe = subprocess.PIPE
            self.process = subprocess.Popen(self.command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
            request = self.preamble + request
        assert self.process.stdin and self.process.stdout
        os.write(self.process.stdin.fileno(), request.encode())
        reply = b""
        while END.encode() not in reply or not reply.endswith(b"\n"):
            ready = select.select([self.process.stdout], [], [], self.patience)[0]
            chunk = os.read(self.process.stdout.fileno(), 1 << 16) if ready else b""
            if not chunk:
                self.close()
                return "crash" if ready else "hang", reply.decode()
            reply += chunk
        answer, *rest = reply.decode().splitlines()[:-1] or [""]
        return (answer, "\n".join(rest)) if answer in ("sat", "unsat", "unknown") else ("error", answer)

    def close(self) -> None:
        if self.process is not None:
            self.process.kill()
            self.process.communicate()
            self.process = None


def tinamou(path: str, milliseconds: int) -> Solver:
    return Solver("tinamou", [path], f"(set-option :timeout {milliseconds})", 30 + milliseconds / 1000)


def peers(milliseconds: int) -> list[Solver]:
    patience = 2 + milliseconds / 1000
    options = f"(set-option :produce-models true)(set-option :tlimit-per {milliseconds})(set-logic ALL)"
    return [
        Solver("z3", ["z3", "-in", f"-t:{milliseconds}"], "", patience),
        Solver("cvc5", [sys.executable, __file__], options, patience),
    ]


def serve_cvc5() -> None:
    """Each line gets a new solver, with the options that the first line began with."""
    import cvc5  # type: ignore[import-untyped, import-not-found, unused-ignore]

    preamble = None
    for line in sys.stdin:
        start, _, request = line.partition("(push 1)")
        preamble = preamble or start
        solver = cvc5.Solver(cvc5.TermManager())
        solver.setOption("strings-exp", "true")
        solver.setOption("incremental", "false")
        parser = cvc5.InputParser(solver)
        parser.setStringInput(
            cvc5.InputLanguage.SMT_LIB_2_6, preamble + request.partition("(pop 1)")[0], "query"
        )
        try:
            while not (command := parser.nextCommand()).isNull():
                print(command.invoke(solver, parser.getSymbolManager()), end="")
        except RuntimeError as error:
            print(f"(error {error!r})")
        print(END, flush=True)


if __name__ == "__main__":
    serve_cvc5()
