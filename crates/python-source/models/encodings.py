"""`bytes`, and the codecs UTF-8, ASCII and Latin-1. Here bytes are strings of letters below 256."""

_SURROGATE = r"[\ud800-\udfff]"
_SEQUENCE = r"""(?x)[\xc2-\xdf][\x80-\xbf] | (?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]
    | (?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}"""
_BROKEN_SEQUENCE = r"""\xe0[\xa0-\xbf] | [\xe1-\xec\xee\xef][\x80-\xbf] | \xed[\x80-\x9f]
    | (?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]? | [\x80-\xff]"""


def _each_letter(reason, text, letters, image, images):
    """Replaces the `letters` by their `image`: exactly below 256, and else by some match of `images`."""
    if _is_constant(text):
        return _substitute_by(letters, text, 0, lambda start, groups: image(groups[0]))
    narrow = [letter for letter in _letters(text, r"[\0-\xff]") if _fits(letters, letter)]
    text = _translate(text, {_code(letter): image(letter) for letter in narrow})
    return _blur(reason, text, r"[^\0-\xff]", images)


def _codec(name):
    name = _substitute("[-_ ]", _constant(name) or "", 0, "").lower()
    if name in ("utf8", "u8"):
        return "utf8"
    if name in ("ascii", "usascii"):
        return "ascii"
    return "latin1" if name in ("latin1", "latin", "l1", "iso88591") else None


def _utf8_of(letter):
    code, tail, limit = _code(letter), "", 0x40
    while code >= limit:
        code, tail, limit = code >> 6, _letter_of(0x80 | code & 0x3F) + tail, limit >> 1
    return _letter_of(0x100 - 2 * limit | code) + tail


def _letter_in(sequence):
    code = _code(sequence[0]) & 0x7F >> _length(sequence)
    for byte in sequence[1:]:
        code = code << 6 | _code(byte) & 0x3F
    return _letter_of(code)


def _without_errors(text, wrong, errors):
    """The text, with the `wrong` letters dealt with as an encoder does."""
    if errors == "ignore" or errors == "replace":
        return _substitute(wrong, text, 0, "?" if errors == "replace" else "")
    if not _found(wrong, text):
        return text
    if errors == "strict":
        raise UnicodeEncodeError
    if errors != "xmlcharrefreplace" and errors != "backslashreplace":
        _refuse("this handler of encoding errors")
    is_xml = errors == "xmlcharrefreplace"
    if _is_constant(text):
        return _substitute_by(
            wrong, text, 0, lambda start, groups: f"&#{ord(groups[0])};" if is_xml else _escaped(groups[0])
        )
    return _blur(f"the error handler {errors}", text, wrong, "&#[0-9]+;" if is_xml else r"\\[xuU][0-9a-f]+")


def _encode(text, encoding, errors):
    codec = _codec(encoding)
    if codec is None:
        _with_unknown(_unsupported("this encoding"))
        return _as_bytes(_substitute(r"[^\0-\xff]", _unsupported_text("this encoding"), 0, ""))
    if codec != "utf8":
        wrong = r"[^\0-\x7f]" if codec == "ascii" else r"[^\0-\xff]"
        return _as_bytes(_substitute(wrong, _without_errors(text, wrong, errors), 0, ""))
    text = _without_errors(text, _SURROGATE, errors)
    return _note_encoded(_each_letter("UTF-8 beyond Latin-1", text, r"[^\0-\x7f]", _utf8_of, _SEQUENCE), text)


