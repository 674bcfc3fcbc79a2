class OrderedDict(dict):
    def __or__(self, other):
        _refuse("`|` on this dictionary")

    def __ror__(self, other):
        _refuse("`|` on this dictionary")

    def __eq__(self, other):
        _refuse("a comparison of ordered dictionaries")

    def __repr__(self):
        return _unsupported_text("the `repr` of this object")

    def copy(self):
        return _type_of(self)(self)


class defaultdict(dict):
    def __init__(self, factory=None, /, *args, **keywords):
        self.default_factory = factory
        dict.update(self, *args, **keywords)

    def __or__(self, other):
        _refuse("`|` on this dictionary")

    def __ror__(self, other):
        _refuse("`|` on this dictionary")

    def __missing__(self, key):
        if self.default_factory is None:
            raise KeyError
        value = self[key] = self.default_factory()
        return value

    def __repr__(self):
        return _unsupported_text("the `repr` of this object")

    def copy(self):
        return _type_of(self)(self.default_factory, self)


class _Field:
    def __init__(self, index):
        self._index = index

    def __get__(self, instance, owner=None):
        return self if instance is None else _plain(instance)[self._index]

    def __set__(self, instance, value):
        raise AttributeError


def _constructor(fields, defaults):
    """The `__new__` of a named tuple."""

    def new(cls, /, *args, **keywords):
        first_default = _length(fields) - _length(defaults)
        for index in range(_length(args), _length(fields)):
            if fields[index] not in keywords and index < first_default:
                raise TypeError
            args += (
                keywords.pop(fields[index]) if fields[index] in keywords else defaults[index - first_default],
            )
        if keywords or _length(args) != _length(fields):
            raise TypeError
        return _new_instance(cls, args)

    return new


class _NamedTuple(tuple):
    __slots__ = ()

    @classmethod
    def _make(cls, values):
        values = _content(values)
        return _new_instance(cls, values) if _length(values) == _length(cls._fields) else _fail("TypeError")

    def _asdict(self):
        return dict(zip(self._fields, _plain(self)))

    def _replace(self, /, **changes):
        made = self._make([changes.pop(name, value) for name, value in zip(self._fields, _plain(self))])
        return _refuse("this change of a named tuple") if changes else made

    def __repr__(self):
        return _unsupported_text("the `repr` of this object")


def _add_fields(cls, fields, defaults):
    _set_own(cls, "_fields", fields)
    _set_own(cls, "__slots__", ())
    _set_own(cls, "__new__", _constructor(fields, defaults))
    for index, name in enumerate(fields):
        _set_own(cls, name, _Field(index))
    return cls


def namedtuple(typename, field_names, *, defaults=None, module=None):
    fields = field_names.replace(",", " ").split() if _is_text(field_names) else field_names
    return _add_fields(_new_class(type, typename, (_NamedTuple,)), _content(fields), _content(defaults or ()))
