_SHORT = {'"': '\\"', "\\": "\\\\", "\b": "\\b", "\f": "\\f", "\n": "\\n", "\r": "\\r", "\t": "\\t"}


def _escape(letter):
    code = _code(letter)
    if code > 0xFFFF:
        return _escape(_letter_of(0xD7C0 + (code >> 10))) + _escape(_letter_of(0xDC00 + (code & 0x3FF)))
    return _SHORT[letter] if letter in _SHORT else "\\u" + _pad(_numeral(code, 16), 4, "0")


def encode_basestring(text, /):
    return '"' + _substitute_by(r'[\0-\x1f"\\]', text, 0, lambda start, groups: _escape(groups[0])) + '"'


def encode_basestring_ascii(text, /):
    images = r"(?:\\u[0-9a-f]{4}){1,2}"
    return (
        '"'
        + _each_letter("JSON's escapes beyond Latin-1", _string(text), r"[^ !#-\[\]-~]", _escape, images)
        + '"'
    )


def dumps(obj, *, ensure_ascii=True, separators=None, sort_keys=False):
    comma, colon = separators or (", ", ": ")

    def written(value):
        if _is_text(value):
            _type_of(value)
            return encode_basestring_ascii(value) if ensure_ascii else encode_basestring(value)
        if value is None or _is_exactly(value, bool):
            return "null" if value is None else "true" if value else "false"
        if _is_exactly(value, int):
            return _numeral(value, 10)
        if _is_exactly(value, list) or _is_exactly(value, tuple):
            return "[" + comma.join([written(item) for item in value]) + "]"
        if _is_exactly(value, dict) and all(_is_text(key) for key in value):
            keys = sorted(value) if sort_keys else value
            return "{" + comma.join([written(key) + colon + written(value[key]) for key in keys]) + "}"
        return _string(_with_unknown(_unsupported("this value in JSON"), value))

    return written(obj)
