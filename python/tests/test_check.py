"""`check` and `prove` on real functions."""

import functools
import html
import importlib.util
import logging
import pickle
import re
import shlex
from xml.sax import saxutils

import pytest

import tinamou
from tinamou import UnsupportedError, check, prove

ONE_SHELL_WORD = r"""\A(?:[A-Za-z0-9_@%+=:,./-]|'[^']*'|"'")+\Z"""


@pytest.mark.parametrize("escape", [html.escape, saxutils.escape, saxutils.quoteattr])
def test_the_standard_escapes_let_no_bracket_through(escape):
    assert check(escape, never="<").verdict == "holds"


def test_a_parameter_keeps_its_default():
    assert check(html.escape, never='"')
    result = check(functools.partial(html.escape, quote=False), never='"')
    assert (result.verdict, result.inputs, result.output) == ("violated", {"s": '"'}, '"')


def test_unescape_undoes_escape_and_not_the_other_way():
    assert check(saxutils.unescape, undoes=saxutils.escape).verdict == "holds"
    result = check(saxutils.escape, undoes=saxutils.unescape)
    assert result.verdict == "violated"
    assert result.output == saxutils.escape(saxutils.unescape(result.inputs["data"])) != result.inputs["data"]


def test_each_output_of_quote_is_one_shell_word():
    assert check(shlex.quote, always=ONE_SHELL_WORD).verdict == "holds"
    assert check(lambda s: f"'{s}'", always=ONE_SHELL_WORD).inputs == {"s": "'"}


def test_a_stripper_is_beaten_by_nested_input():
    result = check(lambda s: s.replace("../", ""), never=r"\.\./")
    assert (result.verdict, result.output, len(result.inputs["s"])) == ("violated", "../", 6)


def user_name(name):
    if not re.match(r"^[a-z]+$", name):
        raise ValueError(f"not a name: {name!r}")
    return name


def test_a_dollar_lets_a_newline_through():
    assert re.fullmatch("[a-z]\n", check(user_name, never="[^a-z]").inputs["name"])
    assert check(user_name, never="[^a-z\n]")


def test_a_test_is_judged_by_the_inputs_that_it_accepts():
    result = check(lambda s: re.match(r"^\d+\Z", s) is not None, never="[^0-9]")
    assert result.output is True
    assert result.inputs["s"].isdigit() and not result.inputs["s"].isascii()
    assert check(lambda s: re.match(r"^\d+\Z", s, re.ASCII), never="[^0-9]")


def render(name, bio):
    return "<b>{name}</b><i>{bio}</i>".replace("{name}", html.escape(name)).replace("{bio}", bio)


def test_assumptions_restrict_the_inputs():
    assert check(render, never="<script").inputs == {"name": "", "bio": "<script"}
    assert check(render, never="<script", assume={"bio": r"\A[^<]*\Z"})
    assert check(render, never="<script", assume=re.compile(r"\A\w*\Z"))
    with pytest.raises(tinamou.Error, match="no parameter `age`"):
        check(render, never="<", assume={"age": "1"})
    with pytest.warns(UserWarning, match="anchor"):
        check(render, always="[a-z]*")


def test_two_functions_are_compared():
    table = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})
    assert check(lambda s: s.translate(table), same_as=saxutils.escape)
    assert check(html.escape, same_as=saxutils.escape).inputs["s"] in "\"'"
    assert check(str.isdigit, same_as=str.isdecimal).verdict == "violated"
    assert check(user_name, same_as=lambda s: s).inputs == {"name": ""}


def test_idempotence():
    assert check(lambda s: " ".join(s.split()), idempotent=True)
    assert check(saxutils.escape, idempotent=True).inputs["data"] in "&<>"


def test_all_properties_must_hold():
    assert check(html.escape, never=["<", ">"], always=r"\A[^']*\Z")
    assert check(html.escape, never=["<", "&"]).verdict == "violated"
    with pytest.raises(TypeError):
        check(html.escape)


def test_backslashes_are_live_in_a_replacement_from_the_input():
    def fill(value):
        return re.sub("NAME", html.escape(value), "Hello NAME")

    assert check(fill, never="<").inputs == {"value": r"\074"}
    assert check(fill, never="<", assume=r"\A[^\\]*\Z")
    doubt = check(fill, never="NAME", assume=r"\A[^NAME0-9]*\\g<0>\Z")
    assert doubt.verdict == "unknown" and f"line {fill.__code__.co_firstlineno + 1}" in doubt.reason


def test_prove_raises_with_the_input():
    assert prove(html.escape, never="<").verdict == "holds"
    with pytest.raises(AssertionError, match="data = '\"'"):
        prove(saxutils.escape, never='"')


def test_a_result_shows_as_the_page_and_can_be_pickled():
    result = pickle.loads(pickle.dumps(check(render, never="<script")))
    frame = result._repr_html_()
    assert frame.startswith("<iframe sandbox") and frame.count("<") == 2
    assert '<svg id="graph"' in html.unescape(frame)


def test_code_that_is_not_its_source_is_refused():
    def identity(s):
        return s

    def impostor(s):
        return ""

    # The source that is found is that of `identity`, which has the same constants.
    code = identity.__code__
    impostor.__code__ = (lambda s: s * 0).__code__.replace(
        co_name=code.co_name, co_firstlineno=code.co_firstlineno
    )
    with pytest.raises(UnsupportedError, match="changed since"):
        check(impostor, never="a")


