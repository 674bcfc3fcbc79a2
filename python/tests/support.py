"""Runs our reading of a function, for comparison with the function."""

from tinamou import _native


def run(reading, *inputs):
    """The output on these inputs, or `None` if there is none."""
    nodes = [("constant", (), value) for value in inputs] + reading.nodes[len(inputs) :]
    returns = _native.evaluate(nodes[: reading.returns + 1])
    return _native.evaluate(nodes[: reading.output + 1]) if returns else None


def called(function, *inputs):
    """What `run` should give, for a function that was read with `any_result`."""
    try:
        return str(function(*inputs))
    except Exception:
        return None
