from collections.abc import Sequence
from typing import Literal, TypedDict, final

from ._check import _Task
from ._expr import Node
from ._reader import Objects, Subject

_Answer = Literal["sat", "unsat", "unknown"]
_Value = str | int | bool

VERSION: str

@final
class Cancellation:
    def cancel(self) -> None: ...

@final
class Conversation:
    def send(
        self, commands: str, seconds: float | None = None, cancellation: Cancellation | None = None
    ) -> str: ...
    def read(self, script: str) -> None: ...

class _Report(TypedDict):
    verdict: Literal["holds", "violated", "unknown"]
    reason: str
    witness: list[tuple[str, str]]
    output: str | None
    certified: bool
    assumes: list[str]
    warnings: list[str]
    page: str
    accepts_none: bool
    has_test: bool

def run_command(args: Sequence[str]) -> int: ...
def solve_script(
    script: bytes, seconds: float | None, cancellation: Cancellation | None
) -> tuple[_Answer, str, list[tuple[str, _Value | None]]]: ...
def certify(script: bytes, seconds: float | None) -> str: ...
def verify(script: bytes, text: bytes, seconds: float | None) -> None: ...
def explain_script(script: bytes, seconds: float | None) -> str: ...
def solve(
    nodes: Sequence[Node],
    assertions: Sequence[int],
    objectives: Sequence[int],
    seconds: float | None,
    cancellation: Cancellation,
) -> tuple[_Answer, str, list[tuple[int, _Value | None]]]: ...
def unsat_core(
    nodes: Sequence[Node], assertions: Sequence[int], assumptions: Sequence[int], seconds: float | None
) -> list[int]: ...
def evaluate(nodes: Sequence[Node]) -> _Value: ...
def check(task: _Task, seconds: float | None) -> _Report: ...
def outcomes(
    function: tuple[Objects, Subject] | tuple[str, str], inputs: Sequence[str], seconds: float
) -> list[tuple[tuple[bool, str | None], tuple[bool, str | None]]]: ...
