"""A short run of the random programs."""

import programs


def test_random_programs_mean_what_they_mean_to_python():
    totals = programs.run(0, 120)
    assert totals["runs"] >= 90 and totals["terms"] >= 50, totals
