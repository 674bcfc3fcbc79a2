"""`tinamou check` on Python files."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import tinamou

FILES = {
    "shop/__init__.py": "from .clean import Cleaner\nmarker = open(__file__ + '.ran', 'w')\n",
    "shop/rules.py": "BANNED = '<'\n",
    "shop/clean.py": """import re
from . import rules
from typing import Optional

class Cleaner:
    def clean(self, text: Optional[str], mark="x"):
        return text.replace(rules.BANNED, mark)

def validate(name):
    if not re.match(r"^[a-z]+$", name):
        raise ValueError(name)

def repeat(text: str, times: int):
    from elsewhere import strip
    return strip(text) * times

def external(text):
    import missing
    return missing.clean(text)
""",
    "lib/elsewhere.py": "def strip(text):\n    return text.replace('<', '')\n",
    "html/index.html": "",
    "templates/data.txt": "",
    "hidden.py": """import html, templates
def modelled(s):
    return html.unescape(s) if "&" in s else s.replace("<", "")
def unmodelled(s):
    return templates.dump(s) if s else ""
import zlib
""",
    "pack/__init__.py": "from .util import MARK\n",
    "pack/util.py": "MARK = '<'\n",
    "failing.py": "raise ImportError\n",
    "imports.py": """from pack import *
failures = ""
for _ in "ab":
    try:
        import failing
    except ImportError:
        failures += "<"
def starred(s):
    return util.MARK
def again(s):
    return failures[1:]
""",
    "itself.py": """import sys
RAW = False
def f(s):
    setattr(sys.modules[__name__], "RAW", True)
    return s if RAW else ""
""",
    "unseen.py": """import importlib
RAW = False
def f(s):
    importlib.import_module(__name__).RAW = True
    return s if RAW else ""
""",
    "broken.py": "def f(s:\n",
    "deep.py": "def f(s):\n    return " + "(" * 20000 + "s" + ",)" * 20000 + "\n",
}


@pytest.fixture
def run(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    path = os.pathsep.join([str(tmp_path / "lib"), str(Path(tinamou.__file__).parents[1])])

    def command(*args):
        words = [sys.executable, "-m", "tinamou", "check", *args, "--json"]
        done = subprocess.run(
            words, cwd=tmp_path, env={**os.environ, "PYTHONPATH": path}, capture_output=True
        )
        return json.loads(done.stdout) if done.returncode != 2 else done.stderr.decode()

    return command


def test_a_method_is_proved_without_running_its_package(run, tmp_path):
    report = run("shop/clean.py:Cleaner.clean", "--never", "<")
    assert report["verdict"] == "holds" and "`mark` keeps its default" in report["assumes"]
    assert not list(tmp_path.glob("shop/*.ran"))


def test_a_write_to_an_unknown_value_is_among_the_assumptions(run):
    assumes = run("unseen.py:f", "--never", "<")["assumes"]
    assert "a write to a value that is not known changes no module or class" in assumes


def test_a_parameter_can_be_fixed(run):
    assert "parameter times" in run("shop/clean.py:repeat", "--never", "<")
    assert run("shop/clean.py:repeat", "--never", "<", "--arg", "times=2")["verdict"] == "holds"
    assert run("shop/clean.py:Cleaner.clean", "--never", "<", "--arg", "mark='<'")["verdict"] == "violated"


def test_a_folder_hides_no_library(run):
    assert run("hidden.py:modelled", "--never", "<")["verdict"] == "violated"
    assert "`templates.dump` was not found" in run("hidden.py:unmodelled", "--never", "<")


@pytest.mark.parametrize("name", ["starred", "again"])
def test_imports_bind_submodules_and_fail_each_time(run, name):
    assert run(f"imports.py:{name}", "--never", "<")["verdict"] == "violated"


def test_a_witness_is_replayed(run):
    report = run("shop/clean.py:validate", "--never", r"[^a-z]\Z", "--replay")
    assert (report["verdict"], report["replayed"]) == ("violated", True)


@pytest.mark.parametrize(
    ("target", "message"),
    [
        ("shop/clean.py:external", "`missing` was not found"),
        ("shop/clean.py:absent", "no function `absent`"),
        ("shop/clean.py", "Cleaner.clean, validate"),
        ("itself.py", "sys.modules"),
        ("broken.py", "broken.py:"),
        ("deep.py", "nesting"),
    ],
)
def test_a_refusal_names_its_cause(run, target, message):
    assert message in run(target, "--never", "<")
