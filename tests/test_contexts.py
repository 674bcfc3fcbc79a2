"""What a context allows stays data for its real consumer.

The languages are read from the docs, which a test of the command holds to those in the code.
"""

import http.client
import io
import json
import random
import re
import sqlite3
import subprocess
from pathlib import Path

import pytest

TESTS = Path(__file__).parent
RULES = {
    name: (kind, regex)
    for name, kind, regex in re.findall(
        r"^([a-z-]+) +(never|always) +(.+)$", (TESTS.parent / "docs/contexts.md").read_text("utf-8"), re.M
    )
}
TOKENS = [
    *"qz07 \t\n\r\f\v<>&\"'`\\/.:;,|$*?+^!#%=@~-()[]{}é\u2028ſ😀",
    *[
        "..",
        "//",
        "''",
        "'q'",
        '"q"',
        "\\\\",
        "\\'",
        '\\"',
        "\\u0041",
        "\\x41",
        "\\u{41}",
        "\\u",
        "\\0",
        "\\n",
    ],
    *["<!--", "-->", "</script", "</SCRIPT>", "<script>", "</p>", "&lt;", "%2f", "%2e", "http:", "$q", "{2}"],
]
# For each context, a word that does break out: the consumer's test must notice.
BREAKERS = {
    "html-text": "<b>",
    "html-attribute": "' q='",
    "js-string": '"+"',
    "script-element": "<!--<script>",
    "sql-string": "'||'",
    "shell-word": "q z",
    "path-segment": "..",
    "relative-path": "q/../..",
    "header-value": "q\r\nZ: z",
    "url-component": "q&z",
    "local-redirect": "/\t\\q.example",
    "regex-literal": "q*",
}
IN_NODE = r"""
import { parseFragment } from "parse5";
import { readFileSync } from "node:fs";
import { posix } from "node:path";

const shape = (node) => (node.childNodes ?? []).filter((child) => child.nodeName != "#text")
  .map((child) => `${child.nodeName}[${(child.attrs ?? []).map((it) => it.name)}](${shape(child)})`).join("");
const hasShape = (html, expected) => shape(parseFragment(html + "<br>")) == expected + "br[]()";
const run = globalThis.eval, quotes = [..."\"'"];
const resolved = (word) => posix.resolve("/a/b", word.replaceAll("\\", "/"));
const consumers = {
  "html-text": (word) => hasShape(`<p>${word}</p>`, "p[]()"),
  "html-attribute": (word) => quotes.every((q) => hasShape(`<p a=${q + word + q} b></p>`, "p[a,b]()")),
  "script-element": (word) => hasShape(`<script>${word}</script>`, "script[]()"),
  // A key of an object can only be one literal.
  "js-string": (word) => quotes.every((q) => Object.keys(run(`({${q + word + q}: 1})`)).length == 1),
  "path-segment": (word) => resolved(word) == "/a/b" || posix.dirname(resolved(word)) == "/a/b",
  "relative-path": (word) => (resolved(word) + "/").startsWith("/a/b/"),
  "url-component": (word) => {
    const url = new URL(`https://site.example/?a=${word}&${word}k=1#end`);
    const keys = [...url.searchParams.keys()];
    return url.hash == "#end" && keys.length == 2 && keys[1] == url.searchParams.get("a") + "k";
  },
  "local-redirect": (word) => new URL(word, "https://site.example/a/b").origin == "https://site.example",
  "regex-literal": (word) => {
    const text = word.replace(/\\(x..|u....|[^])/g, (all, rest) => /\w/.test(rest) ? run(`"${all}"`) : rest);
    const regex = new RegExp(`^${word}$`);
    const changed = text.split("").map((_, at) => text.slice(0, at) + "Q" + text.slice(at + 1));
    const others = [text + "q", "q" + text, ...changed];
    return regex.test(text) && !others.some((other) => regex.test(other));
  },
};
const [context, kind, source, breaker, words] = JSON.parse(readFileSync(0, "utf8"));
const regex = source.startsWith("(?i)") ? new RegExp(source.slice(4), "i") : new RegExp(source);
const isAllowed = (word) => regex.test(word) == (kind == "always");
const staysData = (word) => { try { return consumers[context]?.(word); } catch { return false; } };
const allowed = words.filter(isAllowed).slice(0, context == "shell-word" ? 300 : 2000);
console.log(JSON.stringify([allowed, isAllowed(breaker), [breaker, ...allowed].map(staysData)]));
"""


def in_sqlite(word, _folder):
    # The name of a column can only be one literal.
    try:
        cursor = sqlite3.connect(":memory:").execute(f"select '{word}' as 'k{word}'")
    except sqlite3.Error:
        return False
    return cursor.fetchall() == [(word.replace("''", "'"),)]


def in_shell(word, folder):
    (folder / "q").touch()
    script = f'set -- {word}; printf "%s:" $# "$1"'
    done = subprocess.run(["sh", "-uc", script], cwd=folder, capture_output=True, env={"q": "EXPANDED"})
    return done.stdout.startswith(b"1:") and b"EXPANDED" not in done.stdout and not done.stderr


def in_http(word, _folder):
    headers = http.client.parse_headers(io.BytesIO(f"A: {word}\r\nB: 1\r\n\r\n".encode()))
    return headers.keys() == ["A", "B"]


def in_re(word, _folder):
    return all(str(operation) == "LITERAL" for operation, _ in re._parser.parse(word))


IN_PYTHON = {"sql-string": in_sqlite, "shell-word": in_shell, "header-value": in_http, "regex-literal": in_re}


@pytest.mark.parametrize("context", BREAKERS)
def test_what_is_allowed_stays_data(context, tmp_path):
    dice = random.Random(context)
    words = ["", *TOKENS, *("".join(dice.choices(TOKENS, k=dice.randint(2, 6))) for _ in range(4000))]
    task = json.dumps([context, *RULES[context], BREAKERS[context], words])
    command = ["node", "--input-type=module", "--eval", IN_NODE]
    done = subprocess.run(command, cwd=TESTS / "npm", input=task.encode(), capture_output=True, check=True)
    allowed, is_breaker_allowed, in_node = json.loads(done.stdout)
    assert len(allowed) > 50 and not is_breaker_allowed

    consumers = [] if in_node[0] is None else [in_node]
    if context in IN_PYTHON:
        consumers.append([IN_PYTHON[context](word, tmp_path) for word in [BREAKERS[context], *allowed]])
    assert consumers
    for breaker_stays, *stays in consumers:
        assert not breaker_stays
        assert [word for word, is_data in zip(allowed, stays, strict=True) if not is_data] == []


def test_every_context_is_tried():
    assert list(RULES) == list(BREAKERS)
