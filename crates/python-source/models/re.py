class RegexFlag(int):
    def __or__(self, other):
        return _flag(_integer(self) | _integer(other))

    def __ror__(self, other):
        return self | other

    def __and__(self, other):
        return _flag(_integer(self) & _integer(other))

    def __rand__(self, other):
        return self & other

    def __xor__(self, other):
        return _flag(_integer(self) ^ _integer(other))

    def __rxor__(self, other):
        return self ^ other

    def __invert__(self):
        _refuse("the complement of a flag")

    def __repr__(self):
        return _unsupported_text("a flag as text")


def _flag(bits):
    return _new_instance(RegexFlag, bits)


A = ASCII = _flag(256)
I = IGNORECASE = _flag(2)
M = MULTILINE = _flag(8)
S = DOTALL = _flag(16)
U = UNICODE = _flag(32)
X = VERBOSE = _flag(64)
NOFLAG = _flag(0)

_SPECIAL = {code: "\\" + chr(code) for code in b"()[]{}?*+-|^$\\.&~# \t\n\r\v\f"}
_ESCAPE = r"\\(?:[abfnrtv\\]|[0-3][0-7]{2}|0[0-7]?)"


def compile(pattern, flags=0):
    if _is_exactly(pattern, Pattern):
        return _fail("ValueError") if flags else pattern
    if _small(flags) & ~(256 | 2 | 8 | 16 | 32 | 64):
        _refuse("this flag of a pattern")
    return _compile(pattern, flags)


def escape(pattern):
    if _is_exactly(pattern, bytes):
        return _as_bytes(_translate(_of_bytes(pattern), _SPECIAL))
    return _with_unknown(pattern) if _is_unknown(pattern) else pattern.translate(_SPECIAL)


def search(pattern, string, flags=0):
    return compile(pattern, flags).search(string)


def match(pattern, string, flags=0):
    return compile(pattern, flags).match(string)


def fullmatch(pattern, string, flags=0):
    return compile(pattern, flags).fullmatch(string)


def sub(pattern, repl, string, count=0, flags=0):
    return compile(pattern, flags).sub(repl, string, count)


def subn(pattern, repl, string, count=0, flags=0):
    return compile(pattern, flags).subn(repl, string, count)


def split(pattern, string, maxsplit=0, flags=0):
    return compile(pattern, flags).split(string, maxsplit)


def findall(pattern, string, flags=0):
    return compile(pattern, flags).findall(string)


def finditer(pattern, string, flags=0):
    return compile(pattern, flags).finditer(string)


def _subject(pattern, string):
    if not _is_exactly(_written(pattern)[0], bytes):
        return _string(string)
    return _misuse(string) if _is_text(string) else _of_bytes(string)


def _result(pattern, text):
    return _as_bytes(text) if text is not None and _is_exactly(_written(pattern)[0], bytes) else text


def _match(pattern, string, start, end, groups):
    match = _new_instance(Match)
    _set_own(match, "re", pattern)
    _set_own(match, "string", string)
    _set_own(match, "_span", (start, end))
    _set_own(match, "_groups", groups)
    return match


def _first_match(pattern, string, position, end, method):
    text = _subject(pattern, string)
    if end is not _missing:
        text = text[: max(_integer(end), 0)]
    position = _integer(position)
    if position < 0:
        position = 0
    elif position > _length(text):
        position = _refuse("a search that starts after its end") if end is not _missing else _length(text)
    found = _search(pattern, text, position, method)
    return None if found is None else _match(pattern, string, found[0], found[1], found[2])


def _expanded(template):
    r"""A replacement that is no constant, with its escapes read: `\074` in it becomes `<`."""
    if "\\" not in template:
        return template
    if not _fits(rf"(?:[^\\]|{_ESCAPE}|\\[^\\0-9A-Za-z])*", template):
        return None
    return _substitute_by(_ESCAPE, template, 0, lambda start, groups: _substitute(r"\A", "", 0, groups[0]))


class Pattern:
    @property
    def pattern(self):
        return _written(self)[0]

    @property
    def groups(self):
        return _groups(self)[0]

    @property
    def groupindex(self):
        return dict(_groups(self)[1])

    def search(self, string, pos=0, endpos=_missing):
        return _first_match(self, string, pos, endpos, "search")

    def match(self, string, pos=0, endpos=_missing):
        return _first_match(self, string, pos, endpos, "match")

    def fullmatch(self, string, pos=0, endpos=_missing):
        return _first_match(self, string, pos, endpos, "fullmatch")

    def sub(self, repl, string, count=0):
        text = _subject(self, string)
        if not _is_basic(_plain(repl)):

            def image(start, groups):
                result = repl(_match(self, string, start, start + _length(groups[0]), groups))
                return result if result is None else _subject(self, result)

            return _result(self, _substitute_by(self, text, count, image))
        template = _subject(self, repl)
        if _is_constant(template):
            return _result(self, _substitute(self, text, count, template))
        template = _expanded(template)
        if template is not None:
            return _result(self, _substitute(self, text, count, template, "as it is"))
        reason = r"a replacement that comes from the input and may hold a group reference, such as \1"
        if _maybe(reason):
            _throw(_unsupported(reason))
        return _result(self, _some_text(reason, ".*"))

    def subn(self, repl, string, count=0):
        matches = _length(_find_all(self, _subject(self, string)))
        return self.sub(repl, string, count), min(matches, count) if count else matches

    def split(self, string, maxsplit=0):
        pieces = _split(self, _subject(self, string), maxsplit)
        return _new_list(pieces) if _is_text(string) else [_result(self, piece) for piece in pieces]

    def findall(self, string):
        if self.groups > 1:
            return [match.groups(_result(self, "")) for match in self.finditer(string)]
        pieces = _find_all(self, _subject(self, string))
        return _new_list(pieces) if _is_text(string) else [_result(self, piece) for piece in pieces]

    def finditer(self, string):
        text = _subject(self, string)
        if _is_constant(text):
            return iter([_match(self, string, *found) for found in _all_matches(self, text)])
        if _shortest(self) == 0:
            _refuse("`finditer` with a pattern that can match nothing")
        return _matches(self, string, text)


def _matches(pattern, string, text):
    position = 0
    while True:
        found = _search(pattern, text, position, "search")
        if found is None:
            return
        position = found[1]
        yield _match(pattern, string, found[0], position, found[2])


def _number(match, group):
    if _is_text(group):
        group = match.re.groupindex.get(group, -1)
    if not _is_exactly(group, int):
        _refuse("this name of a group")
    if not 0 <= group < _length(match._groups):
        raise IndexError
    return group


class Match:
    def __getitem__(self, group):
        return _result(self.re, self._groups[_number(self, group)])

    def group(self, group=0, /, *others):
        return _content(self[one] for one in (group, *others)) if others else self[group]

    def groups(self, default=None):
        return _content(default if text is None else _result(self.re, text) for text in self._groups[1:])

    def groupdict(self, default=None):
        return {name: default if self[group] is None else self[group] for name, group in _groups(self.re)[1]}

    def span(self, group=0, /):
        if _number(self, group) == 0:
            return self._span
        text = self._groups[_number(self, group)]
        if text is None:
            return -1, -1
        start = _some_integer("the position of a group")
        return start, start + _length(text)

    def start(self, group=0, /):
        return self.span(group)[0]

    def end(self, group=0, /):
        return self.span(group)[1]
