"""Oil films for the baselines. Each returns the force, K and C for a position and velocity."""
from math import acos, hypot, sqrt

import numpy as np


def short_film(film, spin, x, y, vx, vy, tangents=False):
    """The half short film in closed form, in plain floats, which is the fastest way in Python."""
    c = film["radialClearance"]
    wx, wy = vx + spin / 2 * y, vy - spin / 2 * x
    offset = hypot(x, y)
    rx, ry = (x / offset, y / offset) if offset else (1.0, 0.0)
    e = min(offset / c, 0.9999)  # A solver's trial step may pass the wall.
    s2 = 1 - e * e
    s = sqrt(s2)
    along, across = wx * rx + wy * ry, (wy * rx - wx * ry) * s
    squeeze = hypot(along, across)
    cos0, sin0 = (along / squeeze, across / squeeze) if squeeze else (0.0, 1.0)
    edge = -e * cos0
    half, sin_half = acos(edge), sqrt(1 - edge * edge)
    i0, i1, j0 = 2 * half, 2 * sin_half, half - sin_half * edge
    a = (e * rx, e * ry)
    b = (cos0 * rx - s * sin0 * ry, cos0 * ry + s * sin0 * rx)
    d = (-sin0 * rx - s * cos0 * ry, -sin0 * ry + s * cos0 * rx)

    def tensor(aa, ab, bb, dd):
        return [
            a[i] * a[j] * aa + (a[i] * b[j] + a[j] * b[i]) * ab + b[i] * b[j] * bb + d[i] * d[j] * dd
            for i, j in ((0, 0), (0, 1), (1, 1))
        ]

    scale = film["viscosity"] * film["diameter"] / 2 * (film["length"] / c) ** 3 / (s2 * s2 * s)
    cxx, cxy, cyy = tensor(scale * i0, scale * i1, scale * (i0 - j0), scale * j0)
    force = (-cxx * wx - cxy * wy, -cxy * wx - cyy * wy)
    if not tangents:
        return force
    i2, j1 = i0 - j0, 2 / 3 * sin_half**3
    kxx, kxy, kyy = tensor(i1 - edge * i0, i2 - edge * i1, i1 - j1 - edge * i2, j1 - edge * j0)
    damping = np.array([[cxx, cxy], [cxy, cyy]])
    stiffness = 3 * scale * squeeze / (s2 * c) * np.array([[kxx, kxy], [kxy, kyy]])
    return force, stiffness + spin / 2 * damping @ [[0, 1], [-1, 0]], damping


ANGLES = (np.arange(360) + 0.5) * np.pi / 180
NORMALS = np.array([np.cos(ANGLES), np.sin(ANGLES)])
ZETA, WEIGHTS = np.polynomial.legendre.leggauss(16)


def sealed_force(film, motion):
    """The end-sealed squeeze film by brute force: the long film is integrated numerically."""
    mu, radius, length = film["viscosity"], film["diameter"] / 2, film["length"]
    sealing, step = film["endLeakageFactor"], 2 * np.pi / len(ANGLES)
    cube = np.maximum(film["radialClearance"] - motion[:2] @ NORMALS, 1e-9) ** 3
    flow = -12 * mu * radius**2 * (motion[2] * NORMALS[1] - motion[3] * NORMALS[0])
    slope = (flow - np.sum(flow / cube) / np.sum(1 / cube)) / cube
    long = (np.cumsum(slope) - slope / 2) * step
    long += film["supplyPressure"] - np.sum(cube * long) / np.sum(cube)
    short = np.outer(1.5 * mu * length**2 * (motion[2:] @ NORMALS) / cube, 1 - ZETA**2)
    short += film["supplyPressure"] * (1 + ZETA) / 2
    pressure = np.maximum((1 - sealing) * short + sealing * long[:, None], film["cavitationPressure"])
    return -radius * length * step * NORMALS @ (pressure @ WEIGHTS / 2)


def sealed_film(film, _spin, *motion, tangents=False):
    motion = np.array(motion)
    force = sealed_force(film, motion)
    if not tangents:
        return force
    steps = np.diag([1e-10, 1e-10, 1e-7, 1e-7])
    slopes = np.array([(force - sealed_force(film, motion + d)) / d.sum() for d in steps]).T
    return force, slopes[:, :2], slopes[:, 2:]
