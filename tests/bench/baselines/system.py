"""A machine as M q'' + D q' + K q = weight + unbalance + H' f(H q, H q'), read from standard input."""
import json
import sys
from math import cos, sin

import numpy as np

from films import sealed_film, short_film


class System:
    def __init__(self):
        self.given = given = json.load(sys.stdin)
        self.size = len(given["weight"])
        self.mass, self.damping, self.stiffness = (
            self.dense(given[key]) for key in ("mass", "damping", "stiffness")
        )
        for spring in given["springs"]:
            station = np.array(spring["station"])
            for matrix, letter in (self.stiffness, "k"), (self.damping, "c"):
                matrix += station.T @ [[spring[letter + i + j] for j in "xy"] for i in "xy"] @ station
        self.weight = np.array(given["weight"])
        self.unbalances = [(u["spin"], np.array(u["load"])) for u in given["unbalances"]]
        self.films = given["films"]
        self.across = np.array([row for film in self.films for row in film["station"]])
        self.outputs = np.array(given["outputs"])

    def dense(self, entries):
        matrix = np.zeros((self.size, self.size))
        for row, column, value in entries:
            matrix[row, column] += value
        return matrix

    def load(self, time):
        load = self.weight
        for spin, shapes in self.unbalances:
            load = load + (cos(spin * time), sin(spin * time)) @ shapes
        return load

    def responses(self, position, velocity, tangents):
        position, velocity = position.tolist(), velocity.tolist()
        return [
            (sealed_film if "endLeakageFactor" in film else short_film)(
                film, film["spin"], *position[i : i + 2], *velocity[i : i + 2], tangents=tangents
            )
            for film, i in zip(self.films, range(0, len(position), 2))
        ]

    def film_forces(self, position, velocity):
        return [f for force in self.responses(position, velocity, False) for f in force]

    def film_tangents(self, position, velocity):
        """The films' K and C, block diagonal."""
        both = np.zeros((2, len(position), len(position)))
        for i, (_, k, c) in enumerate(self.responses(position, velocity, True)):
            both[:, 2 * i : 2 * i + 2, 2 * i : 2 * i + 2] = k, c
        return both
