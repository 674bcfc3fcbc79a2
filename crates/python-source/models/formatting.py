"""`repr`, `format`, `%` and the fields of f-strings."""

_SPEC = r"(?:(.?)([<>=^]))?([-+ ]?)(#?)(0?)([0-9]*)([,_]?)(?:\.([0-9]+))?([a-zA-Z%]?)"
_PERCENT = r"%(?:\(([^()]*)\))?([-+ #0]*)([0-9]*)(?:\.([0-9]*))?[hlL]?(.?)"
_BRACES = r"\{\{|\}\}|\{([^{}!:]*)(?:!(.))?(?::((?:[^{}]|\{[^{}]*\})*))?\}|[{}]"


def repr(value, /):
    return _converted(value, "__repr__")


def ascii(value, /):
    return _without_errors(_string(repr(value)), r"[^\0-\x7f]", "backslashreplace")


def format(value, spec="", /):
    if _is_exactly(value, str) and spec == "":
        return value
    result = _special(value, "__format__")(_string(spec))
    return result if _is_text(result) else _string(result)


def _field(value, conversion, spec):
    if conversion:
        if conversion not in ("s", "r", "a"):
            raise ValueError
        value = str(value) if conversion == "s" else repr(value) if conversion == "r" else ascii(value)
    return format(value, spec)


def _escaped(letter):
    code = _code(letter)
    mark, width = ("\\x", 2) if code < 0x100 else ("\\u", 4) if code < 0x10000 else ("\\U", 8)
    return mark + _pad(_numeral(code, 16), width, "0")


def _quoted_ascii(text):
    """`repr`, but for the letters from DEL on."""
    table = {code: _escaped(_letter_of(code)) for code in range(32)}
    table.update({9: "\\t", 10: "\\n", 13: "\\r", 92: "\\\\"})
    text = _translate(text, table)
    return f'"{text}"' if "'" in text and '"' not in text else "'" + text.replace("'", "\\'") + "'"


def _quoted(text):
    if _fits(r"[ -&(-\[\]-~]*", text):
        return "'" + text + "'"
    text = _quoted_ascii(text)
    if not _is_constant(text):
        return _blur("`repr` beyond ASCII", text, r"[^\0-~]", r"[^\0-\x7f]|\\[xuU][0-9a-f]{2,8}")
    return _substitute_by(
        r"[^\0-~]",
        text,
        0,
        lambda start, groups: groups[0] if groups[0].isprintable() else _escaped(groups[0]),
    )


def _parts_of(spec):
    spec = _constant(spec)
    if spec is None or not spec.isascii():
        _refuse("this format")
    found = _search(_SPEC, spec, 0, "fullmatch")
    return _refuse("this format") if found is None else found[2][1:]


def _aligned(text, fill, align, width):
    if not width:
        return text
    if align == ">":
        return _pad(text, int(width), fill)
    padding = _padding(text, int(width), fill)
    cut = _length(padding) // 2 if align == "^" else 0
    return padding[:cut] + text + padding[cut:]


def _format_text(text, spec):
    fill, align, sign, alternate, zero, width, grouping, precision, kind = _parts_of(spec)
    if sign or alternate or grouping or align == "=" or kind not in ("", "s"):
        raise ValueError
    return _aligned(
        text if precision is None else text[: int(precision)], fill or zero or " ", align or "<", width
    )


def _format_integer(number, spec):
    fill, align, sign, alternate, zero, width, grouping, precision, kind = _parts_of(spec)
    if grouping or precision is not None or kind not in ("", "d", "x", "X", "o", "b"):
        return _string(_unsupported("this format of a number"))
    digits = _numeral(
        abs(number), 16 if kind in ("x", "X") else 8 if kind == "o" else 2 if kind == "b" else 10
    )
    prefix = ("-" if number < 0 else sign.strip("-")) + (
        "0" + kind if alternate and kind not in ("", "d") else ""
    )
    digits, fill = digits.upper() if kind == "X" else digits, fill or zero or " "
    if width and (align == "=" or zero and not align):
        return prefix + _pad(digits, int(width) - _length(prefix), fill)
    return _aligned(prefix + digits, fill, align or ">", width)


def _unknown_template(*values):
    return _string(_with_unknown(_unsupported("a format string that depends on the input"), values))


def _percent(template, values):
    if not _is_constant(template):
        _type_of(template)
        return template if values == () and "%" not in template else _unknown_template(values)
    if _is_unknown(values):
        return _string(_with_unknown(values))
    is_row = _is_exactly(_plain(values), tuple)
    unused = _new_list(_plain(values) if is_row else (values,))

    def field(start, groups):
        whole, key, flags, width, precision, kind = groups
        if whole == "%%":
            return "%"
        if key is not None:
            if is_row or _is_basic(_plain(values)):
                raise TypeError
            value = values[key]
            unused.clear()
        elif kind not in ("s", "r", "a", "d", "i", "u", "x", "X", "o", "c", "f", "g", "e"):
            _refuse("this format")
        elif unused:
            value = unused.pop(0)
        else:
            raise TypeError
        return _percent_field(value, flags, width, precision, kind)

    result = _substitute_by(_PERCENT, template, 0, field)
    if unused and (is_row or _is_text(values) or _special(values, "__getitem__") is None):
        raise TypeError
    return result


def _percent_field(value, flags, width, precision, kind):
    align = "<" if "-" in flags else ">"
    if kind in ("s", "r", "a"):
        text = _string(str(value) if kind == "s" else repr(value) if kind == "r" else ascii(value))
        return _aligned(text if precision is None else text[: int(precision or "0")], " ", align, width)
    if kind not in ("d", "i", "u", "x", "X", "o") or precision is not None or _is_exactly(value, float):
        return _string(_with_unknown(_unsupported("this format of a number"), value))
    sign = "+" if "+" in flags else " " if " " in flags else ""
    rest = (
        "#" * ("#" in flags) + "0" * ("0" in flags and align == ">") + width + ("d" if kind in "iu" else kind)
    )
    return _format_integer(_integer(value), "<" * (align == "<") + sign + rest)


def _braces(template, args, keywords):
    if not _is_constant(template):
        return _unknown_template(args, keywords) if _found("[{}]", template) else template
    numbering = []

    def argument(name):
        if name and not name.isdecimal():
            return keywords[name]
        if args is None or (name == "") != (numbering[0] if numbering else name == ""):
            raise ValueError
        _push(numbering, name == "")
        return args[int(name) if name else _length(numbering) - 1]

    def field(start, groups):
        whole, name, conversion, spec = groups
        if name is None:
            return whole[0] if _length(whole) == 2 else _refuse("this format")
        if not _fits(r"\w*(?:\.\w+|\[[^]]+\])*", name):
            _refuse("this format")
        value = argument(_matched(r"\A\w*", name))
        for step in _find_all(r"\.\w+|\[[^]]+\]", name):
            key = step[1:-1]
            value = (
                _attribute(value, step[1:]) if step[0] == "." else value[int(key) if key.isdecimal() else key]
            )
        if conversion and spec and "{" in spec:
            _refuse("this format")
        return _field(value, conversion, _substitute_by(_BRACES, spec or "", 0, field))

    return _substitute_by(_BRACES, template, 0, field)
