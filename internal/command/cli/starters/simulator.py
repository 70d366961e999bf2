"""A simulator: it answers each line of JSON with one line, until its input ends.

Only answers may go to standard output. What goes to standard error is logged.
"""
import json
import sys

LOAD, LENGTH, WIDTH, DENSITY = 500, 100, 20, 7.85e-3  # N, mm, mm, g/mm^3


def simulate(thickness):
    if min(thickness) <= 0:
        return {"error": "a thickness is not positive"}  # the solver then tries another point
    moments = [LOAD * LENGTH * steps for steps in (3, 2, 1)]
    # Give all the digits: the derivatives are differences of these numbers.
    return {
        "mass": DENSITY * LENGTH * WIDTH * sum(thickness),
        "stress": [6 * m / (WIDTH * t**2) for m, t in zip(moments, thickness)],
    }


for line in sys.stdin:
    print(json.dumps(simulate(**json.loads(line))), flush=True)
