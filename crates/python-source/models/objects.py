"""Classes, functions and descriptors."""


class object:
    __slots__ = ()
    _lacks_ = """__dir__ __doc__ __getstate__ __reduce__ __reduce_ex__ __sizeof__ __subclasshook__
        __weakref__ __lt__ __le__ __gt__ __ge__"""

    def __new__(cls, /, *args, **keywords):
        if _own(cls, "__abstractmethods__") is not _missing and cls.__abstractmethods__:
            raise TypeError
        if (args or keywords) and cls.__init__ is object.__init__:
            raise TypeError
        return _new_instance(cls)

    def __init__(self, /, *args, **keywords):
        if (args or keywords) and _type_of(self).__init__ is not object.__init__:
            raise TypeError

    def __init_subclass__(cls, **keywords):
        if keywords:
            raise TypeError

    @property
    def __class__(self):
        return _real_type(self)

    @property
    def __dict__(self):
        if _is_class(self) or _is_model(_type_of(self)) or _has_own(_type_of(self), "__slots__"):
            return _with_unknown(_unsupported("the `__dict__` of this object"), self)
        return _Attributes(self)

    def __getattribute__(self, name):
        return _get_plainly(self, name)

    def __setattr__(self, name, value):
        _set_plainly(self, name, value)

    def __delattr__(self, name):
        _set_plainly(self, name)

    def __eq__(self, other):
        if _is_basic(_plain(self)):
            return _comparison("eq", _plain(self), other)
        return True if self is other else NotImplemented

    def __ne__(self, other):
        equal = object.__eq__(self, other) if _is_basic(_plain(self)) else self.__eq__(other)
        return equal if equal is NotImplemented else not equal

    def __hash__(self):
        return _some_integer("a hash")

    def __repr__(self):
        return _unsupported_text("the `repr` of this object")

    def __str__(self):
        return repr(self)

    def __format__(self, spec):
        if spec:
            raise TypeError
        return str(self)


# Each of these classes stands for several real ones, or for one with another name.
_STAND_INS = """generator Iterator View AnySet Letters Field Declared Attributes Alias Union Computed Address
    NamedTuple NamedTupleMeta""".split()


def _is_some_iterator(cls):
    return _is_model(cls) and _name_of(cls) in ("generator", "Iterator", "View")


def _real_type(value):
    cls = _type_of(value)
    return _unsupported("the type of an iterator or a view") if _is_some_iterator(cls) else cls


class type:
    _lacks_ = """__base__ __bases__ __basicsize__ __dictoffset__ __flags__ __itemsize__ __prepare__ __qualname__
        __subclasses__ __text_signature__ __weakrefoffset__ __annotations__ mro"""

    def __call__(cls, /, *args, **keywords):
        if _inherits(cls, type):
            is_question = cls is type and _length(args) == 1
            return _real_type(args[0]) if is_question else _refuse("a call of a metaclass")
        made = cls.__new__(cls, *args, **keywords)
        if _is_unknown(made):
            return _with_unknown(made, cls, args, keywords)
        if not _is_basic(made) and _inherits(_type_of(made), cls):
            if _special(made, "__init__")(*args, **keywords) is not None:
                raise TypeError
        return made

    @property
    def __name__(cls):
        if _is_model(cls) and _name_of(cls) in _STAND_INS:
            return _unsupported_text("the name of this class")
        return _name_of(cls)

    @property
    def __mro__(cls):
        return _order(cls)

    def __instancecheck__(cls, value):
        if _inherits(_type_of(value), cls):
            return True
        if _is_basic(value) or _is_some_iterator(_type_of(value)):
            return False
        return _inherits(value.__class__, cls)

    def __subclasscheck__(cls, other):
        if not _is_class(other) and not _is_unknown(other):
            raise TypeError
        return _inherits(other, cls)

    def __or__(cls, other):
        return _Union((cls, other))

    def __ror__(cls, other):
        return _Union((other, cls))

    def _finish_(cls):
        return cls


class _Attributes:
    """The `__dict__` of an instance."""

    _lacks_ = "__or__ __ior__ __reversed__ clear copy fromkeys items keys pop popitem setdefault values"

    def __init__(self, owner):
        self._owner = owner

    def __getitem__(self, name):
        return _own(self._owner, name) if name in self else _fail("KeyError")

    def __setitem__(self, name, value):
        _set_own(self._owner, name, value)

    def __contains__(self, name):
        return (
            _maybe("an attribute of an unknown object")
            if _is_unknown(self._owner)
            else _has_own(self._owner, name)
        )

    def get(self, name, default=None, /):
        return self[name] if name in self else default

    def update(self, source=(), /, **keywords):
        for name, value in dict(source, **keywords).items():
            self[name] = value

    def _refused(self, *args):
        _refuse("this use of `__dict__`")

    def __len__(self):
        self._refused()

    def __iter__(self):
        self._refused()

    def __eq__(self, other):
        self._refused()

    def __delitem__(self, name):
        self._refused()


class _Alias:
    """A type as annotations write it."""

    def __getitem__(self, key):
        return self

    def __or__(self, other):
        return self

    def __ror__(self, other):
        return self

    def __call__(self, /, *args, **keywords):
        return _with_unknown(_unsupported("a call of this part of `typing`"), args, keywords)

    def __instancecheck__(self, value):
        return _unsupported("`isinstance` with this part of `typing`")


