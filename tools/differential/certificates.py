"""Has tinamou certify an `unsat`, and verify the certificate in a process of its own."""

from __future__ import annotations

import subprocess
import tempfile
from collections import Counter
from pathlib import Path

SECONDS = "1"


def fault(tinamou: str, script: str, counts: Counter[str]) -> str | None:
    """To have no certificate is no fault. To write one that is not verified is."""
    with tempfile.TemporaryDirectory() as directory:
        query, certificate = Path(directory, "query.smt2"), Path(directory, "proof.cert")
        query.write_text(f"{script}(check-sat)", encoding="utf-8")
        made = run(tinamou, "--timeout", SECONDS, "--certificate", certificate, query)
        if made.returncode != 0 or "internal error" in made.stderr:
            return f"certifying fails: {made.stdout} {made.stderr}"
        if not certificate.exists():
            counts["unsat without a certificate"] += 1
            return None
        checked = run(tinamou, "verify", query, certificate)
    if (checked.returncode, checked.stdout) != (0, "verified\n"):
        return f"the certificate is {checked.stdout.strip()}"
    counts["unsat with a verified certificate"] += 1
    return None


def run(*command: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, capture_output=True, text=True, check=False)
