"""Tuples, lists, dictionaries and sets."""


def _wrapped(cls, basic, value):
    return value if cls is basic else _new_instance(cls, value)


def _position(values, wanted):
    for index, value in enumerate(values):
        if _same(value, wanted):
            return index
    raise ValueError


def _listed(values):
    return ", ".join([repr(value) for value in values])


class tuple:
    __slots__ = ()
    _lacks_ = "__class_getitem__ __getnewargs__ __mul__ __rmul__"

    def __new__(cls, values=(), /):
        return _wrapped(cls, tuple, _content(values))

    def __len__(self):
        return _length(self)

    def __getitem__(self, key):
        return self[key]

    def __iter__(self):
        return iter(self)

    def __contains__(self, value):
        return value in self

    def __add__(self, other):
        return self + _plain(other)

    def __repr__(self):
        return f"({_listed(self)}{',' if _length(self) == 1 else ''})"

    def index(self, value, /):
        return _position(self, value)

    def count(self, wanted, /):
        return sum(1 for value in self if _same(value, wanted))


def _compare_lists(name, left, right):
    right = _plain(right)
    return _compare(name, _content(left), _content(right)) if _is_exactly(right, list) else NotImplemented


class list:
    __slots__ = ()
    _lacks_ = "__class_getitem__ __imul__"

    def __new__(cls, /, *args, **keywords):
        return _wrapped(cls, list, [])

    def __init__(self, values=(), /):
        _set_content(self, ())
        _set_content(self, values)

    def __len__(self):
        return _length(self)

    def __getitem__(self, key):
        return _indexed(self, key)

    def __setitem__(self, key, value):
        if _is_exactly(key, slice):
            added = _content(value)
        else:
            self[key]
            added, key = (value,), slice(key, None if key == -1 else key + 1)
        if key.step is not None:
            _refuse("a change to a slice with a step")
        values = _content(self)
        before = () if key.start is None else values[: key.start]
        after = () if key.stop is None else values[key.stop :]
        if (
            key.start is not None
            and key.stop is not None
            and _length(before) + _length(after) > _length(values)
        ):
            after = values[key.start :]
        _set_content(self, before + added + after)

    def __delitem__(self, key):
        if _is_exactly(key, slice):
            self[key] = ()
        else:
            self.pop(key)

    def __iter__(self):
        return _Iterator(self)

    def __reversed__(self):
        return reversed(self)

    def __contains__(self, value):
        return value in self

    def __add__(self, other):
        return (
            _new_list(_content(self) + _content(_plain(other))) if isinstance(other, list) else NotImplemented
        )

    def __iadd__(instance, values):
        list.extend(instance, values)
        return instance

    def __mul__(self, count):
        return _new_list(_content(self) * _integer(count))

    def __rmul__(self, count):
        return self * count

    def __eq__(self, other):
        return _compare_lists("eq", self, other)

    def __ne__(self, other):
        return _compare_lists("ne", self, other)

    def __lt__(self, other):
        return _compare_lists("lt", self, other)

    def __le__(self, other):
        return _compare_lists("le", self, other)

    def __gt__(self, other):
        return _compare_lists("gt", self, other)

    def __ge__(self, other):
        return _compare_lists("ge", self, other)

    def __repr__(self):
        return f"[{_listed(self)}]"

    def append(self, value, /):
        _push(self, value)

    def extend(self, values, /):
        if _is_exactly(values, list) or _is_basic(values):
            _set_content(self, _content(self) + _content(values))
        else:
            for value in values:
                _push(self, value)

    def insert(self, index, value, /):
        values = _content(self)
        _set_content(self, values[: _integer(index)] + (value,) + values[index:])

    def pop(self, index=-1, /):
        values = _content(self)
        value = values[_integer(index)]
        _set_content(self, values[:-1] if index == -1 else values[:index] + values[index + 1 :])
        return value

    def remove(self, value, /):
        self.pop(_position(self, value))

    def clear(self):
        _set_content(self, ())

    def copy(self):
        return _new_list(self)

    def reverse(self):
        _set_content(self, _content(self)[::-1])

    def sort(self, *, key=None, reverse=False):
        _set_content(self, sorted(self, key=key, reverse=reverse))

    def index(self, value, /):
        return _position(self, value)

    def count(self, value, /):
        return _content(self).count(value)


def _of_size(container, size):
    """An iterator notes the size when it is made, and fails at its first step if that has changed."""
    if _length(container) != size:
        raise RuntimeError
    yield from container


