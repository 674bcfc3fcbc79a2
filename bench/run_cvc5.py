"""Runs one file on cvc5, whose package has no executable, and prints the time that it took."""

import importlib
import sys
import time

# The package has no type information.
cvc5 = importlib.import_module("cvc5")

start = time.perf_counter()
solver = cvc5.Solver(cvc5.TermManager())
solver.setOption("strings-exp", "true")
solver.setOption("incremental", "false")
reader = cvc5.InputParser(solver)
reader.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, sys.argv[1])
symbols = reader.getSymbolManager()
for command in iter(reader.nextCommand, None):
    if command.isNull():
        break
    sys.stdout.write(command.invoke(solver, symbols))
print(f"seconds {time.perf_counter() - start}")
