"""`str`."""

_BREAK = r"\n-\r\x1c-\x1e\x85\u2028\u2029"


def _tested(name, text):
    return _fits(_class(name, text) + "+", text)


def _has_only(case, other, text):
    return _found(_class(case, text), text) and not _found(
        _class(other, text) + "|" + _class("Lt", text), text
    )


def _recased(text, method):
    result = _change_case(text, method)
    if result is not None:
        return result
    # Without an interpreter, only ASCII's part of this mapping is known.
    result = text.translate(
        {ord(letter): _change_case(letter, method) for letter in _letters(text, "[A-Za-z]")}
    )
    return _blur(f"`str.{method}` beyond ASCII", result, r"[^\0-\x7f]", r"[A-Za-z\x80-\U0010ffff]{1,3}")


def _separator(text):
    if not _string(text):
        raise ValueError
    return _literal(text)


def _window(text, start, end):
    """The text up to `end`, and `start` as a position, which may lie beyond it."""
    start = 0 if start is None else _integer(start)
    if start < 0:
        start = max(_length(text) + start, 0)
    return text if end is None else text[:end], start


def _has_affix(text, affixes, start, end, at_end):
    text, start = _window(text, start, end)
    for affix in affixes if _is_exactly(affixes, tuple) else (affixes,):
        has_it = _ends_with(text[start:], affix) if at_end else _starts_with(text[start:], affix)
        if has_it and start <= _length(text):
            return True
    return False


def _filler(letter):
    if _length(_string(letter)) != 1:
        raise TypeError
    return letter


def _converted(value, name):
    """What `str` or `repr` makes of an object."""
    result = _special(value, name)()
    return result if _is_text(result) else _string(result)


