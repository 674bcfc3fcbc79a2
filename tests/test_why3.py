"""Why3 proves goals with the command in the place of z3, through its driver for z3."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

COMMAND = os.environ.get("TINAMOU", str(Path(__file__).parent.parent / "target/debug/tinamou"))
GOALS = """
module Goals
  use int.Int
  use string.String

  predicate framed (s: string) = prefixof "<" s /\\ suffixof ">" s
  function frame (s: string) : string = concat "<" (concat s ">")
  type token = Text string | End

  goal is_framed: forall s. framed (frame s)
  goal is_longer: forall s. length (frame s) = length s + 2
  goal keeps_apart: forall s t. Text (frame s) = Text (frame t) -> s = t
  goal is_false: forall s. contains (frame s) "<>"
end
"""

pytestmark = pytest.mark.skipif(not shutil.which("why3"), reason="why3 is not installed")


def test_true_goals_are_valid_and_a_false_one_is_not(tmp_path):
    (tmp_path / "goals.mlw").write_text(GOALS)
    (tmp_path / "why3.conf").write_text(
        '[main]\nmagic = 14\n\n[prover]\nname = "tinamou"\nversion = "0.1"\ndriver = "z3_471"\n'
        f'command = "{Path(COMMAND).resolve()} -smt2 -T:%t sat.random_seed=42 smt.random_seed=42 -st %f"\n'
    )
    arguments = ["why3", "prove", "-C", "why3.conf", "-P", "tinamou", "-t", "3", "goals.mlw"]
    output = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True, check=False).stdout
    results = [line.split()[3] for line in output.splitlines() if line.startswith("Prover result is:")]
    assert results[:3] == ["Valid"] * 3 and results[3].rstrip(".") in ("Unknown", "Timeout"), output