def _last_first(mapping, keys):
    for key in keys[::-1] + (_missing,):
        if _keys(mapping) != keys:
            _refuse("a change to a dictionary that is being reversed")
        if key is not _missing:
            yield key


class _View:
    """The keys, the values or the items of a dictionary."""

    _lacks_ = """__and__ __or__ __sub__ __xor__ __rand__ __ror__ __rsub__ __rxor__ __eq__ __le__ __lt__ __ge__ __gt__
        __reversed__ isdisjoint mapping"""

    def __init__(self, mapping, part):
        self._mapping, self._part = mapping, part

    def __len__(self):
        return _length(self._mapping)

    def __iter__(self):
        return self._entries(_length(self._mapping))

    def _entries(self, size):
        mapping, part = self._mapping, self._part
        if _length(mapping) != size:
            raise RuntimeError
        for key in mapping:
            yield key if part == "keys" else mapping[key] if part == "values" else (key, mapping[key])

    def __contains__(self, wanted):
        return wanted in self._mapping if self._part == "keys" else wanted in _content(self)


class dict:
    __slots__ = ()
    _lacks_ = "__class_getitem__"

    def __new__(cls, /, *args, **keywords):
        return _wrapped(cls, dict, {})

    def __init__(self, source=(), /, **keywords):
        self.update(source, **keywords)

    def __len__(self):
        return _length(self)

    def __getitem__(instance, key):
        value = _get(_plain(instance), key)
        if value is not _missing:
            return value
        fallback = _special(instance, "__missing__")
        if fallback is None:
            raise KeyError
        return fallback(key)

    def __setitem__(self, key, value):
        _put(self, key, value)

    def __delitem__(self, key):
        self.pop(key)

    def __iter__(self):
        return _of_size(self, _length(self))

    def __reversed__(self):
        return _last_first(self, _keys(self))

    def __contains__(self, key):
        return key in self

    def __eq__(self, other):
        other = _plain(other)
        if not _is_exactly(other, dict):
            return NotImplemented
        return _length(self) == _length(other) and all(
            key in other and _same(self[key], other[key]) for key in self
        )

    def __or__(self, other):
        return {**self, **other} if isinstance(other, dict) else NotImplemented

    def __ror__(self, other):
        return {**other, **self} if isinstance(other, dict) else NotImplemented

    def __ior__(instance, other):
        dict.update(instance, other)
        return instance

    def __repr__(self):
        return "{" + ", ".join([f"{key!r}: {self[key]!r}" for key in self]) + "}"

    def get(self, key, default=None, /):
        value = _get(self, key)
        return default if value is _missing else value

    def setdefault(self, key, default=None, /):
        value = _get(self, key)
        if value is not _missing:
            return value
        _put(self, key, default)
        return default

    def pop(self, key, default=_missing, /):
        value = _get(self, key)
        if value is not _missing:
            _put(self, key)
            return value
        if default is _missing:
            raise KeyError
        return default

    def popitem(self):
        if not self:
            raise KeyError
        key = _keys(self)[-1]
        return key, self.pop(key)

    def update(self, source=(), /, **keywords):
        if not _is_basic(source) and hasattr(source, "keys"):
            _merge(self, source)
        else:
            for key, value in source:
                _put(self, key, value)
        _merge(self, keywords)

    def keys(self):
        return _View(self, "keys")

    def values(self):
        return _View(self, "values")

    def items(self):
        return _View(self, "items")

    def copy(self):
        return {**self}

    def clear(self):
        _clear(self)

    @classmethod
    def fromkeys(cls, keys, value=None, /):
        made = cls()
        for key in keys:
            made[key] = value
        return made


class _mappingproxy:
    def __init__(self, mapping):
        self._mapping = mapping

    def __getitem__(self, key):
        return self._mapping[key]

    def __contains__(self, key):
        return key in self._mapping

    def __iter__(self):
        return iter(self._mapping)

    def __len__(self):
        return len(self._mapping)

    def __eq__(self, other):
        return self._mapping == other

    def get(self, key, default=None, /):
        return self._mapping.get(key, default)

    def keys(self):
        return self._mapping.keys()

    def values(self):
        return self._mapping.values()

    def items(self):
        return self._mapping.items()


def _is_set(value):
    return not _is_basic(value) and isinstance(value, _AnySet)


def _like(model, members):
    return _new_set(members) if _is_exactly(_plain(model), set) else _new_frozenset(members)


def _members(value):
    if _is_exactly(value, _Letters):
        return value._text
    return _unordered(_plain(value) if _is_set(value) else value)


