"""The built-in functions."""

_lacks_ = """aiter anext bytearray compile complex copyright credits dir exit help id input license memoryview open
    quit round __debug__ __import__ __build_class__ __builtins__ __spec__ __loader__ __doc__ __path__ __annotations__
    BaseExceptionGroup ExceptionGroup BlockingIOError BrokenPipeError ChildProcessError ConnectionAbortedError
    ConnectionRefusedError ConnectionResetError InterruptedError ProcessLookupError IndentationError TabError
    UnicodeTranslateError FloatingPointError ReferenceError StopAsyncIteration SystemError BufferError
    BytesWarning EncodingWarning ImportWarning ResourceWarning SyntaxWarning UnicodeWarning"""


def len(value, /):
    return _length(value)


def isinstance(value, classes, /):
    if _is_exactly(classes, tuple):
        for one in classes:
            if isinstance(value, one):
                return True
        return False
    if _is_exactly(classes, type) and _is_basic(value):
        return _inherits(_type_of(value), classes)
    if _type_of(value) is classes:
        return True
    test = _special(classes, "__instancecheck__")
    return _refuse("`isinstance` with this class") if test is None else bool(test(value))


def issubclass(cls, classes, /):
    if _is_exactly(classes, tuple):
        return any(issubclass(cls, one) for one in classes)
    test = _special(classes, "__subclasscheck__")
    return _refuse("`issubclass` with this class") if test is None else bool(test(cls))


def getattr(value, name, default=_missing, /):
    if default is _missing:
        return _attribute(value, name)
    _type_of(value)
    try:
        return _attribute(value, name)
    except AttributeError:
        return default


def hasattr(value, name, /):
    _type_of(value)
    try:
        _attribute(value, name)
    except AttributeError:
        return False
    return True


def setattr(target, name, value, /):
    _set_attribute(target, name, value)


def delattr(target, name, /):
    _set_attribute(target, name)


def callable(value, /):
    for kind in (_function, _builtin_function_or_method, _method):
        if _is_exactly(value, kind):
            return True
    return _special(value, "__call__") is not None


def hash(value, /):
    _get({}, value)
    return _some_integer("a hash")


def print(*values, sep=None, end=None, file=None, flush=False):
    _observe(values)
    if file is not None:
        _with_unknown(_unsupported("printing to a file"), file)


def ord(letter, /):
    letter = _of_bytes(letter) if _is_exactly(letter, bytes) else _string(letter)
    if _length(letter) != 1:
        raise TypeError
    return _code(letter)


def chr(code, /):
    code = _integer(code)
    if code < 0 or code > 0x10FFFF:
        if -(1 << 31) <= code < 1 << 31:
            raise ValueError
        _throw(_unsupported("`chr` of a huge number"))
    return _letter_of(code)


def abs(number, /):
    if _is_unknown(number):
        return _with_unknown(number)
    if not _is_basic(number) or _is_exactly(number, float):
        _refuse("`abs` of this value")
    number = _integer(number)
    return -number if number < 0 else number


def divmod(left, right, /):
    if not _is_exactly(left, int) or not _is_exactly(right, int):
        return _with_unknown(left, right, _unsupported("`divmod` of these values"))
    return _integer(left) // _integer(right), _integer(left) % _integer(right)


def pow(base, exponent):
    return base**exponent


def hex(number, /):
    return format(_integer(number), "#x")


def oct(number, /):
    return format(_integer(number), "#o")


def bin(number, /):
    return format(_integer(number), "#b")


def any(values, /):
    for value in values:
        if value:
            return True
    return False


def all(values, /):
    for value in values:
        if not value:
            return False
    return True


def sum(values, /, start=0):
    if _is_text(start):
        raise TypeError
    for value in values:
        start = start + value
    return start


def _extreme(name, args, key, default):
    if not args or (_length(args) > 1 and default is not _missing):
        raise TypeError
    best = rank = _missing
    for value in args[0] if _length(args) == 1 else args:
        own = value if key is None else key(value)
        if best is _missing or _compare(name, own, rank):
            best, rank = value, own
    if best is _missing and default is _missing:
        raise ValueError
    return default if best is _missing else best


def min(*args, key=None, default=_missing):
    return _extreme("lt", args, key, default)


def max(*args, key=None, default=_missing):
    return _extreme("gt", args, key, default)


