"""The objects of this interpreter, as `crates/python/src/interpreter.rs` asks for them.

Objects are read through the slots of the built-in types, so that none of their own code runs.
"""

from __future__ import annotations

import collections
import contextlib
import dataclasses
import functools
import importlib
import re
import sys
import sysconfig
import types
import urllib.parse
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from . import alphabet, sources

_CONSTANTS = (types.NoneType, bool, int, float, str, bytes)
_CONTAINERS: dict[type, str] = {list: "list", dict: "dict", set: "set", frozenset: "frozenset"}
_NATIVE_FUNCTIONS = (types.BuiltinFunctionType, types.MethodWrapperType)
_NATIVE_METHODS = (types.MethodDescriptorType, types.WrapperDescriptorType)
_STATEFUL = (re.Match, types.GeneratorType, types.CoroutineType, super)
_CACHE = type(functools.cache(len))
_TUPLE_FIELD = type(vars(collections.namedtuple("_", "field"))["field"])
_PUBLIC_MODULES = {"posix": "os", "nt": "os", "_sre": "re", "_warnings": "warnings"}
_LIBRARY = sysconfig.get_path("stdlib")

Members = list[tuple[Any, Any]]


@dataclass(frozen=True, eq=False)
class _Namespace:
    """A module, known by its variables."""

    variables: dict[str, Any]


@dataclass(frozen=True, eq=False)
class _Made:
    """What a model of the standard library gives for these arguments."""

    module: str
    name: str
    arguments: tuple[Any, ...]


@dataclass(frozen=True, eq=False)
class _Opaque:
    reason: str


@dataclass(frozen=True, eq=False)
class _Wrapped:
    """The built-in container inside an instance of a subclass."""

    kind: type
    instance: Any


def _variables(value: Any) -> Any:
    """`vars`, for the `__dict__` that Python itself gives an object."""
    for owner in _order(type(value)):
        slot = _class_variables(owner).get("__dict__")
        if type(slot) in (types.GetSetDescriptorType, types.MemberDescriptorType):
            return slot.__get__(value)
    return {}


def _order(cls: type) -> Any:
    return vars(type)["__mro__"].__get__(cls)


def _class_variables(cls: type) -> Any:
    return vars(type)["__dict__"].__get__(cls)


def _is_standard(module: Any) -> bool:
    if type(module) is not str or module.partition(".")[0] not in sys.stdlib_module_names:
        return False
    file = getattr(sys.modules.get(module), "__file__", None)
    return file is None or (file.startswith(_LIBRARY) and "site-packages" not in file)


def _origin(value: Any) -> tuple[Any, str] | None:
    kind = type(value)
    if kind is _CACHE:
        return _origin(value.__wrapped__)
    if kind is types.FunctionType:
        return value.__globals__.get("__name__"), value.__code__.co_qualname
    if kind is types.BuiltinFunctionType and isinstance(value.__self__, types.ModuleType | types.NoneType):
        return value.__module__ or "builtins", value.__qualname__
    if kind in _NATIVE_METHODS:
        return value.__objclass__.__module__, value.__qualname__
    if issubclass(kind, type):
        return vars(type)["__module__"].__get__(value), vars(type)["__qualname__"].__get__(value)
    return None


def _generated(cls: Any, name: str, value: Any) -> Any:
    """Named tuples and data classes have methods without a source."""
    own = _class_variables(cls)
    if type(value) is _TUPLE_FIELD:
        return _Made("collections", "_Field", value.__reduce__()[1][:1])
    function = value.__func__ if type(value) is staticmethod else value
    if type(function) is not types.FunctionType or function.__code__.co_filename != "<string>":
        return value
    if name == "__new__" and "_fields" in own:
        return _Made("collections", "_constructor", (own["_fields"], function.__defaults__ or ()))
    if name == "__init__" and "__dataclass_fields__" in own:
        fields = dataclasses.fields(cls)
        if set(function.__code__.co_varnames[1:]) == {it.name for it in fields if it.init}:
            has_post_init = "__post_init__" in function.__code__.co_names
            arguments = (tuple(map(_field, fields)), own["__dataclass_params__"].frozen, has_post_init)
            return _Made("dataclasses", "_initialiser", arguments)
    return value