CALLS = []


def until_clean(s):
    while "../" in s:
        s = s.replace("../", "")
    return s


def until_stable(s):
    while True:
        if "../" not in s:
            return s
        s = s.replace("../", "")


def spaced(s):
    parts = []
    for letter in s:
        parts.append(letter)
    return " ".join(parts)


def logged(s):
    CALLS.append(s)
    return s


def encoded(s):
    s = s.strip()
    return s.encode().decode()


def doubled(s):
    return re.sub(r"(a)\1", "", s)


def optional(s):
    return re.sub("(a)?b+", lambda match: match[1] or "<", s)


def far(s):
    return s + "\U000e0001"


def repeated(s, times: int):
    return s * times


@pytest.mark.parametrize("function", [until_clean, until_stable])
def test_a_loop_until_nothing_changes_keeps_its_test(function):
    assert check(function, never=r"\.\./").verdict == "holds"
    assert check(function, never="<").inputs == {"s": "<"}


@pytest.mark.parametrize("function", [spaced, encoded, optional, far])
def test_loops_codecs_and_late_letters_are_followed(function):
    assert check(function, never=">", assume=r"\A[^>]*\Z").verdict == "holds"
    assert check(function, never=">").inputs == {"s": ">"}


def test_a_function_is_called_only_on_a_witness_or_for_a_replay():
    result = check(logged, never="<", assume=r"\A[a-z]*\Z")
    assert (result.verdict, result.assumes, CALLS) == ("holds", ("nobody changes `CALLS`",), [])
    assert check(logged, never="<", assume=r"\A[a-z]*\Z", replay=True).verdict == "holds"
    assert CALLS
    CALLS.clear()


def test_a_replay_finds_what_was_trusted_wrongly():
    class Handler(logging.Handler):
        def emit(self, record):
            record.args[0].append("<")

    logger = logging.Logger("replayed")
    logger.addHandler(Handler())

    def reported(s):
        parts = [s.replace("<", "")]
        logger.error("%s", parts)
        return "".join(parts)

    assert check(reported, never="<").verdict == "holds"
    assert check(reported, never="<", replay=True).verdict == "unknown"


def test_a_function_that_only_raises_is_a_test():
    def validate(name):
        if not re.match(r"^[a-z]+$", name):
            raise ValueError(name)

    assert check(validate, never="[^a-z\n]").verdict == "holds"
    assert re.fullmatch("[a-z]\n", check(validate, never="[^a-z]").inputs["name"])


def test_only_a_test_gives_its_input_as_its_output():
    assert check(lambda s: s and s.isascii() and s.isalpha(), never="<").verdict == "holds"
    with pytest.raises(UnsupportedError, match="both strings and truth values"):
        check(lambda s: True if "<" in s else "ok", never="<")
    with pytest.raises(UnsupportedError, match="not written in Python"):
        check(lambda s: None if "<" in s else pickle.dumps(s), never="<")


def test_a_flag_is_not_written_as_its_number():
    with pytest.raises(UnsupportedError, match="flag"):
        check(lambda s: f"{re.I}", never="IGNORE")


class Settings:
    is_strict = True


def relax():
    Settings.is_strict = False


def test_a_wrapper_has_defaults_of_its_own():
    @functools.wraps(html.escape)
    def wrapper(s, raw=False):
        return s if raw else html.escape(s)

    assert "`raw` keeps its default" in check(wrapper, never="<").assumes


def test_assumptions_are_listed():
    assert "is_strict" in check(lambda s: "" if Settings.is_strict else s, never="<").assumes[0]
    assert check(html.escape, never="<").assumes == ("`quote` keeps its default",)
    assert check(functools.partial(html.escape, quote=False), never="<").assumes == ()
    assert check(lambda parts: "".join(parts).replace("<", ""), never="<").assumes == ("`parts` is a string",)


@pytest.mark.parametrize(
    ("function", "offset", "cause"), [(doubled, 1, "backreference"), (repeated, 0, "parameter times")]
)
def test_what_is_not_supported_is_refused_with_its_line(function, offset, cause):
    with pytest.raises(UnsupportedError, match=cause) as refusal:
        check(function, never="<")
    line = function.__code__.co_firstlineno + offset
    assert (refusal.value.filename, refusal.value.line) == (__file__, line)
    assert f"line {line}:" in str(refusal.value)
    assert CALLS == []


def test_recursion_on_the_input_is_followed_a_few_calls_deep():
    def strip(s):
        return strip(s.replace("../", "")) if "../" in s else s

    assert check(strip, never="<").inputs == {"s": "<"}
    with pytest.raises(UnsupportedError, match="recursion"):
        check(strip, never=r"\.\./")


def test_a_function_needs_its_source(tmp_path):
    with pytest.raises(UnsupportedError, match="source is not in a file"):
        check(eval("lambda s: s"), never="<")
    path = tmp_path / "edited.py"
    path.write_text("def clean(s):\n    return s.replace('>', '')\n")
    spec = importlib.util.spec_from_file_location("edited", path)
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    path.write_text("def clean(s):\n    return s.replace('<', '')  # mended\n")
    with pytest.raises(UnsupportedError, match="changed since"):
        check(module.clean, never="<")


def test_lambdas_on_one_line_are_told_apart():
    keeps, drops = (lambda s: s), (lambda s: s.replace("<", ""))
    assert (check(keeps, never="<").verdict, check(drops, never="<").verdict) == ("violated", "holds")
