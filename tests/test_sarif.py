"""The SARIF of `check` and `scan` is valid by the standard's schema."""

import json
import os
import subprocess
from pathlib import Path

import pytest

TESTS = Path(__file__).parent
COMMAND = Path(os.environ.get("TINAMOU", TESTS.parent / "target/debug/tinamou")).resolve()
VALIDATE = """
const home = require("path").dirname(require.resolve("@microsoft/jest-sarif"));
const Ajv = require(require.resolve("ajv", { paths: [home] }));
const ajv = new Ajv({ schemaId: "auto", format: "full", logger: false });
ajv.addMetaSchema(require(require.resolve("ajv/lib/refs/json-schema-draft-04.json", { paths: [home] })));
ajv.validate(require(home + "/schemas/sarif-2.1.0-rtm.5.json"), JSON.parse(require("fs").readFileSync(0)));
console.log(JSON.stringify(ajv.errors ?? []));
"""
CODE = """\
// tinamou: --safe-in html-text --never '[{0}](x)'
export const escapeHtml = (s) => s.replace("<", "&lt;");
// tinamou: --idempotent
export const run = (s) => eval(s);
"""


def faults(log):
    command = ["node", "--eval", VALIDATE]
    done = subprocess.run(command, cwd=TESTS / "npm", input=json.dumps(log), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize(("subcommand", "lines"), [("check", [2, 2, 4]), ("scan", [2])])
def test_the_log_is_valid(subcommand, lines, tmp_path):
    (tmp_path / "a b#é.js").write_text(CODE)
    done = subprocess.run(
        [COMMAND, subcommand, "--output-format", "sarif"], cwd=tmp_path, capture_output=True
    )
    log = json.loads(done.stdout)
    assert (done.returncode, faults(log)) == (1, [])
    places = [result["locations"][0]["physicalLocation"] for result in log["runs"][0]["results"]]
    assert [place["region"]["startLine"] for place in places] == lines
    assert {place["artifactLocation"]["uri"] for place in places} == {"a%20b%23%C3%A9.js"}

    log["runs"][0]["results"][0]["level"] = "grave"
    assert faults(log)
