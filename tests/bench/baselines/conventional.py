"""The trapezoidal rule on all the modal equations, by Newton's method on a dense Jacobian.

The factors are kept from step to step, and renewed only when the iteration slows."""
import json
import time

import numpy as np
from scipy.linalg import lu_factor, lu_solve
from scipy.sparse import csr_matrix

from system import System

TOLERANCE = 1e-11  # m, across any film
SLOWEST_CONTRACTION = 0.6

system = System()
given, across = system.given, system.across
h = 1 / given["rate"]
constant = system.mass + h / 2 * system.damping + h * h / 4 * system.stiffness
damping, stiffness = csr_matrix(system.damping), csr_matrix(system.stiffness)
q, v = np.zeros(system.size), np.zeros(system.size)
a = system.load(0)  # The modes are mass-normalised.
samples, factors, factorisations = [system.outputs @ q], None, 0

began = time.perf_counter()
for step in range(1, given["steps"] + 1):
    load = system.load(step * h)
    q_known, v_known = q + h * v + h * h / 4 * a, v + h / 2 * a
    last_size = np.inf
    for _ in range(200):
        q, v = q_known + h * h / 4 * a, v_known + h / 2 * a
        motion = across @ q, across @ v
        if factors is None:
            k, c = system.film_tangents(*motion)
            factors = lu_factor(constant + across.T @ ((h * h / 4 * k + h / 2 * c) @ across))
            factorisations += 1
        residual = load + system.film_forces(*motion) @ across - a - damping @ v - stiffness @ q
        change = lu_solve(factors, residual, check_finite=False)
        size = h * h / 4 * np.abs(across @ change).max()
        if size > SLOWEST_CONTRACTION * last_size:
            factors, last_size = None, np.inf
            continue
        a, last_size = a + change, size
        if size < TOLERANCE:
            break
    else:
        raise SystemExit(f"Step {step} did not converge.")
    q, v = q_known + h * h / 4 * a, v_known + h / 2 * a
    if step % given["every"] == 0:
        samples.append(system.outputs @ q)
seconds = time.perf_counter() - began

series = np.array(samples).T.tolist()
print(json.dumps({"seconds": seconds, "factorisations": factorisations, "series": series}))
