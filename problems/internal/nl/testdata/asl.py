"""Prints what the AMPL Solver Library makes of each model, one vector to a line.

Usage: asl.py FOLDER_OF_MODEL_PY MODEL.nl...
"""

import os
import sys

sys.dont_write_bytecode = True
sys.path.insert(0, sys.argv[1])

import numpy as np
from model import Model


def show(*vectors):
    for vector in vectors:
        print(*(repr(float(v)) for v in vector))


def describe(path):
    model, random = Model(path), np.random.default_rng(1)
    rows, columns = model._pattern
    show([model.sense], model.start, model.x_min, model.x_max, model.c_min, model.c_max, rows, columns)
    for spread in (0, 0.01, 0.3, 1):
        x = model.start + spread * (1 + abs(model.start)) * random.uniform(-1, 1, model.n)
        if spread:
            x = np.clip(x, model.x_min, model.x_max)
        show(x, [model.objective(x)], model.constraints(x), model.gradient(x), model.jacobian(x)[rows, columns])


for path in sys.argv[2:]:
    if os.fork() == 0:  # the library holds one model for each process
        describe(path)
        sys.stdout.flush()
        os._exit(0)
    if os.wait()[1]:
        sys.exit(f"the library failed on {path}")
