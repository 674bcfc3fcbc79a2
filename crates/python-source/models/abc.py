_TEXTS = "Sequence Reversible Collection Iterable Container Sized Hashable"
_MEMBERS = {
    str: _TEXTS,
    bytes: _TEXTS + " ByteString Buffer",
    tuple: _TEXTS,
    list: "MutableSequence Sequence Reversible Collection Iterable Container Sized",
    dict: "MutableMapping Mapping Reversible Collection Iterable Container Sized",
    int: "Integral Rational Real Complex Number Hashable",
    _NoneType: "Hashable",
}


class ABCMeta(type):
    def __instancecheck__(cls, value):
        return ABCMeta.__subclasscheck__(cls, _type_of(value))

    def __subclasscheck__(cls, other):
        if _is_unknown(other):
            return _with_unknown(other)
        if _inherits(other, cls):
            return True
        if other in _MEMBERS and cls.__module__ in ("collections.abc", "numbers", "os"):
            return cls.__name__ in _MEMBERS[other].split()
        return _unsupported("a test for a class that others can be registered with")

    def register(cls, other):
        return other


class ABC(metaclass=ABCMeta):
    __slots__ = ()
    _lacks_ = ""


def abstractmethod(function):
    return function