class str:
    __slots__ = ()
    _lacks_ = "__getnewargs__ __rmod__ istitle"

    def __new__(cls, value="", encoding=_missing, errors=_missing):
        if encoding is not _missing or errors is not _missing:
            if _is_text(value):
                raise TypeError
            value = _decode(
                _of_bytes(value),
                "utf-8" if encoding is _missing else encoding,
                "strict" if errors is _missing else errors,
            )
        elif not _is_exactly(value, str):
            value = _converted(value, "__str__")
        return value if cls is str else _new_instance(cls, _plain(value))

    def __str__(self):
        return self

    def __repr__(self):
        return _quoted(self)

    def __format__(instance, spec):
        return _format_text(_plain(instance), spec) if spec else str(instance)

    def __len__(self):
        return _length(self)

    def __getitem__(self, key):
        return self[key]

    def __iter__(self):
        return iter(self)

    def __contains__(self, part):
        return part in self

    def __add__(self, other):
        return _concat(self, other)

    def __mul__(self, count):
        return self * _integer(count)

    def __rmul__(self, count):
        return self * _integer(count)

    def __mod__(self, value):
        return _percent(self, value)

    def format(self, /, *args, **keywords):
        return _braces(self, args, keywords)

    def format_map(self, value, /):
        return _braces(self, None, value)

    def encode(self, encoding="utf-8", errors="strict"):
        return _encode(self, encoding, errors)

    def replace(self, old, new, count=-1, /):
        return _replace(self, old, new, count)

    def join(instance, value, /):
        if _is_exactly(value, str) and _plain(instance) == "":
            _type_of(value)
            return value
        return _join(instance, _content(value))

    def translate(instance, value, /):
        text = _plain(instance)
        result = _translate(text, value) if _is_exactly(value, dict) else None
        return _join("", [_translated(letter, value) for letter in text]) if result is None else result

    @staticmethod
    def maketrans(value, images=_missing, dropped="", /):
        if images is _missing:
            for key in value:
                if _is_text(key) and _length(key) != 1:
                    raise ValueError
            return {ord(key) if _is_text(key) else _integer(key): value[key] for key in value}
        if _length(_string(value)) != _length(_string(images)):
            raise ValueError
        table = {ord(letter): ord(images[index]) for index, letter in enumerate(_string(value))}
        for letter in _string(dropped):
            table[ord(letter)] = None
        return table

    def strip(self, letters=None, /):
        return _trim(self, letters, True, True)

    def lstrip(self, letters=None, /):
        return _trim(self, letters, True, False)

    def rstrip(self, letters=None, /):
        return _trim(self, letters, False, True)

    def removeprefix(self, prefix, /):
        if _is_constant(prefix):
            return _substitute(r"\A" + _literal(prefix), self, 1, "")
        return self[_length(prefix) :] if _starts_with(self, prefix) else self

    def removesuffix(self, suffix, /):
        if _is_constant(suffix):
            return _substitute(_literal(suffix) + r"\Z", self, 1, "")
        return self[: _length(self) - _length(suffix)] if _ends_with(self, suffix) else self

    def startswith(self, prefix, start=None, end=None, /):
        if start is None and end is None and _is_exactly(prefix, str):
            return _starts_with(self, prefix)
        return _has_affix(self, prefix, start, end, False)

    def endswith(self, suffix, start=None, end=None, /):
        if start is None and end is None and _is_exactly(suffix, str):
            return _ends_with(self, suffix)
        return _has_affix(self, suffix, start, end, True)

    def find(self, part, start=None, end=None, /):
        text, start = _window(self, start, end)
        part = _string(part)
        return -1 if start > _length(text) else _index_of(text, part, start)

    def rfind(self, part, start=None, end=None, /):
        text, start = _window(self, start, end)
        index = _last_index_of(text, part)
        return index if start == 0 or index >= start else -1

    def index(self, part, start=None, end=None, /):
        index = self.find(part, start, end)
        if index < 0:
            raise ValueError
        return index

    def rindex(self, part, start=None, end=None, /):
        index = self.rfind(part, start, end)
        if index < 0:
            raise ValueError
        return index

    def count(self, part, start=None, end=None, /):
        text, start = _window(self, start, end)
        return _length(_find_all(_literal(part), text[start:])) if start <= _length(text) else 0

    def partition(self, separator, /):
        pattern = _separator(separator)
        return _before(pattern, self), _matched(pattern, self), _after(pattern, self)

    def rpartition(self, separator, /):
        pattern = _separator(separator)
        if not _found(pattern, self):
            return "", "", self
        return _matched(rf"\A.*(?={pattern})", self), separator, _after(rf"\A.*{pattern}", self)

    def split(self, sep=None, maxsplit=-1):
        limit = _small(maxsplit)
        if sep is None:
            if limit < 0:
                return _new_list(_find_all(r"\S+", self))
            pieces = _split(r"\s+", self.lstrip(), limit) if limit else (self.lstrip(),)
            return _new_list(pieces if pieces[-1] else pieces[:-1])
        pattern = _separator(sep)
        if limit == 1:
            return [_before(pattern, self), _after(pattern, self)] if _found(pattern, self) else [self]
        return _new_list(_split(pattern, self, max(limit, 0))) if limit else [self]

    def rsplit(self, sep=None, maxsplit=-1):
        limit, pieces = _small(maxsplit), ()
        if limit < 0 and (sep is None or _length(sep) == 1):
            return self.split(sep)
        if sep is None:
            self = self.rstrip()
            while limit and self:
                self, pieces, limit = (
                    _before(r"\s*\S+\Z", self),
                    (_matched(r"\S+\Z", self), *pieces),
                    limit - 1,
                )
            return [self, *pieces] if self else [*pieces]
        pattern = _separator(sep)
        while limit and _found(pattern, self):
            self, _, last = self.rpartition(sep)
            pieces, limit = (last,) + pieces, limit - 1
        return _new_list((self,) + pieces)

    def splitlines(self, keepends=False):
        line, end = f"[^{_BREAK}]*", rf"(?:\r\n|[{_BREAK}]|\Z)"
        return _new_list(_find_all(f"(?=.){line}{end}" if keepends else f"(?=.)({line}){end}", self))

    def lower(self):
        return _recased(self, "lower")

    def upper(self):
        return _recased(self, "upper")

    def casefold(self):
        return _recased(self, "casefold")

    def capitalize(self):
        first = self[:1]
        rest = self.lower()[_length(first.lower()) :] if "Σ" in self else self[1:].lower()
        return _recased(first, "title") + rest

    def title(self):
        if "Σ" in self:
            return _blur(
                "`str.title` with a sigma", self, r"[A-Za-z\x80-\U0010ffff]", r"[A-Za-z\x80-\U0010ffff]{1,3}"
            )
        cased = "|".join([_class(name, self) for name in ("islower", "isupper", "Lt")])
        return _substitute_by(
            f"(?:{cased})+",
            self,
            0,
            lambda start, groups: _recased(groups[0][:1], "title") + groups[0][1:].lower(),
        )

    def swapcase(self):
        swapped = self.translate({ord(letter): ord(letter) ^ 32 for letter in _letters(self, "[A-Za-z]")})
        return _blur("`str.swapcase` beyond ASCII", swapped, r"[^\0-\x7f]", r"[A-Za-z\x80-\U0010ffff]{1,3}")

    def ljust(self, width, letter=" ", /):
        return self + _padding(self, width, _filler(letter))

    def rjust(self, width, letter=" ", /):
        return _pad(self, width, _filler(letter))

    def center(self, width, letter=" ", /):
        padding = _padding(self, width, _filler(letter))
        cut = (_length(padding) + (width & 1)) // 2
        return padding[:cut] + self + padding[cut:]

    def zfill(self, width, /):
        if _found(r"\A[-+]", self):
            return self[0] + _pad(self[1:], width - 1, "0")
        return _pad(self, width, "0")

    def expandtabs(self, tabsize=8):
        size = _small(tabsize)
        if size <= 0 or not _is_constant(self):
            return self.replace("\t", "") if size <= 0 else _blur("`str.expandtabs`", self, r"\t", " +")
        result = ""
        for letter in self:
            result += (
                " " * (size - _length(_matched(r"[^\n\r]*\Z", result)) % size) if letter == "\t" else letter
            )
        return result

    def isascii(self):
        return not _found(r"[^\0-\x7f]", self)

    def isspace(self):
        return _fits(r"\s+", self)

    def isalnum(self):
        return _tested("isalnum", self)

    def isalpha(self):
        return _tested("isalpha", self)

    def isdecimal(self):
        return _tested("isdecimal", self)

    def isdigit(self):
        return _tested("isdigit", self)

    def isnumeric(self):
        return _tested("isnumeric", self)

    def isprintable(self):
        return _fits(_class("isprintable", self) + "*", self)

    def isidentifier(self):
        return _fits(_class("isidentifier", self) + _class("continues", self) + "*", self)

    def islower(self):
        return _has_only("islower", "isupper", self)

    def isupper(self):
        return _has_only("isupper", "islower", self)


def _translated(letter, table):
    try:
        image = table[ord(letter)]
    except LookupError:
        return letter
    return "" if image is None else _string(image) if _is_text(image) or _is_unknown(image) else chr(image)


def _scan_back(text, index, letters, is_one, is_wanted):
    """Where a scan to the left from `index` stops, or `None` if the loop has to be run."""
    if not _is_exactly(text, str) or not _is_exactly(index, int) or not _is_exactly(letters, str):
        return None
    if _is_constant(text) or not _is_constant(letters) or not letters or (is_one and _length(letters) > 1):
        return None
    if not 0 <= index <= _length(text):
        return None
    run = ("[" if is_wanted else "[^") + _literal(letters) + r"]*\Z"
    found = _search(run, text if index == _length(text) else text[:index], 0, "search")
    return index if found is None else found[0]