def sorted(values, /, *, key=None, reverse=False):
    values = _content(_unordered(values) if key is None else values)
    if not _is_listed(values):
        ranks = values if key is None else [key(value) for value in values]
        for rank in ranks:
            if (
                not _is_exactly(rank, str)
                and not _is_exactly(rank, int)
                or _type_of(rank) is not _type_of(ranks[0])
            ):
                _refuse("sorting these values")
        return _new_list(_shuffled(values))
    ranked = [(value if key is None else key(value), value) for value in values]
    result = ()
    for entry in ranked:
        low, high = 0, _length(result)
        while low < high:
            middle = (low + high) // 2
            if (result[middle][0] < entry[0]) if reverse else (entry[0] < result[middle][0]):
                high = middle
            else:
                low = middle + 1
        result = result[:low] + (entry,) + result[low:]
    return [entry[1] for entry in result]


def iter(source, /):
    if _is_basic(source):
        return _Iterator(_iterable(source))
    method = _override(source, "__iter__")
    return iter(_values_of(source)) if method is None else method()


def _sized_now(source):
    """For a later loop. The iterator of a dictionary or a set notes its size at once."""
    is_hashed = not _is_basic(source) and not _is_unknown(source) and isinstance(source, (dict, set, _View))
    return iter(source) if is_hashed else _iterable(source)


def _started(source):
    """A generator expression asks for the iterator at once."""
    if _is_unknown(source):
        return _with_unknown(source)
    if _is_basic(source) or _is_model(_type_of(source)):
        return _sized_now(source)
    if _override(source, "__iter__") is None:
        if _special(source, "__iter__") is None and _special(source, "__getitem__") is None:
            raise TypeError
        return source
    iterator = iter(source)
    if _is_unknown(iterator):
        return iterator
    if _is_basic(iterator) or _special(iterator, "__next__") is None:
        raise TypeError
    return iterator if _is_model(_type_of(iterator)) else _steps_of(iterator)


def _steps_of(iterator):
    while (value := next(iterator, _steps_of)) is not _steps_of:
        yield value


def next(iterator, default=_missing, /):
    step = _special(iterator, "__next__")
    if step is None:
        _misuse(iterator)
    if default is _missing:
        return step()
    try:
        return step()
    except StopIteration:
        return default


class _Iterator:
    _lacks_ = "__length_hint__"

    def __init__(self, values):
        self._values, self._index = values, 0

    def __iter__(self):
        return self

    def __next__(self):
        if self._index >= _length(self._values):
            self._values = ()
            raise StopIteration
        self._index += 1
        return self._values[self._index - 1]


def reversed(values, /):
    if _is_exactly(values, list):
        return _backwards(values, _length(values))
    method = _override(values, "__reversed__")
    if method is not None:
        return method()
    if not _is_basic(values):
        _refuse("`reversed` of this object")
    return (value for value in values[::-1])


def _backwards(values, index):
    if not _is_listed(_content(values)):
        yield from _shuffled(values)
        return
    while 0 < index <= _length(values):
        index -= 1
        yield values[index]


def enumerate(iterable, start=0):
    return _numbered(_sized_now(iterable), _integer(start))


def _numbered(values, index):
    for value in values:
        yield index, value
        index += 1


def map(function, values, /, *others):
    if others:
        return (function(*args) for args in zip(values, *others))
    return (function(value) for value in values)


def filter(function, values, /):
    if function is None:
        return (value for value in values if value)
    return (value for value in values if function(value))


def zip(first, /, *others):
    return _zipped(_sized_now(first), _content(iter(other) for other in others))


def _zipped(first, iterators):
    for value in first:
        row = (value,)
        for iterator in iterators:
            try:
                row += (next(iterator),)
            except StopIteration:
                return
        yield row


class range:
    _lacks_ = "count index"

    def __init__(self, start, stop=_missing, step=1, /):
        if stop is _missing:
            start, stop = 0, start
        self.start, self.stop, self.step = _integer(start), _integer(stop), _small(step)
        if self.step == 0:
            raise ValueError

    def __iter__(self):
        index, stop, step = self.start, self.stop, self.step
        while index < stop if step > 0 else index > stop:
            yield index
            index += step

    def __len__(self):
        distance = self.stop - self.start if self.step > 0 else self.start - self.stop
        return (distance - 1) // abs(self.step) + 1 if distance > 0 else 0

    def __contains__(self, number):
        if not _is_exactly(number, int):
            return any(number == value for value in self)
        if self.step > 0:
            return self.start <= number < self.stop and (number - self.start) % self.step == 0
        return self.stop < number <= self.start and (self.start - number) % -self.step == 0

    def __getitem__(self, index):
        return _content(self)[index] if not _is_exactly(index, slice) else _refuse("a slice of a range")

    def __reversed__(self):
        return iter(range(self.start + (len(self) - 1) * self.step, self.start - self.step, -self.step))

    def __eq__(self, other):
        return _content(self) == _content(other) if _is_exactly(other, range) else NotImplemented


