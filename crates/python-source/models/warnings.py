"""No filter is taken to turn a warning into an exception."""


def warn(message, category=None, stacklevel=1, source=None):
    _observe((message,))
