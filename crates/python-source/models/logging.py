"""Handlers and filters are taken to change nothing that the checked code sees."""

NOTSET = 0
DEBUG = 10
INFO = 20
WARNING = 30
ERROR = 40
CRITICAL = 50


class Logger:
    def debug(self, /, *values, **options):
        _observe(values)

    def info(self, /, *values, **options):
        _observe(values)

    def warning(self, /, *values, **options):
        _observe(values)

    def error(self, /, *values, **options):
        _observe(values)

    def exception(self, /, *values, **options):
        _observe(values)

    def critical(self, /, *values, **options):
        _observe(values)

    def log(self, /, *values, **options):
        _observe(values)

    def __setattr__(self, name, value):
        """Any code can get this logger by its name, so it keeps nothing."""
        if name not in ("disabled", "propagate", "level"):
            _refuse("an attribute of one's own on a logger")
        _give_away(value)

    def isEnabledFor(self, level):
        return _maybe("the level of a logger")

    def setLevel(self, level):
        pass


def getLogger(name=None):
    return _only_instance(Logger, name or "root")


def debug(*values, **options):
    _observe(values)


def info(*values, **options):
    _observe(values)


def warning(*values, **options):
    _observe(values)


def error(*values, **options):
    _observe(values)


def exception(*values, **options):
    _observe(values)


def critical(*values, **options):
    _observe(values)
