"""`solve`, `solve_many`, the command, and how a long solve lives with the interpreter."""

import html
import itertools
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor

import pytest
from distributed import Client, LocalCluster

import tinamou


def numbered(number):
    return f'(declare-const x String) (assert (= (str.++ x "!") "{number}!")) (check-sat)'


def pigeons():
    return crowded_solver().to_smt2()


def test_a_script_gives_its_last_answer_and_python_values(tmp_path):
    script = r"""(declare-const s String) (declare-const n Int) (declare-const b Bool)
        (assert (and b (= s "\u{d800}é") (= n (- (str.len s)))))"""
    solution = tinamou.solve(script)
    assert (solution.answer, solution.model) == ("sat", {"s": "\ud800é", "n": -2, "b": True})
    (tmp_path / "query.smt2").write_text(script + "(check-sat) (check-sat-assuming ((not b))) (get-model)")
    refuted = tinamou.solve(tmp_path / "query.smt2")
    assert (refuted.answer, refuted.model) == ("unsat", None)
    assert "These assertions conflict" in html.unescape(refuted._repr_html_())


def test_bad_input_is_an_error():
    with pytest.raises(tinamou.Error, match="line 2 column 12"):
        tinamou.solve("\n(assert (= x 1))")
    with pytest.raises(tinamou.Error, match="timeout"):
        tinamou.solve("", timeout=-1)


def test_a_panic_is_an_ordinary_error():
    with pytest.raises(tinamou.Error, match="internal error"):
        tinamou._native.evaluate([("not", (7,), None)])


def test_a_timeout_is_unknown():
    assert tinamou.solve(pigeons(), timeout=0.05) == tinamou.Solution("unknown", reason="timeout")


def crowded_solver():
    """Unsatisfiable, and far too hard."""
    rows = [tinamou.Bools([f"p{pigeon}_{hole}" for hole in range(16)]) for pigeon in range(17)]
    solver = tinamou.Solver()
    solver.add(map(tinamou.Or, rows))
    solver.add(~(a & b) for column in zip(*rows, strict=True) for a, b in itertools.combinations(column, 2))
    return solver


def test_new_solvers_take_the_global_timeout():
    tinamou.set_param("timeout", 50)
    solver = crowded_solver()
    tinamou.set_param(timeout=0)
    assert (solver.check(), solver.reason_unknown()) == (tinamou.unknown, "timeout")


def test_another_thread_runs_during_a_solve_and_can_interrupt_it():
    solver, answers = crowded_solver(), []
    thread = threading.Thread(target=lambda: answers.append(solver.check()), daemon=True)
    thread.start()
    while thread.is_alive():
        thread.join(0.1)
        solver.interrupt()
    assert answers == [tinamou.unknown]


@pytest.mark.parametrize("call", ["tinamou.solve(query)", "tinamou.solve_many([query] * 8)"])
def test_ctrl_c_stops_a_solve(call):
    program = f"""
import signal, sys, threading, tinamou, tqdm.auto
signal.signal(signal.SIGINT, signal.default_int_handler)
query = sys.stdin.read()
try:
    threading.Timer(0.3, signal.pthread_kill, [threading.get_ident(), {signal.SIGINT:d}]).start()
    {call}
except KeyboardInterrupt:
    print(tinamou.solve("").answer)
"""
    done = subprocess.run(
        [sys.executable, "-c", program], input=pigeons(), capture_output=True, text=True, timeout=120
    )
    assert (done.stdout, done.stderr) == ("sat\n", "")


def test_the_command_is_in_the_package():
    command = [sys.executable, "-m", "tinamou"]
    done = subprocess.run(command, input=numbered(7) + "(get-value (x))", capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, 'sat\n((x "7"))\n')
    assert subprocess.run([*command, "--no-such-flag"], capture_output=True).returncode == 2


def test_solve_many_keeps_the_order_and_survives_a_bad_query(tmp_path, capsys):
    queries = [*map(numbered, range(20)), "(assert", tmp_path / "missing.smt2"]
    *good, unclosed, missing = tinamou.solve_many(iter(queries), progress=True)
    assert [solution.model["x"] for solution in good] == list(map(str, range(20)))
    assert unclosed.answer == "unknown" and unclosed.reason.startswith("error: line 1")
    assert "missing.smt2" in missing.reason
    assert "22/22" in capsys.readouterr().err


def test_solve_many_runs_on_processes():
    with ProcessPoolExecutor(2) as pool:
        assert tinamou.solve_many([numbered(1)], executor=pool) == [tinamou.Solution("sat", {"x": "1"})]


def test_no_result_is_lost_when_a_dask_worker_stops():
    # Each hard query holds a worker until its timeout, so the run lasts long enough to be disturbed.
    queries = [query for number in range(12) for query in (numbered(number), pigeons())]
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        stopped_while_busy = []

        def stop_a_worker():
            nanny, deadline = cluster.workers[0], time.monotonic() + 60
            while not client.processing()[nanny.worker_address] and time.monotonic() < deadline:
                time.sleep(0.01)
            stopped_while_busy.append(bool(client.processing()[nanny.worker_address]))
            nanny.process.process._process.kill()

        stopper = threading.Thread(target=stop_a_worker)
        stopper.start()
        solutions = tinamou.solve_many(queries, executor=client.get_executor(pure=False), timeout=0.3)
        stopper.join()
    assert stopped_while_busy == [True]
    assert [solution.model for solution in solutions[::2]] == [{"x": str(number)} for number in range(12)]
    assert [solution.reason for solution in solutions[1::2]] == ["timeout"] * 12