def _decode(data, encoding, errors):
    codec = _codec(encoding)
    if codec is None:
        return _string(_unsupported("this encoding"))
    if codec == "utf8" and _encoded_from(data) is not None:
        return _encoded_from(data)
    if codec == "latin1" or data.isascii():
        return data
    if errors == "strict":
        if codec == "ascii" or not _fits(rf"{_SEQUENCE[:4]}(?:[\0-\x7f]|{_SEQUENCE[4:]})*", data):
            raise UnicodeDecodeError
    elif errors != "ignore" and errors != "replace":
        _refuse("this handler of decoding errors")
    mark = "\ufffd" if errors == "replace" else ""
    if codec == "ascii":
        return _substitute(r"[\x80-\xff]", data, 0, mark)
    if not _is_constant(data):
        return _blur("decoding UTF-8 beyond ASCII", data, r"[\x80-\xff]", r"[^\0-\x7f\ud800-\udfff]?")
    pattern = _SEQUENCE + "|" + _BROKEN_SEQUENCE
    return _substitute_by(
        pattern, data, 0, lambda start, groups: _letter_in(groups[0]) if _fits(_SEQUENCE, groups[0]) else mark
    )


def _byte(code):
    if not 0 <= _integer(code) < 256:
        raise ValueError
    return _letter_of(code)


def _of_affixes(affixes):
    return _content(_of_bytes(one) for one in affixes) if _is_exactly(affixes, tuple) else _of_bytes(affixes)


def _trimmed(data, letters, start, end):
    return _as_bytes(
        _trim(_of_bytes(data), " \t\n\r\v\f" if letters is None else _of_bytes(letters), start, end)
    )


class bytes:
    __slots__ = ()
    _lacks_ = """__add__ __buffer__ __bytes__ __contains__ __getitem__ __getnewargs__ __iter__ __len__ __mod__ __mul__
        __rmod__ __rmul__ capitalize center count expandtabs fromhex index isalnum isalpha isdigit islower isspace
        istitle isupper ljust maketrans partition removeprefix removesuffix rfind rindex rjust rpartition rsplit
        splitlines swapcase title translate zfill"""

    def __new__(cls, value=b"", encoding=_missing, errors="strict"):
        if _is_unknown(value):
            return _with_unknown(value, cls)
        if _is_text(value) != (encoding is not _missing):
            raise TypeError
        if _is_text(value):
            value = _encode(_plain(value), encoding, errors)
        elif _is_exactly(value, int):
            value = b"\0" * value if value >= 0 else _fail("ValueError")
        elif not _is_exactly(value, bytes):
            if _override(value, "__bytes__") is not None:
                _refuse("`__bytes__`")
            value = _as_bytes(_join("", [_byte(code) for code in value]))
        return _wrapped(cls, bytes, value)

    def __repr__(self):
        return "b" + _each_letter("", _quoted_ascii(_of_bytes(self)), r"[\x7f-\xff]", _escaped, "")

    def decode(self, encoding="utf-8", errors="strict"):
        return _decode(_of_bytes(self), encoding, errors)

    def hex(self):
        return _as_text_by_byte(self, lambda letter: f"{_code(letter):02x}")

    def isascii(self):
        return _of_bytes(self).isascii()

    def replace(self, old, new, count=-1, /):
        return _as_bytes(_replace(_of_bytes(self), _of_bytes(old), _of_bytes(new), count))

    def join(self, value, /):
        return _as_bytes(_join(_of_bytes(self), [_of_bytes(part) for part in value]))

    def split(self, sep, maxsplit=-1):
        return [_as_bytes(piece) for piece in _of_bytes(self).split(_of_bytes(sep), maxsplit)]

    def find(self, part, start=None, end=None, /):
        return _of_bytes(self).find(_of_bytes(part), start, end)

    def startswith(self, prefix, /):
        return _of_bytes(self).startswith(_of_affixes(prefix))

    def endswith(self, suffix, /):
        return _of_bytes(self).endswith(_of_affixes(suffix))

    def strip(self, letters=None, /):
        return _trimmed(self, letters, True, True)

    def lstrip(self, letters=None, /):
        return _trimmed(self, letters, True, False)

    def rstrip(self, letters=None, /):
        return _trimmed(self, letters, False, True)

    def lower(self):
        return _as_bytes(_translate(_of_bytes(self), {code: code + 32 for code in range(65, 91)}))

    def upper(self):
        return _as_bytes(_translate(_of_bytes(self), {code: code - 32 for code in range(97, 123)}))


def _as_text_by_byte(data, image):
    return _each_letter("", _of_bytes(data), r"[\0-\xff]", image, "")
