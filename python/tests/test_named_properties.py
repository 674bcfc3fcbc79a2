"""`safe_in` and `certify`."""

import html
import shlex
from xml.sax import saxutils

import pytest

import tinamou


def test_the_standard_escapers_are_safe_in_their_contexts():
    assert tinamou.check(html.escape, safe_in=["html-text", "html-attribute"])
    assert "is safe in shell-word" in tinamou.prove(shlex.quote, safe_in="shell-word").reason


def test_a_violation_has_the_real_output():
    result = tinamou.check(saxutils.escape, safe_in=["html-text", "html-attribute"])
    assert result.verdict == "violated" and "html-attribute" in result.reason
    assert result.output in ('"', "'")


def test_an_unknown_context_lists_the_known_ones():
    with pytest.raises(tinamou.Error, match="html-text, html-attribute"):
        tinamou.check(html.escape, safe_in="html")


def test_only_a_verified_proof_is_certified():
    assert tinamou.check(html.escape, safe_in="html-text", never=">", certify=True).certified
    assert not tinamou.check(html.escape, never="<").certified
    assert not tinamou.check(html.escape, never="&", certify=True).certified
