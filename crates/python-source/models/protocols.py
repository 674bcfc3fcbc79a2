"""What statements and operators do with objects. Lowered code and the primitives call these."""

_REFLECTED = {"eq": "eq", "ne": "ne", "lt": "gt", "gt": "lt", "le": "ge", "ge": "le"}


def _is_wrapper(value):
    return not _is_basic(value) and _is_basic(_plain(value))


def _truth(value):
    method = _override(value, "__bool__")
    if method is not None:
        result = method()
        if not _is_exactly(result, bool) and not _is_unknown(result):
            raise TypeError
        return result
    if _is_exactly(value, dict) or _is_exactly(value, set) or _is_exactly(value, frozenset):
        return _length(value) != 0
    if _override(value, "__len__") is not None:
        return _length(value) != 0
    return _plain(value) if _is_wrapper(value) else True


def _length_of(value):
    method = _override(value, "__len__")
    if method is not None:
        length = _integer(method())
        if length < 0:
            raise ValueError
        return length
    if _is_wrapper(value):
        return _length(_plain(value))
    raise TypeError


def _attempts(left, name, right, reflected):
    """The methods that an operator tries, each with its argument."""
    first, second = (_override(left, name), right), (_override(right, reflected), left)
    if _type_of(left) is not _type_of(right) and _inherits(_type_of(right), _type_of(left)):
        return second, first
    return first, second


def _operate(name, left, right):
    attempts = _attempts(left, f"__{name}__", right, f"__r{name}__")
    if _type_of(left) is _type_of(right):
        attempts = attempts[:1]
    elif _is_wrapper(left) and attempts[0][0] is None and name not in ("add", "mul"):
        attempts = ()
    for method, other in attempts:
        if method is not None:
            result = method(other)
            if result is not NotImplemented:
                return result
    if name == "mod" and _is_text(left):
        return _percent(_plain(left), right)
    if _is_basic(_plain(left)) and _is_basic(_plain(right)):
        return _binary(name, _plain(left), _plain(right))
    if _is_wrapper(left):
        _refuse("this operator on an instance of a subclass")
    _misuse(left, right)


def _operate_in_place(name, left, right):
    method = _override(left, f"__i{name}__")
    result = NotImplemented if method is None else method(right)
    return _operate(name, left, right) if result is NotImplemented else result


def _operate_on(name, value):
    method = _override(value, f"__{name}__")
    if method is not None:
        return method()
    if _is_wrapper(value):
        return _unary(name, _plain(value))
    if _is_exactly(value, float):
        _refuse("this arithmetic on fractions")
    _misuse(value)


def _comparison(name, value, other):
    method = _override(value, f"__{name}__")
    if method is not None:
        return method(other)
    if _is_basic(_plain(value)):
        mine, theirs = _plain(value), _plain(other)
        if _is_basic(theirs) and (
            _type_of(mine) is _type_of(theirs) or _is_number(mine) and _is_number(theirs)
        ):
            return _compare(name, mine, theirs)
    elif name == "ne":
        equal = _comparison("eq", value, other)
        return equal if equal is NotImplemented else not equal
    return NotImplemented


def _is_number(value):
    return _is_exactly(value, int) or _is_exactly(value, bool) or _is_exactly(value, float)


def _compare_objects(name, left, right):
    attempts = (name, left, right), (_REFLECTED[name], right, left)
    if _type_of(left) is not _type_of(right) and _inherits(_type_of(right), _type_of(left)):
        attempts = attempts[1], attempts[0]
    for attempt in attempts:
        result = _comparison(*attempt)
        if result is not NotImplemented:
            return result
    if name == "eq" or name == "ne":
        return (left is right) == (name == "eq")
    raise TypeError


def _order_tuples(name, left, right):
    for one, other in zip(left, right):
        if not _same(one, other):
            return _compare(name, one, other)
    return _compare(name, _length(left), _length(right))


def _contains(container, item):
    method = _override(container, "__contains__")
    if method is not None and not _is_exactly(container, list):
        return bool(method(item))
    if _is_wrapper(container):
        return item in _plain(container)
    if _is_exactly(container, bytes):
        return (chr(item) if _is_number(item) else _of_bytes(item)) in _of_bytes(container)
    for value in container:
        if _same(value, item):
            return True
    return False


def _subscript(value, key):
    method = _override(value, "__getitem__")
    if method is not None:
        return method(key)
    if _is_class(value):
        return _Alias() if _is_model(value) else value.__class_getitem__(key)
    if _is_wrapper(value):
        return _plain(value)[key]
    return _indexed(value, key)


def _indexed(value, key):
    """An item of a built-in sequence, for any key."""
    if not _is_basic(value) and not _is_exactly(value, list) or _is_number(value) or value is None:
        raise TypeError
    if _is_unknown(key):
        return _with_unknown(key, value)
    if _is_exactly(key, slice):
        return _slice(value, key.start, key.stop, key.step)
    if _is_text(key):
        _misuse(value, key)
    return value[_integer(key)]


def _sliced(value, start, stop, step):
    if not _is_exactly(value, list) and not _is_basic(value):
        return value[slice(start, stop, step)]
    if step is None:
        raise TypeError
    if _small(step) == 1:
        return value[start:stop]
    if _is_exactly(value, list):
        return _new_list(_content(value)[start:stop:step])
    if _is_exactly(value, bytes):
        return _as_bytes(_of_bytes(value)[start:stop:step])
    if _is_exactly(value, str) and not _is_constant(value):
        return _some_text("a slice with a step", ".*", value) if _small(step) else ""[::step]
    if _is_exactly(value, tuple) and not _is_listed(value):
        return _shuffled(value)
    picked = [value[index] for index in range(*slice(start, stop, step).indices(_length(value)))]
    return "".join(picked) if _is_exactly(value, str) else _content(picked)


