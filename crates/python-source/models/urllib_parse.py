"""As from Python 3.11.4 on."""

_WITH_PARAMETERS = " ftp hdl prospero http imap https shttp rtsp rtspu sip sips mms sftp tel"
_HOST = r"\A//[^/?#]*"


def _percent_encoded(letter):
    data = letter if letter.isascii() else _utf8_of(letter)
    return "".join([_percent_byte(byte) for byte in data])


def _percent_byte(byte):
    return "%" + _pad(_numeral(_code(byte), 16), 2, "0").upper()


def _unsafe(safe):
    safe = _string(safe) if _is_text(safe) else _of_bytes(safe)
    return "[^A-Za-z0-9_.~\\-" + _literal(_substitute(r"[^\0-\x7f]", safe, 0, "")) + "]"


def quote_from_bytes(bs, safe="/"):
    return _each_letter("", _of_bytes(bs), _unsafe(safe), _percent_byte, "")


def quote(string, safe="/", encoding=None, errors=None):
    if _is_unknown(string):
        _with_unknown(string)
        return quote_from_bytes(_as_bytes(_some_text("an unknown value", r"[\0-\xff]*")), safe)
    if not _is_text(string):
        if encoding is not None or errors is not None:
            raise TypeError
        return quote_from_bytes(string, safe)
    text, errors = _string(string), "strict" if errors is None else errors
    if encoding is not None and _codec(encoding) != "utf8":
        return quote_from_bytes(_encode(text, encoding, errors), safe)
    text, images = _without_errors(text, _SURROGATE, errors), "%[C-F][0-9A-F](?:%[89AB][0-9A-F]){1,3}"
    return _each_letter("percent-encoding beyond Latin-1", text, _unsafe(safe), _percent_encoded, images)


@_spare
def quote_plus(string, safe="", encoding=None, errors=None):
    return quote(string, safe + " ", encoding, errors).replace(" ", "+")


def _percent_decoded(text):
    return _substitute_by(
        "%[0-9a-fA-F]{2}", text, 0, lambda start, groups: _letter_of(_value_of(groups[0][1:], 16))
    )


def unquote(string, encoding="utf-8", errors="replace"):
    text = _string(string) if not _is_exactly(string, bytes) else _refuse("`unquote` of bytes")
    if _codec(encoding or "utf-8") != "utf8" or errors not in ("replace", "ignore", None):
        return _string(_original("urllib.parse", "unquote")(text, encoding, errors))
    if not _found("%[89a-fA-F][0-9a-fA-F]", text):
        return _percent_decoded(text)
    if _is_constant(text):
        return _substitute_by(
            r"[\0-\x7f]+",
            text,
            0,
            lambda start, groups: _decode(_percent_decoded(groups[0]), "utf-8", errors or "replace"),
        )
    return _blur("percent-decoding beyond ASCII", _percent_decoded(text), r"[\x80-\xff]", r"[^\0-\x7f]?")


@_spare
def unquote_plus(string, encoding="utf-8", errors="replace"):
    return unquote(string.replace("+", " "), encoding, errors)


class _Address(tuple):
    __slots__ = ()

    @property
    def scheme(self):
        return _plain(self)[0]

    @property
    def netloc(self):
        return _plain(self)[1]

    @property
    def path(self):
        return _plain(self)[2]

    @property
    def query(self):
        return _plain(self)[-2]

    @property
    def fragment(self):
        return _plain(self)[-1]

    @property
    def username(self):
        return _before(":", self.netloc.rpartition("@")[0]) if "@" in self.netloc else None

    @property
    def hostname(self):
        host = _matched(r"[^@]*\Z", self.netloc)
        host = _before(r"\]", _after(r"\[", host)) if "[" in host else _before(":", host)
        if not host:
            return None
        return _before("%", host).lower() + _matched("%.*", host) if "%" in host else host.lower()

    def _replace(self, /, **changes):
        values = [changes.pop(name, value) for name, value in zip(self._fields, _plain(self))]
        return (
            _refuse("this change of an address")
            if changes
            else _new_instance(_type_of(self), _content(values))
        )

    def __repr__(self):
        return _unsupported_text("the `repr` of this object")


class SplitResult(_Address):
    __slots__ = ()
    _fields = ("scheme", "netloc", "path", "query", "fragment")

    def __new__(cls, scheme, netloc, path, query, fragment):
        return _new_instance(cls, (scheme, netloc, path, query, fragment))

    def geturl(self):
        return _original("urllib.parse", "urlunsplit")(self)


class ParseResult(_Address):
    __slots__ = ()
    _fields = ("scheme", "netloc", "path", "params", "query", "fragment")

    def __new__(cls, scheme, netloc, path, params, query, fragment):
        return _new_instance(cls, (scheme, netloc, path, params, query, fragment))

    @property
    def params(self):
        return _plain(self)[3]

    def geturl(self):
        return _original("urllib.parse", "urlunparse")(self)


def urlsplit(url, scheme="", allow_fragments=True):
    """Whether a host in brackets or beyond ASCII is rejected is left open."""
    if not _is_text(url) and not _is_unknown(url) or not _fits("[a-z]*", scheme):
        _refuse("this use of `urlsplit`")
    rest, netloc = _substitute(r"\A[\0- ]+|[\t\r\n]", url, 0, ""), ""
    if _found(r"\A[A-Za-z][A-Za-z0-9+.-]*:", rest):
        scheme, rest = (
            _translate(_before(":", rest), {code: code + 32 for code in range(65, 91)}),
            _after(":", rest),
        )
    if rest.startswith("//"):
        netloc, rest = _matched(_HOST, rest)[2:], _after(_HOST, rest)
        if ("[" in netloc) != ("]" in netloc):
            raise ValueError
        if _found(r"[\[\x80-\U0010ffff]", netloc) and _maybe("a host in brackets or beyond ASCII"):
            raise ValueError
    rest, fragment = (_before("#", rest), _after("#", rest)) if allow_fragments else (rest, "")
    return _new_instance(SplitResult, (scheme, netloc, _before(r"\?", rest), _after(r"\?", rest), fragment))


def urlparse(url, scheme="", allow_fragments=True):
    scheme, netloc, path, query, fragment = _plain(urlsplit(url, scheme, allow_fragments))
    parameters = ""
    if scheme in _WITH_PARAMETERS.split(" ") or scheme == "rtsps" and _maybe("the scheme rtsps"):
        path, parameters = _before(r";[^/]*\Z", path), _matched(r";[^/]*\Z", path)[1:]
    return _new_instance(ParseResult, (scheme, netloc, path, parameters, query, fragment))
