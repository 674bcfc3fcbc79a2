"""Certificates: an `unsat` that need not be believed."""

from __future__ import annotations

from . import _native
from ._scripts import Query, _text


def certify(query: Query, /, *, timeout: float | None = None) -> str:
    """Solves an SMT-LIB script, and returns the certificate that its last query is unsatisfiable.

    If there is none, `Error` says why. For a `Solver`, pass its `to_smt2()`.
    """
    return _native.certify(_text(query), timeout)


def verify(query: Query, certificate: Query, /, *, timeout: float | None = None) -> bool:
    """Checks a certificate, given as text or as a path, without the solver.

    It returns `True` only if the script's last query has no model. Otherwise it raises `Error`,
    which names the step that fails.
    """
    _native.verify(_text(query), _text(certificate), timeout)
    return True
