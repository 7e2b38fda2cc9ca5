"""Each of SciPy's stiff solvers, with its exact Jacobian, at the loosest tolerance that is accurate enough."""
import json
import time

import numpy as np
from scipy.integrate import solve_ivp

from system import System

system = System()
n, given = system.size, system.given
inverse = np.linalg.inv(system.mass)
linear = np.block(
    [[np.zeros((n, n)), np.eye(n)], [-inverse @ system.stiffness, -inverse @ system.damping]]
)
into = np.vstack([np.zeros((n, n)), inverse])
system.weight = into @ system.weight
system.unbalances = [(spin, shapes @ into.T) for spin, shapes in system.unbalances]
across, from_films = system.across, into @ system.across.T


def slope(t, y):
    forces = system.film_forces(across @ y[:n], across @ y[n:])
    return linear @ y + system.load(t) + from_films @ forces


def jacobian(_t, y):
    k, c = system.film_tangents(across @ y[:n], across @ y[n:])
    return linear - from_films @ np.hstack([k @ across, c @ across])


times, expected = np.array(given["times"]), np.array(given["expected"])
scales = np.repeat([1e-4, 1e-1], n)  # m and m/s


def timed(method, tolerance):
    began = time.perf_counter()
    solution = solve_ivp(
        slope, (0, times[-1]), np.zeros(2 * n), method, times,
        jac=jacobian, rtol=tolerance, atol=tolerance * scales,
    )
    return time.perf_counter() - began, solution


results = []
for method in ("LSODA", "BDF", "Radau"):
    for tolerance in 10 ** -np.arange(2, 8.1, 0.5):
        seconds, solution = timed(method, tolerance)
        if not solution.success:
            continue
        errors = np.abs(system.outputs @ solution.y[:n] - expected).max(1) / np.abs(expected).max(1)
        if errors.max() <= given["error"]:
            seconds = min(seconds, *(timed(method, tolerance)[0] for _ in range(3)))
            results.append({"method": method, "seconds": seconds, "error": errors.max()})
            break
print(json.dumps(results))