class _AnySet:
    __slots__ = ()
    _lacks_ = "__class_getitem__ __lt__ __gt__"

    def __len__(self):
        return _length(_plain(self))

    def __iter__(self):
        return _of_size(_plain(self), _length(_plain(self)))

    def __contains__(self, value):
        return value in _plain(self)

    def __eq__(self, other):
        return self.issubset(other) and self.issuperset(other) if _is_set(other) else NotImplemented

    def __le__(self, other):
        return self.issubset(other) if _is_set(other) else NotImplemented

    def __ge__(self, other):
        return self.issuperset(other) if _is_set(other) else NotImplemented

    def __or__(self, other):
        return self.union(other) if _is_set(other) else NotImplemented

    def __and__(self, other):
        return self.intersection(other) if _is_set(other) else NotImplemented

    def __sub__(self, other):
        return self.difference(other) if _is_set(other) else NotImplemented

    def __xor__(self, other):
        return self.symmetric_difference(other) if _is_set(other) else NotImplemented

    def __ror__(self, other):
        return _AnySet.union(other, self) if _is_set(other) else NotImplemented

    def __rand__(self, other):
        return _AnySet.intersection(other, self) if _is_set(other) else NotImplemented

    def __rsub__(self, other):
        return _AnySet.difference(other, self) if _is_set(other) else NotImplemented

    def __rxor__(self, other):
        return _AnySet.symmetric_difference(other, self) if _is_set(other) else NotImplemented

    def copy(self):
        return _like(self, _plain(self))

    def union(self, *others):
        return _like(self, [member for one in (self, *others) for member in _members(one)])

    def intersection(self, other, /):
        return _filtered(other, self, True) if _is_exactly(other, _Letters) else _filtered(self, other, True)

    def difference(self, other, /):
        return _filtered(self, other, False)

    def symmetric_difference(self, other, /):
        other = _new_set(other)
        return self.difference(other).union(other.difference(self))

    def issubset(self, other, /):
        other = _as_set(other)
        return all(member in other for member in _members(self))

    def issuperset(self, other, /):
        return all(member in _as_set(self) for member in _members(other))

    def isdisjoint(self, other, /):
        return not any(member in _plain(self) for member in _members(other))


def _as_set(values):
    return _plain(values) if _is_set(values) else set(values)


def _filtered(own, other, wanted):
    other = _as_set(other)
    if _is_exactly(own, _Letters):
        return set(
            "".join([letter for letter in own._text if (letter in other if wanted else letter not in other)])
        )
    return _like(own, [member for member in _members(own) if (member in other) == wanted])


class set(_AnySet):
    __slots__ = ()
    _lacks_ = "__ixor__ intersection_update symmetric_difference_update"

    def __new__(cls, values=(), /, *args, **keywords):
        if cls is set and _is_exactly(values, str) and not _is_constant(values):
            return _new_instance(_Letters)
        return _wrapped(cls, set, _new_set(()))

    def __init__(self, values=(), /):
        _clear(self)
        self.update(values)

    def __ior__(instance, other):
        if not _is_set(other):
            return NotImplemented
        set.update(instance, other)
        return instance

    def __isub__(instance, other):
        if not _is_set(other):
            return NotImplemented
        set.difference_update(instance, other)
        return instance

    def __iand__(instance, other):
        return set.__isub__(instance, _plain(instance) - other)

    def add(self, member, /):
        _put(self, member, True)

    def update(self, *others):
        for other in others:
            for member in _unordered(other):
                _put(self, member, True)

    def difference_update(self, other, /):
        for member in _content(_members(other)):
            _put(self, member)

    def discard(self, member, /):
        _put(self, member)

    def remove(self, member, /):
        if member not in self:
            raise KeyError
        _put(self, member)

    def pop(self):
        for member in _content(self):
            _put(self, member)
            return member
        raise KeyError

    def clear(self):
        _clear(self)


class _Letters(set):
    """The set of the letters of a string that is no constant. It can be asked about, but not changed."""

    def __init__(self, text, /):
        self._text = text

    def __bool__(self):
        return self._text != ""

    def __len__(self):
        _refuse("the size of a set of the input's letters")

    def __iter__(self):
        return (letter for letter in _shuffled(self._text))

    def __contains__(self, value):
        if _is_unknown(value):
            return _with_unknown(value)
        return _is_text(value) and _length(value) == 1 and value in self._text


class frozenset(_AnySet):
    __slots__ = ()
    _lacks_ = ""

    def __new__(cls, values=(), /):
        return _wrapped(cls, frozenset, _new_frozenset(values))