def _field(field: dataclasses.Field[Any]) -> tuple[Any, ...]:
    default = () if field.default is dataclasses.MISSING else (field.default,)
    factory = None if field.default_factory is dataclasses.MISSING else field.default_factory
    return field.name, default, factory, "never" if not field.init else "name" if field.kw_only else "either"


def _attributes(value: Any) -> Iterator[tuple[Any, Any]]:
    """Of two with one name, the first counts."""
    if type(value) is functools.partial:
        yield "keywords", _Made("builtins", "dict", (tuple(value.keywords.items()),))
    for owner in _order(type(value)):
        for name, slot in _class_variables(owner).items():
            if type(slot) is types.MemberDescriptorType and name != "__dict__":
                with contextlib.suppress(AttributeError):
                    yield name, slot.__get__(value)
    yield from dict.items(_variables(value))
    if type(value) is types.MappingProxyType:
        yield "_mapping", value | {}
    for kind in (str, bytes, int, float):
        if issubclass(type(value), kind):
            yield "<value>", kind.__getnewargs__(value)[0]
    if issubclass(type(value), tuple):
        yield "<value>", tuple(tuple.__iter__(value))
    yield from (("<value>", _Wrapped(kind, value)) for kind in _CONTAINERS if issubclass(type(value), kind))
    yield "<class>", type(value)


def _entries(kind: Any, container: Any) -> Members:
    if kind is list:
        return [("<content>", tuple(list.__iter__(container)))]
    if kind is not dict:
        return [(member, True) for member in kind.__iter__(container)]
    is_ordered = issubclass(type(container), collections.OrderedDict)
    return list(collections.OrderedDict.items(container) if is_ordered else dict.items(container))


def _function_members(function: types.FunctionType) -> Members:
    code = function.__code__
    names = code.co_varnames[: code.co_argcount]
    defaults = (
        *zip(names[::-1], (function.__defaults__ or ())[::-1], strict=False),
        *(function.__kwdefaults__ or {}).items(),
    )
    named = [
        (name, getattr(function, name)) for name in ("__name__", "__qualname__", "__module__", "__doc__")
    ]
    return [("<defaults>", defaults), *named, *vars(function).items()]


