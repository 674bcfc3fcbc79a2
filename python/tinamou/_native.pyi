from collections.abc import Sequence
from re import Pattern as Compiled
from typing import Literal, final

from ._expr import Node
from ._reader import Reading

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

@final
class Pattern:
    def __new__(cls, source: str, flags: int) -> Pattern: ...
    def has_looks(self) -> bool: ...
    def always_captures(self, group: int) -> bool: ...
    def words(self, limit: int) -> list[str] | None: ...
    def template(self, text: str) -> list[str | tuple[str, int]]: ...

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
def check(
    function: Reading,
    kind: str,
    pattern: Compiled[str] | None,
    other: Reading | None,
    assumptions: Sequence[tuple[str, Compiled[str]]],
    seconds: float | None,
) -> tuple[Literal["holds", "violated", "unknown"], str, list[tuple[str, str]], list[str], str]: ...