def _set_item(container, key, value):
    method = _override(container, "__setitem__")
    if method is None:
        _misuse(container)
    method(key, value)


def _delete_item(container, key):
    method = _override(container, "__delitem__")
    if method is None:
        _misuse(container)
    method(key)


def _values_of(source):
    method = _override(source, "__iter__")
    if method is not None:
        iterator = method()
        return iterator if _is_exactly(iterator, _generator) or _is_unknown(iterator) else _stepped(iterator)
    if _is_wrapper(source):
        return _plain(source)
    if _override(source, "__getitem__") is not None:
        _refuse("iteration through `__getitem__`")
    raise TypeError


def _stepped(iterator):
    while True:
        try:
            value = next(iterator)
        except StopIteration:
            return
        yield value


def _unpack(source, count, star):
    if not _is_basic(source) and not _is_exactly(source, list) and not _is_wrapper(source) and star is None:
        # Python takes only one value more than it needs.
        taken = []
        for value in source:
            if _length(taken) == count:
                raise ValueError
            _push(taken, value)
        source = taken
    values = _content(source)
    if star is None:
        if _length(values) != count:
            raise ValueError
        return values if _is_listed(values) else _first(values, count)
    after = count - star - 1
    if _length(values) < count - 1:
        raise ValueError
    if after == 0:
        return _first(values, star) + (_new_list(values[star:]),)
    return _first(values, star) + (_new_list(values[star:-after]),) + _first(values[-after:], after)


def _first(values, count):
    return () if count == 0 else _first(values, count - 1) + (values[count - 1],)


def _is_sequence_of(value, count, star):
    if not isinstance(value, (list, tuple)):
        return False if _is_basic(value) else _refuse("a sequence pattern on this object")
    return len(value) == count if star is None else len(value) >= count - 1


def _merge(target, mapping):
    if not _is_exactly(mapping, dict) and not hasattr(mapping, "keys"):
        _misuse(mapping)
    if not _is_exactly(mapping, dict) and _is_exactly(_plain(mapping), dict):
        if (
            _type_of(mapping).__iter__ is dict.__iter__
            and _type_of(mapping).__getitem__ is not dict.__getitem__
        ):
            _refuse("a copy of a dictionary with a `__getitem__` of its own")
    for key in mapping.keys():
        _put(target, key, mapping[key])


def _raised(error, cause):
    if _is_class(error) and _inherits(error, BaseException):
        return error()
    if not _is_unknown(error) and not _inherits(_type_of(error), BaseException):
        raise TypeError
    return error


def _catches(error, classes):
    if not _is_exactly(classes, tuple):
        return _inherits(_type_of(error), classes)
    for one in classes:
        if _inherits(_type_of(error), one):
            return True
    return False


def _missing_attribute(hook, name, error):
    return hook(name) if _catches(error, AttributeError) else _throw(error)


def _check_slot(slots, name):
    for own in slots:
        if name in ((own,) if _is_text(own) else own) or "__dict__" in own:
            return
    _refuse("an attribute that is no slot")


def _enter(manager):
    enter, leave = _special(manager, "__enter__"), _special(manager, "__exit__")
    if enter is None or leave is None:
        raise TypeError
    return enter(), leave


def _leave(leave, error):
    return leave(_type_of(error), error, _unsupported("a traceback"))


def _import_name(module, name):
    if _is_unknown(module):
        return _attribute(module, name)
    try:
        return _attribute(module, name)
    except AttributeError:
        pass
    return _import(name, 1, module.__name__)


def _import_all(module, target):
    if _is_unknown(module):
        return _with_unknown(module, target)
    if _is_model(module):
        return _give_away(target)
    names = _own(module, "__all__")
    if names is _missing:
        names = [name for name in _own_names(module) if name[0] != "_"]
    for name in names:
        _set_own(target, name, _import_name(module, name))


def _observe(values):
    """For code that only writes the values out, which can run their methods."""
    for value in values:
        if _is_exactly(value, tuple) or _is_exactly(value, list):
            _observe(value)
        elif _is_exactly(value, dict):
            _observe(value.values())
        elif not _is_basic(_plain(value)) and (_is_unknown(value) or not _is_model(_type_of(value))):
            _with_unknown(_unsupported("writing out an object"), value)


def _receiver(owner, name):
    """The object whose method the command line names as `owner.name`."""
    if _is_class(owner):
        for base in _order(owner):
            if _own(base, name) is not _missing:
                return owner() if _is_exactly(_own(base, name), _function) else owner
    return owner


def _unwrapped(function, limit, bound=0, named=()):
    """The function that has the signature, how many of its parameters have values, and which by name."""
    if limit == 0 or _is_unknown(function) or _is_basic(function) or _is_class(function):
        return None
    if _is_exactly(function, _method):
        return _unwrapped(function.__func__, limit - 1, bound + 1, named)
    if _own(function, "__wrapped__") is not _missing and not _has_defaults(function):
        return _unwrapped(_own(function, "__wrapped__"), limit - 1, bound, named)
    if _is_exactly(function, _function) or _is_exactly(function, _builtin_function_or_method):
        return function, bound, named
    if _is_exactly(function, _import("functools", 0, None).partial):
        return _unwrapped(function.func, limit - 1, bound + len(function.args), (*named, *function.keywords))
    return _unwrapped(_special(function, "__call__"), limit - 1, bound, named)
