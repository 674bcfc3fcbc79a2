class chain:
    def __new__(cls, *sources):
        return chain.from_iterable(sources)

    @staticmethod
    def from_iterable(sources):
        return (value for source in sources for value in source)


def repeat(object, times=None):
    while times is None or times > 0:
        yield object
        times = None if times is None else times - 1


def takewhile(test, values, /):
    for value in values:
        if not test(value):
            return
        yield value


def dropwhile(test, values, /):
    is_dropping = True
    for value in values:
        if not is_dropping or not test(value):
            is_dropping = False
            yield value


def filterfalse(test, values, /):
    return (value for value in values if not (value if test is None else test(value)))


def starmap(function, values, /):
    return (function(*args) for args in values)


def product(*sources):
    rows = [()]
    for values in [_content(source) for source in sources]:
        rows = [row + (value,) for row in rows for value in values]
    return iter(rows)