class _Union:
    def __init__(self, members):
        self._members = members

    def __or__(self, other):
        return _Union((self, other))

    def __instancecheck__(self, value):
        return any(value is None if one is None else isinstance(value, one) for one in self._members)


def _start_class(name, module, /, *bases, metaclass=type, **keywords):
    """Gives the class, and what stands in the way of following it."""
    doubt = None
    for base in (*bases, metaclass):
        if not _is_class(base) or _is_unknown(base):
            doubt = (base if _is_unknown(base) else _unsupported("this base of a class"), bases, keywords)
    if doubt is None:
        for base in bases:
            if _inherits(_type_of(base), metaclass):
                metaclass = _type_of(base)
        for one in _order(metaclass):
            if not _is_model(one) and any(
                _has_own(one, hook) for hook in ("__new__", "__init__", "__prepare__", "mro")
            ):
                doubt = (_unsupported("a metaclass that changes how classes are made"), bases, metaclass)
    cls = (
        _new_class(metaclass, name, bases or (object,))
        if doubt is None
        else _new_class(type, name, (object,))
    )
    _set_own(cls, "__module__", module)
    return cls, doubt, keywords


def _annotate(cls, name, text):
    if not _has_own(cls, "_annotated_"):
        _set_own(cls, "_annotated_", ())
        _set_own(cls, "__annotations__", _unsupported("`__annotations__`"))
    _set_own(cls, "_annotated_", _own(cls, "_annotated_") + ((name, text),))


def _finish_class(started):
    cls, doubt, keywords = started
    if doubt is not None:
        return _with_unknown(doubt[0], doubt, cls)
    for name in _own_names(cls):
        value = _own(cls, name)
        if not _is_basic(value) and not _is_unknown(value) and _override(value, "__set_name__") is not None:
            value.__set_name__(cls, name)
    _inherited(cls, cls, "__init_subclass__")(**keywords)
    return _special(cls, "_finish_")()


class super:
    def __init__(self, after, instance):
        _set_own(self, "_after", after)
        _set_own(self, "_instance", instance)

    def __getattribute__(self, name):
        return _inherited(_own(self, "_after"), _own(self, "_instance"), name)


class _Computed:
    """An attribute that an object can have a value of its own for."""

    def __init__(self, compute):
        self._compute = compute

    def __get__(self, instance, owner=None):
        return self._compute(instance)


class _function:
    _lacks_ = """__annotations__ __builtins__ __call__ __closure__ __code__ __defaults__ __globals__
        __kwdefaults__ __new__"""
    __name__ = _Computed(lambda function: _name_of(function))
    __qualname__ = _Computed(lambda function: _unsupported_text("the qualified name of a function"))
    __module__ = _Computed(lambda function: _unsupported_text("the module of a function"))
    __doc__ = _Computed(lambda function: _unsupported("a docstring"))

    def __get__(self, instance, owner=None):
        return self if instance is None else _bound(self, instance)


class _builtin_function_or_method:
    _lacks_ = "__call__ __module__ __qualname__ __self__ __text_signature__"

    @property
    def __name__(self):
        return _name_of(self)


class _method:
    def __new__(cls, function, instance):
        return _bound(function, instance)

    def __init__(self, function, instance):
        pass

    def __eq__(self, other):
        _refuse("a comparison of methods")


class _module:
    _lacks_ = "__new__ __init__"


class _generator:
    _lacks_ = "__name__ __qualname__ __await__ close send throw gi_code gi_frame gi_running gi_yieldfrom"

    def __iter__(self):
        return self

    def __next__(self):
        for value in self:
            return value
        raise StopIteration


class _NoneType:
    _lacks_ = "__bool__ __new__"

    def __repr__(self):
        return "None"


class _NotImplementedType:
    _lacks_ = ""


class _ellipsis:
    _lacks_ = ""


NotImplemented = _new_instance(_NotImplementedType)
Ellipsis = _new_instance(_ellipsis)


class staticmethod:
    def __init__(self, function):
        self.__func__ = function

    def __get__(self, instance, owner=None):
        return self.__func__

    def __call__(self, /, *args, **keywords):
        return self.__func__(*args, **keywords)


class classmethod:
    def __init__(self, function):
        self.__func__ = function

    def __get__(self, instance, owner):
        if not _is_exactly(self.__func__, _function) and _special(self.__func__, "__get__") is not None:
            _refuse("a class method that is no function")
        return _bound(self.__func__, owner)


class property:
    def __init__(self, fget=None, fset=None, fdel=None, doc=None):
        self.fget, self.fset, self.fdel = fget, fset, fdel

    def __get__(self, instance, owner=None):
        if instance is None:
            return self
        if self.fget is None:
            raise AttributeError
        return self.fget(instance)

    def __set__(self, instance, value):
        if self.fset is None:
            raise AttributeError
        self.fset(instance, value)

    def setter(self, function):
        return _type_of(self)(self.fget, function, self.fdel)

    def deleter(self, function):
        return _type_of(self)(self.fget, self.fset, function)


def _helper_named(name):
    return _helper(name)


def _native_method(owner, name):
    """A live method that is written in C, which a subclass's own method of that name does not hide."""
    if _is_class(owner) or _is_unknown(owner):
        return _attribute(owner, name)
    for base in _order(_type_of(owner)):
        if _is_model(base) and _is_exactly(_own(base, name), _function):
            return _bound(_own(base, name), owner)
    return _bound(_unsupported(f"the method `{name}`, which is not written in Python,"), owner)
