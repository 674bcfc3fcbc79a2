"""`tinamou check` on published packages, as npm installs them."""

import json
import os
import subprocess
from pathlib import Path

import pytest

TESTS = Path(__file__).parent
COMMAND = Path(os.environ.get("TINAMOU", TESTS.parent / "target/debug/tinamou")).resolve()

ESCAPERS = [
    "mustache/mustache.js:escapeHtml",
    "mustache/mustache.min.js:escape",
    "mustache/mustache.mjs:escape",
    "html-escaper/index.js:escape",
    "html-escaper/min.js:escape",
    "html-escaper/cjs/index.js:escape",
    "html-escaper/esm/index.js:escape",
    "escape-goat/index.js:htmlEscape",
    "escape-html/index.js:default",
]
PAIRS = [
    ("html-escaper/cjs/index.js:escape", "html-escaper/cjs/index.js:unescape"),
    ("escape-goat/index.js:htmlEscape", "escape-goat/index.js:htmlUnescape"),
]


def check(*arguments):
    command = [COMMAND, "check", "--json", "--replay", *arguments]
    run = subprocess.run(command, cwd=TESTS / "npm/node_modules", capture_output=True, text=True, check=False)
    assert run.stderr == ""
    return run.returncode, json.loads(run.stdout)


@pytest.mark.parametrize("escaper", ESCAPERS)
def test_no_bracket_gets_through(escaper):
    status, report = check(escaper, "--never", "<")
    assert (status, report["verdict"]) == (0, "holds")


@pytest.mark.parametrize("escaper", ESCAPERS)
def test_node_confirms_that_escaping_twice_differs(escaper):
    status, report = check(escaper, "--idempotent")
    assert (status, report["replayed"]) == (1, True)
    assert [len(value) for value in report["inputs"].values()] == [1]


@pytest.mark.parametrize(("escaper", "unescaper"), PAIRS)
def test_unescaping_undoes_escaping_and_not_the_reverse(escaper, unescaper):
    assert check(unescaper, "--undoes", escaper)[0] == 0
    status, report = check(escaper, "--undoes", unescaper)
    assert (status, report["replayed"]) == (1, True)


def test_two_packages_agree_until_they_meet_other_entities():
    (escape, unescape), (goat_escape, goat_unescape) = PAIRS
    assert check(escape, "--same-as", goat_escape)[0] == 0
    status, report = check(unescape, "--same-as", goat_unescape)
    assert (status, report["replayed"]) == (1, True)
    assert report["output"] != report["other_output"]