class slice:
    def __init__(self, start, stop=_missing, step=None, /):
        self.start, self.stop, self.step = (None, start, step) if stop is _missing else (start, stop, step)

    def __eq__(self, other):
        _refuse("a comparison of slices")

    def indices(self, length):
        step = 1 if self.step is None else _integer(self.step)
        if step == 0:
            raise ValueError
        low, high = (0, length) if step > 0 else (-1, length - 1)

        def place(index, default):
            if index is None:
                return default
            return max(_integer(index) + length, low) if index < 0 else min(_integer(index), high)

        return place(self.start, low if step > 0 else high), place(self.stop, high if step > 0 else low), step


class int:
    __slots__ = ()
    _lacks_ = """__abs__ __add__ __and__ __bool__ __ceil__ __divmod__ __float__ __floor__ __floordiv__
        __getnewargs__ __invert__ __lshift__ __mod__ __mul__ __neg__ __or__ __pos__ __pow__ __radd__ __rand__
        __rdivmod__ __rfloordiv__ __rlshift__ __rmod__ __rmul__ __ror__ __round__ __rpow__ __rrshift__ __rshift__
        __rsub__ __rtruediv__ __rxor__ __sub__ __truediv__ __trunc__ __xor__ as_integer_ratio bit_count
        bit_length conjugate denominator from_bytes imag is_integer numerator real to_bytes"""

    def __new__(cls, value=0, /, base=_missing):
        if _is_exactly(value, bytes):
            value = _of_bytes(value) if value.isascii() else _fail("ValueError")
        if _is_text(value):
            number = _parse_integer(_string(value), 10 if base is _missing else _small(base))
        elif _is_unknown(value) or base is _missing and _is_basic(value) and not _is_exactly(value, float):
            number = _integer(value)
        elif base is _missing and _special(value, "__int__") is not None:
            number = _integer(value.__int__())
        else:
            _refuse("`int` of this value")
        return number if cls is int else _new_instance(cls, number)

    def __int__(self):
        return _integer(self)

    def __index__(self):
        return _integer(self)

    def __repr__(self):
        return _numeral(self, 10)

    def __format__(instance, spec):
        return _format_integer(_integer(instance), spec) if spec else str(instance)


class bool(int):
    __slots__ = ()
    _lacks_ = ""

    def __new__(cls, value=False, /):
        return not not value

    def __repr__(self):
        return "True" if self else "False"


class float:
    def __new__(cls, value=0, /):
        return _with_unknown(_unsupported("`float`"), value)

    def __repr__(self):
        return _some_text("a fraction as text", r"-?(?:[0-9]+(?:\.[0-9]+)?(?:e[-+][0-9]+)?|inf)|nan")

    def __format__(self, spec):
        return _with_unknown(_unsupported("formatting a fraction")) if spec else repr(self)


def _parse_integer(text, base):
    if base < 2 or base > 36:
        _refuse("this base")
    last = "0123456789abcdefghijklmnopqrstuvwxyz"[base - 1]
    digit = f"[0-{last}]" if base <= 10 else f"[0-9a-{last}A-{last.upper()}]"
    if not _fits(digit + "+", text):
        if not text.isascii():
            if _found(r"\d", text) or _found(digit, text):
                return _integer(_unsupported("`int` of other digits and spaces than ASCII's"))
            raise ValueError
        prefix = (
            "(?:0[xX]_?)?"
            if base == 16
            else "(?:0[oO]_?)?"
            if base == 8
            else "(?:0[bB]_?)?"
            if base == 2
            else ""
        )
        if not _fits(rf"[\t-\r ]*[-+]?{prefix}{digit}+(?:_{digit}+)*[\t-\r ]*", text):
            raise ValueError
        number = _digits_value(_substitute(rf"\A\s*[-+]?{prefix}|[\s_]", text, 0, ""), base)
        return -number if "-" in text else number
    return _digits_value(text, base)


def _digits_value(text, base):
    if base & (base - 1) and not _fits(".{0,12}", text):
        if _length(text) > 4300 if _is_constant(text) else _maybe("the limit on the digits of a numeral"):
            raise ValueError
    return _value_of(text, base)
