"""`certify` and `verify`."""

import pytest

import tinamou

SCRIPT = '(declare-const x String) (assert (str.contains (str.replace_all x "<" "&lt;") "<")) (check-sat)'


def test_a_certificate_is_verified_as_text_and_as_a_file(tmp_path):
    certificate = tinamou.certify(SCRIPT)
    assert certificate.startswith("(tinamou-certificate 1)\n")
    (tmp_path / "query.smt2").write_text(SCRIPT)
    (tmp_path / "proof.cert").write_text(certificate)
    assert tinamou.verify(SCRIPT, certificate) is True
    assert tinamou.verify(tmp_path / "query.smt2", tmp_path / "proof.cert") is True


def test_a_forgery_raises_with_its_step():
    forged = tinamou.certify(SCRIPT).replace("&lt;", "<<")
    with pytest.raises(tinamou.Error, match=r"not verified: step 2 \(image\)"):
        tinamou.verify(SCRIPT.replace("&lt;", "<<"), forged)


def test_a_query_with_a_model_has_no_certificate():
    with pytest.raises(tinamou.Error, match="no certificate: the last answer is sat"):
        tinamou.certify(SCRIPT.replace("replace_all", "replace"))


def test_a_solver_is_certified_through_its_script():
    solver, x = tinamou.Solver(), tinamou.String("x")
    solver.add(tinamou.PrefixOf("ab", x), tinamou.Length(x) < 2)
    assert tinamou.verify(solver.to_smt2(), tinamou.certify(solver.to_smt2()))


def test_the_timeout_holds_for_a_hostile_certificate():
    hostile = "(tinamou-certificate 1) (step 1 ((<= (str.len x) 1000000000000000)) empty x)"
    with pytest.raises(tinamou.Error, match="timeout"):
        tinamou.verify(SCRIPT, hostile, timeout=0.05)
