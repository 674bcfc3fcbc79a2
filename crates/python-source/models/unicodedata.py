def normalize(form, text, /):
    return _normalize(form, text)


def category(letter, /):
    if _length(_string(letter)) != 1:
        raise TypeError
    return _category(letter)


def combining(letter, /):
    return _some_integer("a combining class") if category(letter) in ("Mn", "Mc") else 0