class Objects:
    """Gives each object a handle, and keeps it alive."""

    letters = staticmethod(alphabet.letters)
    case_mapping = staticmethod(alphabet.case_mapping)

    def __init__(self) -> None:
        self._objects: list[Any] = []
        self._handles: dict[int, int] = {}
        self._texts: dict[str, str] = {}
        self._namespaces: dict[int, _Namespace] = {}

    def handle(self, value: Any) -> int:
        if id(value) not in self._handles:
            self._handles[id(value)] = len(self._objects)
            self._objects.append(value)
        return self._handles[id(value)]

    def _namespace(self, variables: dict[str, Any]) -> _Namespace:
        return self._namespaces.setdefault(id(variables), _Namespace(variables))

    def _live(self, value: Any) -> Any:
        kind = type(value)
        if any(kind is constant for constant in _CONSTANTS):
            return value
        if kind is tuple:
            return tuple(map(self._live, value))
        if kind is re.RegexFlag:
            value = _Made("re", "_flag", (int(value),))
        if value is NotImplemented or value is Ellipsis:
            value = _Made("builtins", "_helper_named", (repr(value),))
        return [self.handle(self._namespace(vars(value)) if kind is types.ModuleType else value)]

    def origin(self, handle: int) -> tuple[str, str] | None:
        module, name = _origin(self._objects[handle]) or ("", "")
        if not _is_standard(module):
            return None
        if module == "urllib.parse" and not hasattr(urllib.parse, "_WHATWG_C0_CONTROL_OR_SPACE"):
            return None
        if (module, name) == ("posix", "_path_normpath"):
            return "posixpath", "normpath"
        return _PUBLIC_MODULES.get(module, module.lstrip("_")), name

    def describe(self, handle: int) -> tuple[Any, ...]:
        value = self._objects[handle]
        kind = type(value)
        if kind is _Namespace:
            file = value.variables.get("__file__")
            is_own = (
                type(file) is str
                and file.endswith(".py")
                and not _is_standard(value.variables.get("__name__"))
            )
            return "module", file if is_own else None
        if kind is types.FunctionType:
            return self._function(value)
        if kind is _Made:
            return "made", value.module, value.name, self._live(value.arguments)
        if kind is re.Pattern:
            is_bytes = isinstance(value.pattern, bytes)
            return (
                "pattern",
                value.pattern.decode("latin-1") if is_bytes else value.pattern,
                value.flags,
                is_bytes,
            )
        if issubclass(kind, _NATIVE_FUNCTIONS) and not isinstance(
            value.__self__, types.ModuleType | types.NoneType
        ):
            return "made", "builtins", "_native_method", self._live((value.__self__, value.__name__))
        if issubclass(kind, _NATIVE_FUNCTIONS + _NATIVE_METHODS):
            return "opaque", f"`{value.__qualname__}`, which is not written in Python, is not supported"
        if kind is _Opaque:
            return "opaque", value.reason
        if kind in _STATEFUL or kind in (types.GetSetDescriptorType, types.MemberDescriptorType):
            return (
                "opaque",
                f"an object of the type `{kind.__name__}` that outlives the call is not supported",
            )
        if issubclass(kind, type):
            return ("class",)
        names: dict[type, str] = {types.MethodType: "method", types.CellType: "cell", **_CONTAINERS}
        name = names.get(value.kind if kind is _Wrapped else kind)
        return (name,) if name else ("instance", self._live(kind))

    def _function(self, function: types.FunctionType) -> tuple[Any, ...]:
        code = function.__code__
        filename = sources.filename_of(code, function.__globals__)
        if filename not in self._texts:
            self._texts[filename] = sources.text_of(filename, function.__globals__)
        try:
            offset = sources.offset_of(code, self._texts[filename])
        except sources.Unreadable as error:
            return "opaque", f"{error} is not supported"
        cells = list(zip(code.co_freevars, map(self._live, function.__closure__ or ()), strict=True))
        return "function", filename, offset, self._live(self._namespace(function.__globals__)), cells

    def members(self, handle: int, name: str | None) -> Members:
        return [
            (self._live(key), self._live(value)) for key, value in self._members(self._objects[handle], name)
        ]

    def _members(self, value: Any, name: str | None) -> Members:
        kind = type(value)
        if kind is _Namespace:
            return [(name, value.variables[name])] if name in value.variables else []
        if issubclass(kind, type):
            if name is None:
                own_name = vars(type)["__name__"].__get__(value)
                return [("<class>", kind), ("<name>", own_name), ("<ancestors>", _order(value)[1:])]
            own = _class_variables(value)
            # The value of a slot counts as an attribute of the instance.
            is_there = name in own and type(own[name]) is not types.MemberDescriptorType
            is_there &= name != "__dict__" or type(own.get(name)) is not types.GetSetDescriptorType
            return [(name, _generated(value, name, own[name]))] if is_there else []
        if kind is types.FunctionType:
            return _function_members(value)
        if kind is types.CellType:
            with contextlib.suppress(ValueError):
                return [("<value>", value.cell_contents)]
            return []
        if kind is _Wrapped:
            return _entries(value.kind, value.instance)
        return _entries(kind, value) if kind in _CONTAINERS else list(_attributes(value))

    def source(self, filename: str) -> str:
        return self._texts.get(filename) or sources.text_of(filename)

    def module(self, name: str) -> Any:
        """Imports it if need be, as the function would."""
        try:
            return self._live(sys.modules.get(name) or importlib.import_module(name))
        except ModuleNotFoundError:
            return None
        except Exception:
            return self._live(_Opaque(f"the module `{name}` cannot be imported"))
