def _initialiser(fields, is_frozen, has_post_init):
    """A field is a name, a tuple with its default if it has one, a factory, and how `__init__` takes it."""

    def __init__(self, /, *args, **keywords):
        names = [field[0] for field in fields if field[3] == "either"]
        if _length(args) > _length(names):
            raise TypeError
        for name, value in zip(names, args):
            keywords[name] = _fail("TypeError") if name in keywords else value
        taken = [field[0] for field in fields if field[3] != "never"]
        needed = [field[0] for field in fields if field[3] != "never" and not field[1] and field[2] is None]
        if any(name not in taken for name in keywords) or any(name not in keywords for name in needed):
            raise TypeError
        for name, default, factory, passing in fields:
            if name in keywords or default or factory is not None:
                value = keywords[name] if name in keywords else default[0] if default else factory()
                if is_frozen:
                    _set_plainly(self, name, value)
                else:
                    _set_attribute(self, name, value)
        if has_post_init:
            self.__post_init__()

    return __init__


class _Declared:
    def __init__(self, default, factory, passing):
        self.field = (() if default is _missing else (default,), factory, passing)


@_spare
def field(*, default=_missing, default_factory=None, init=True, repr=True, compare=True, kw_only=False):
    return _Declared(default, default_factory, "never" if not init else "name" if kw_only else "either")


@_spare
class FrozenInstanceError(AttributeError): ...


def _frozen(self, *args):
    if not _has_own(_type_of(self), "_fields_"):
        _refuse("a subclass of a frozen data class")
    _throw(_new_instance(FrozenInstanceError))


def _unmodelled(*args):
    return _with_unknown(_unsupported("this method of a data class"), args)


@_spare
def dataclass(cls=None, /, *, frozen=False, eq=True, repr=True, slots=False):
    if cls is None:
        return lambda cls: dataclass(cls, frozen=frozen, eq=eq, repr=repr)
    if _is_unknown(cls):
        return cls
    fields = {
        field[0]: field
        for base in _order(cls)[:0:-1]
        if _has_own(base, "_fields_")
        for field in base._fields_
    }
    for name, annotation in _own(cls, "_annotated_") if _has_own(cls, "_annotated_") else ():
        if "InitVar" in annotation or "KW_ONLY" in annotation:
            _refuse("this field of a data class")
        if "ClassVar" not in annotation:
            value = getattr(cls, name) if hasattr(cls, name) else _missing
            declared = value if _is_exactly(value, _Declared) else _Declared(value, None, "either")
            fields[name] = (name, *declared.field)
            if declared.field[0]:
                _set_own(cls, name, declared.field[0][0])
            elif declared is value:
                _set_plainly(cls, name)
    _set_own(cls, "_fields_", _content(fields.values()))
    for name in ("__dataclass_fields__", "__dataclass_params__", "__match_args__"):
        _set_own(cls, name, _unsupported(f"`{name}`"))
    added = {"__init__": _initialiser(cls._fields_, frozen, hasattr(cls, "__post_init__"))}
    added.update({name: _unmodelled for name, is_wanted in (("__eq__", eq), ("__repr__", repr)) if is_wanted})
    added.update({"__setattr__": _frozen, "__delattr__": _frozen} if frozen else {})
    for name in added:
        if not _has_own(cls, name):
            _set_own(cls, name, added[name])
    return cls
