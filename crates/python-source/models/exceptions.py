"""The built-in exceptions. One that a primitive or a model raises has no known arguments."""


class BaseException:
    _arguments = None

    def __new__(cls, /, *args, **keywords):
        error = _new_instance(cls)
        _set_own(error, "_arguments", args)
        return error

    def __init__(self, /, *args, **keywords):
        if keywords:
            _refuse("a keyword of this exception")
        _set_own(self, "_arguments", args)

    @property
    def args(self):
        return _unsupported("the arguments of this exception") if self._arguments is None else self._arguments

    def __str__(self):
        args = self._arguments
        if args is None or _length(args) > 1 or isinstance(self, (KeyError, SyntaxError)):
            _observe(args or ())
            return _unsupported_text("the message of this exception")
        return str(args[0]) if args else ""

    def with_traceback(self, traceback):
        return self

    def add_note(self, note):
        pass


class OSError(Exception):
    def __init__(self, /, *args):
        if _length(args) > 1:
            _refuse("an `OSError` with a number")
        _set_own(self, "_arguments", args)


IOError = OSError
EnvironmentError = OSError


class Exception(BaseException): ...


class GeneratorExit(BaseException): ...


class KeyboardInterrupt(BaseException): ...


class SystemExit(BaseException): ...


class ArithmeticError(Exception): ...


class AssertionError(Exception): ...


class AttributeError(Exception): ...


class EOFError(Exception): ...


class ImportError(Exception): ...


class LookupError(Exception): ...


class MemoryError(Exception): ...


class NameError(Exception): ...


class RuntimeError(Exception): ...


class StopIteration(Exception): ...


class SyntaxError(Exception): ...


class TypeError(Exception): ...


class ValueError(Exception): ...


class Warning(Exception): ...


class OverflowError(ArithmeticError): ...


class ZeroDivisionError(ArithmeticError): ...


class ModuleNotFoundError(ImportError): ...


class IndexError(LookupError): ...


class KeyError(LookupError): ...


class UnboundLocalError(NameError): ...


class ConnectionError(OSError): ...


class FileExistsError(OSError): ...


class FileNotFoundError(OSError): ...


class IsADirectoryError(OSError): ...


class NotADirectoryError(OSError): ...


class PermissionError(OSError): ...


class TimeoutError(OSError): ...


class NotImplementedError(RuntimeError): ...


class RecursionError(RuntimeError): ...


class UnicodeError(ValueError): ...


class UnicodeDecodeError(UnicodeError): ...


class UnicodeEncodeError(UnicodeError): ...


class DeprecationWarning(Warning): ...


class FutureWarning(Warning): ...


class PendingDeprecationWarning(Warning): ...


class RuntimeWarning(Warning): ...


class UserWarning(Warning): ...
