"""A dense Newmark loop on a linear machine's 24 lowest modes. Prints the seconds that a step takes."""
import json
import time

import numpy as np
from scipy.linalg import eigh

from system import System

MODES, STEPS, ROUNDS = 24, 5000, 21

system = System()
h = 1 / system.given["rate"]
_, basis = eigh((system.stiffness + system.stiffness.T) / 2, system.mass, subset_by_index=(0, MODES - 1))
mass, damping, stiffness = (basis.T @ m @ basis for m in (system.mass, system.damping, system.stiffness))
loads = np.array([system.load(step * h) for step in range(STEPS)]) @ basis
jacobian = mass + h / 2 * damping + h * h / 4 * stiffness
inverse = np.linalg.inv(jacobian)


def step_seconds(solve):
    q, v, a = np.zeros((3, MODES))
    history = np.empty((STEPS, MODES))
    began = time.perf_counter()
    for step in range(STEPS):
        q, v = q + h * v + h * h / 4 * a, v + h / 2 * a
        a = solve(loads[step] - damping @ v - stiffness @ q)
        q, v = q + h * h / 4 * a, v + h / 2 * a
        history[step] = q
    return (time.perf_counter() - began) / STEPS


def best(solve):
    return min(step_seconds(solve) for _ in range(ROUNDS))


solved = best(lambda residual: np.linalg.solve(jacobian, residual))
print(json.dumps({"solved": solved, "inverted": best(inverse.dot)}))
