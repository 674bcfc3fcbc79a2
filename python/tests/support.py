"""Compares our reading of a function with the function."""

import asyncio
import inspect

from tinamou import _native
from tinamou._reader import Objects, subject_of

SECONDS = 120


def outcomes(function, inputs):
    """For each input, what running our reading on it gives, and what its terms give there.

    Each is whether it is exact, and the output or `None`. `function` is live, or a file and a name.
    """
    if callable(function):
        objects = Objects()
        function = objects, subject_of(function, objects)
    return _native.outcomes(function, inputs, SECONDS)


def called(function, *inputs):
    """What an exact outcome should be."""
    try:
        result = function(*inputs)
        return str(asyncio.run(result) if inspect.iscoroutine(result) else result)
    except Exception:
        return None


def compare(reading, inputs, expected):
    """Fails if an exact outcome differs. Gives the shares that were exact, of the runs and of the terms."""
    both = outcomes(reading, inputs)
    for word, wanted, pair in zip(inputs, expected, both, strict=True):
        for way, (is_exact, output) in zip(("run", "terms"), pair, strict=True):
            assert not is_exact or output == wanted, f"{way} on {word!a}: {output!a}, not {wanted!a}"
    return [sum(pair[way][0] for pair in both) / len(both) for way in (0, 1)]


def agrees(function, inputs):
    return compare(function, inputs, [called(function, word) for word in inputs])
