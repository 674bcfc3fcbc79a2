import collections

TYPE_CHECKING = False
Text = str
_FORMS = """Any AnyStr Annotated Callable ClassVar Collection Dict Final FrozenSet Iterable Iterator List Literal Mapping
    Match MutableMapping NoReturn Optional Pattern Self Sequence Set Tuple Type TypeAlias Union"""


def __getattr__(name):
    return _Alias() if name in _FORMS.split() else _with_unknown(_unsupported(f"`typing.{name}`"))


@_spare
def TypeVar(*args, **keywords):
    return _Alias()


def cast(typ, val):
    return val


@_spare
def final(function):
    return function


@_spare
def overload(function):
    return _unsupported("a call of an overload")


@_spare
class _NamedTupleMeta(type):
    def _finish_(cls):
        if _order(cls)[1] is not NamedTuple:
            return cls
        fields = _content(entry[0] for entry in cls._annotated_)
        return collections._add_fields(
            cls, fields, _content(_own(cls, name) for name in fields if _has_own(cls, name))
        )


@_spare
class NamedTuple(tuple, metaclass=_NamedTupleMeta):
    __slots__ = ()

    def __new__(cls, *args, **keywords):
        _refuse("a call of `NamedTuple`")

    def __repr__(self):
        return _unsupported_text("the `repr` of this object")
