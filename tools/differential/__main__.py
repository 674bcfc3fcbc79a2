"""Runs random queries on tinamou, z3 and cvc5, and reports each fault of tinamou with a small reproducer.

tinamou gets each query twice: as drawn, and with its variables renamed and its assertions shuffled. A
disagreement is settled by evaluating the model of the side that said `sat`.
"""

from __future__ import annotations

import argparse
import hashlib
import random
import re
import sys
from collections import Counter
from pathlib import Path

import certificates
import queries
import solvers
import theories
from queries import Query
from solvers import Solver

DECIDED = ("sat", "unsat")
VALUE = re.compile(r'\((\w+) ("[^"]*(?:""[^"]*)*"|\(- \d+\)|\w+)\)')


def model_of(solver: Solver, query: Query) -> dict[str, str]:
    answer, values = solver.ask(queries.script(query), f"(get-value ({' '.join(queries.VARIABLES)}))")
    return dict(VALUE.findall(values)) if answer == "sat" else {}


def accepts(judge: Solver, query: Query, model: dict[str, str]) -> str:
    """With values in place of the variables, a solver only has to evaluate."""
    return judge.ask(queries.assertions(query, model))[0] if model else "unknown"


class Trial:
    def __init__(self, ours: Solver, peers: list[Solver], cache: Path | None) -> None:
        self.ours, self.peers, self.cache = ours, peers, cache
        lines = cache.read_text().splitlines() if cache and cache.exists() else []
        self.known = {
            fields[0]: fields[1:] for fields in map(str.split, lines) if len(fields) == len(peers) + 1
        }

    def peer_answers(self, script: str) -> list[str]:
        key = hashlib.sha256(script.encode()).hexdigest()[:24]
        if key not in self.known:
            self.known[key] = [peer.ask(script)[0] for peer in self.peers]
            if self.cache:
                with self.cache.open("a") as file:
                    print(key, *self.known[key], file=file)
        return self.known[key]

    def scripts(self, query: Query) -> list[str]:
        return [queries.script(query), queries.disguised(query, random.Random(len(repr(query))))]

    def judge(self, query: Query, counts: Counter[str]) -> str | None:
        """The fault of tinamou on this query, if it has one."""
        answers = []
        for script in self.scripts(query):
            answer, reason = self.ours.ask(script, "(get-info :reason-unknown)")
            if answer not in (*DECIDED, "unknown") or "internal" in reason:
                return f"{answer} {reason}"
            answers.append(answer)
        if set(answers) == set(DECIDED):
            return "the answer depends on the order and the names"
        ours = min(answers, key=lambda answer: answer not in DECIDED)
        counts[f"tinamou {ours}"] += 1
        drawn = self.scripts(query)[0]
        if ours == "unsat" and (fault := certificates.fault(self.ours.command[0], drawn, counts)):
            return fault
        theirs = dict(zip(self.peers, self.peer_answers(drawn), strict=True))
        counts["decided by tinamou and a peer"] += ours in DECIDED and any(
            a in DECIDED for a in theirs.values()
        )
        for peer, answer in theirs.items():
            counts[f"{peer.name} {answer if answer in DECIDED else 'unknown'}"] += 1
            if {ours, answer} == set(DECIDED):
                if fault := self.settle(query, ours, peer):
                    return fault
                counts[f"{peer.name} wrong"] += 1
        if ours == "unknown" and (known := [answer for answer in theirs.values() if answer in DECIDED]):
            counts[f"only a peer says {known[0]}"] += 1
        return None

    def settle(self, query: Query, ours: str, peer: Solver) -> str | None:
        model = model_of(self.ours if ours == "sat" else peer, query)
        verdicts = {accepts(judge, query, model) for judge in self.peers}
        if ours == "sat":
            refused = "unsat" in verdicts and "sat" not in verdicts
            return f"sat, but the peers refuse the model {model}" if refused else None
        if accepts(self.ours, query, model) == "sat" or ("sat" in verdicts and "unsat" not in verdicts):
            return f"unsat, but {peer.name} has the model {model}"
        return None

    def shrink(self, query: Query, fault: str) -> tuple[Query, str]:
        for index, term in enumerate(query):
            for replacement in [[], *([simpler] for simpler in term.smaller())]:
                smaller = query[:index] + replacement + query[index + 1 :]
                if still := self.judge(smaller, Counter()):
                    return self.shrink(smaller, still)
        return query, fault


class TheoryTrial(Trial):
    """A model has functions here, so it is judged as a list of definitions."""

    def scripts(self, query: Query) -> list[str]:
        declarations = theories.declarations(queries.assertions(query, {}))
        return [declarations + script for script in super().scripts(query)]

    def settle(self, query: Query, ours: str, peer: Solver) -> str | None:
        script = self.scripts(query)[0]
        if ours == "unsat":
            if "unsat" in self.peer_answers(script):
                return None
            answer, model = peer.ask(script, "(get-model)")
        else:
            answer, model = self.ours.ask(script, "(get-model)")
        fixed = theories.defined(model) + queries.assertions(query, {})
        verdicts = {judge.ask(fixed)[0] for judge in self.peers} if answer == "sat" else set()
        if ours == "sat":
            return None if "sat" in verdicts else f"sat, but no peer accepts the model {model}"
        return None if "unsat" in verdicts else f"unsat, but {peer.name} has the model {model}"


def main() -> int:
    parser = argparse.ArgumentParser(prog="tools/differential", description=__doc__)
    parser.add_argument("tinamou", help="the executable to test")
    parser.add_argument("--count", type=int, default=1000, help="how many queries (default: 1000)")
    parser.add_argument("--seed", type=int, default=0, help="the first query's seed; the others follow it")
    parser.add_argument("--limit", type=int, default=50, help="milliseconds for a query (default: 50)")
    parser.add_argument("--verbose", action="store_true", help="show what only a peer decides, or gets wrong")
    parser.add_argument("--cache", type=Path, help="a file that keeps the peers' answers for later runs")
    parser.add_argument("--theories", action="store_true", help="mix the strings with other theories")
    options = parser.parse_args()
    trial = (TheoryTrial if options.theories else Trial)(
        solvers.tinamou(options.tinamou, options.limit), solvers.peers(options.limit), options.cache
    )
    totals: Counter[str] = Counter(queries=0, faults=0)
    try:
        for seed in range(options.seed, options.seed + options.count):
            generator = (theories.Generator if options.theories else queries.Generator)(seed)
            counts = Counter(queries=1)
            query = generator.query()
            if fault := trial.judge(query, counts):
                counts["faults"] += 1
                small, fault = trial.shrink(query, fault)
                print(f"; FAULT at seed {seed}: {fault}\n{trial.scripts(small)[0]}(check-sat)", flush=True)
            for note in counts:
                if options.verbose and (note.startswith("only") or note.endswith("wrong")):
                    print(
                        f"; {note} at seed {seed} ({generator.kind}): {queries.assertions(query, {})}",
                        flush=True,
                    )
            totals.update(counts)
    except FileNotFoundError as error:
        parser.error(f"cannot run {error.filename}")
    finally:
        for solver in (trial.ours, *trial.peers):
            solver.close()
        print("\n".join(f"{count:8} {name}" for name, count in sorted(totals.items())))
    silent = [
        peer.name for peer in trial.peers if not totals[f"{peer.name} sat"] + totals[f"{peer.name} unsat"]
    ]
    if silent:
        print(f"no answer from {' or '.join(silent)}: install z3-solver and cvc5 with pip", file=sys.stderr)
    return 1 if totals["faults"] or silent else 0


sys.exit(main())
