"""Calls a function on each list of arguments from the input, and writes each output's code points."""

import asyncio
import importlib
import importlib.machinery
import importlib.util
import inspect
import json
import os
import re
import sys

none_means, path, root, module_name, name, *parameters = sys.argv[1:]
calls = json.load(sys.stdin)
answers = os.fdopen(os.dup(1), "w")
os.dup2(2, 1)
sys.path[0] = root
if "." in module_name or path.endswith("__init__.py"):
    module = importlib.import_module(module_name)
else:
    loader = importlib.machinery.SourceFileLoader(module_name, path)
    module = importlib.util.module_from_spec(importlib.util.spec_from_loader(module_name, loader))
    sys.modules.setdefault(module_name, module)
    loader.exec_module(module)

function = module
for part in name.split("."):
    if isinstance(function, type) and inspect.isfunction(inspect.getattr_static(function, part)):
        function = function()
    function = getattr(function, part)


def call(inputs):
    unused, args, keywords = iter(inputs), [], {}
    for keyword, _, written in (parameter.partition("=") for parameter in parameters):
        value = eval(written, vars(module)) if written else next(unused)
        if keyword:
            keywords[keyword] = value
        else:
            args.append(value)
    try:
        result = function(*args, **keywords)
        return asyncio.run(result) if inspect.iscoroutine(result) else result
    except BaseException as error:
        return error


for codes in calls:
    inputs = ["".join(map(chr, word)) for word in codes]
    result = call(inputs)
    result = True if isinstance(result, re.Match) else result
    if none_means == "text" and (result is None or isinstance(result, bool)):
        result = str(result)
    elif result is True or (result is None and none_means == "accepted"):
        result = inputs[0]
    print(*(map(ord, result) if isinstance(result, str) else ["none"]), file=answers)
answers.close()
