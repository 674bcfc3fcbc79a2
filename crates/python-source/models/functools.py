class partial:
    def __init__(self, function, /, *args, **keywords):
        self.func, self.args, self.keywords = function, args, keywords

    def __call__(self, /, *args, **keywords):
        return self.func(*self.args, *args, **{**self.keywords, **keywords})


def reduce(function, values, result=_missing, /):
    for value in values:
        result = value if result is _missing else function(result, value)
    if result is _missing:
        raise TypeError
    return result


def update_wrapper(wrapper, wrapped, *, updated=("__dict__",)):
    if _is_exactly(wrapped, _function) and _has_escaped(wrapped):
        _set_own(wrapper, "__wrapped__", wrapped)
        _give_away(wrapper)
        return wrapper
    if _is_exactly(wrapped, _function):
        for name in _own_names(wrapped) if updated else ():
            _set_attribute(wrapper, name, _own(wrapped, name))
        wrapper.__name__ = wrapped.__name__
    wrapper.__wrapped__ = wrapped
    return wrapper


def wraps(wrapped):
    return lambda wrapper: update_wrapper(wrapper, wrapped)


def _is_immutable(value):
    if _is_exactly(value, tuple):
        return all(_is_immutable(part) for part in value)
    return (
        _is_basic(_plain(value))
        or _is_exactly(value, frozenset)
        or _is_exactly(value, _import("re", 0, None).Pattern)
    )


class _lru_cache_wrapper:
    """The function is called each time, which is the same if nothing that it sees or gives can change."""

    def __init__(self, function):
        self.__wrapped__ = function

    def __call__(self, /, *args, **keywords):
        function, values = self.__wrapped__, (*args, *keywords.values())
        for value in values:
            if _is_exactly(value, list) or _is_exactly(value, dict) or _is_exactly(value, set):
                raise TypeError
        # Equal numbers of different types share an entry.
        is_doubtful = (
            _is_nested(function)
            or not _is_immutable(values)
            or any(_is_number(value) and value in (0, 1) for value in values)
        )
        result = _cached(lambda: function(*args, **keywords), function.__name__, is_doubtful)
        if not _is_unknown(result) and not _is_immutable(result):
            _refuse("a cache of objects that can change")
        return result

    def __get__(self, instance, owner=None):
        return self if instance is None else _bound(self, instance)


def lru_cache(maxsize=128, typed=False):
    return _lru_cache_wrapper(maxsize) if callable(maxsize) else _lru_cache_wrapper


def cache(function, /):
    return _lru_cache_wrapper(function)


class cached_property:
    def __init__(self, func):
        self.func = func

    def __set_name__(self, owner, name):
        self.attrname = name

    def __get__(self, instance, owner=None):
        if instance is None:
            return self
        value = self.func(instance)
        _set_own(instance, self.attrname, value)
        return value
