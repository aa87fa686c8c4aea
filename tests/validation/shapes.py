"""Shapes that can be drawn at any resolution, and a scanner for them. The box has an edge of 1."""

import numpy as np
from scipy import ndimage, spatial

FINE = 384


def axes(n):
    return [((index + 0.5) / n).astype("f4") for index in np.ogrid[:n, :n, :n]]


def random_field(n, seed, waves, solid):
    """A level set of a Gaussian field with about so many waves across the box."""
    rng, most = np.random.default_rng(seed), 2 * waves
    k = np.arange(-most, most + 1) * 0.83
    length = np.sqrt(k[:, None, None] ** 2 + k[:, None] ** 2 + k**2)
    field = np.exp(
        -(((length - waves) / (0.4 * waves)) ** 2) + 2j * np.pi * rng.random(length.shape)
    )
    field = (field / np.sqrt((abs(field) ** 2).sum() / 2)).astype("c8")
    basis = np.exp(2j * np.pi * np.outer(k, (np.arange(n) + 0.5) / n)).astype("c8")
    for _ in range(3):
        field = np.tensordot(field, basis, (0, 0))
    return field.real < {0.5: 0, 0.8: 0.8416, 0.25: -0.6745}[solid]


def ellipsoids(n, seed, radii, solid):
    """Overlapping, and turned at random."""
    rng, reach = np.random.default_rng(seed), max(radii)
    count = -np.log(1 - solid) * (1 + 2 * reach) ** 3 / (4 / 3 * np.pi * np.prod(radii))
    inside, grid = np.zeros((n, n, n), bool), (np.arange(n, dtype="f4") + 0.5) / n
    for centre in rng.uniform(-reach, 1 + reach, (int(count), 3)):
        turn = np.linalg.qr(rng.normal(size=(3, 3)))[0]
        half = np.linalg.norm(turn * radii, axis=1)
        box = tuple(slice(*np.searchsorted(grid, [c - h, c + h])) for c, h in zip(centre, half))
        offsets = np.ix_(*(grid[part] - np.float32(c) for part, c in zip(box, centre)))
        rows = (turn / radii).T.astype("f4")
        inside[box] |= sum(sum(o * a for o, a in zip(offsets, row)) ** 2 for row in rows) < 1
    return inside


def foam(n, seed, cells, thickness):
    """Struts along the edges of Voronoi cells."""
    seeds = np.random.default_rng(seed).uniform(-0.3, 1.3, (int(cells * 1.6**3), 3))
    tree, points = spatial.cKDTree(seeds), np.indices((n, n)).reshape(2, -1).T
    inside = np.empty((n, n, n), bool)
    for z in range(n):
        distance = tree.query((np.insert(points, 0, z, axis=1) + 0.5) / n, 3, workers=-1)[0]
        inside[z] = (distance[:, 2] - distance[:, 0] < thickness).reshape(n, n)
    return inside


def gyroid(n, periods, level):
    z, y, x = (2 * np.pi * periods * axis for axis in axes(n))
    return np.sin(x) * np.cos(y) + np.sin(y) * np.cos(z) + np.sin(z) * np.cos(x) > level


SHAPES = {
    "sandstone": lambda n: ellipsoids(n, 1, (0.14, 0.12, 0.1), 0.78),
    "sand": lambda n: ellipsoids(n, 2, (0.09, 0.09, 0.09), 0.62),
    "flakes": lambda n: ellipsoids(n, 3, (0.2, 0.2, 0.05), 0.55),
    "needles": lambda n: ellipsoids(n, 4, (0.4, 0.06, 0.06), 0.3),
    "particles": lambda n: ellipsoids(n, 5, (0.08, 0.08, 0.08), 0.15),
    "carbonate": lambda n: random_field(n, 6, 3, 0.8),
    "sponge": lambda n: random_field(n, 7, 4, 0.5),
    "foam": lambda n: foam(n, 8, 20, 0.07),
    "gyroid": lambda n: gyroid(n, 2.3, 0.8),
}


def scan(fine, n, blur, noise, seed=0):
    """Grey values from 0 to 1, before the noise; the blur is in voxels."""
    step = len(fine) // n
    share = fine.reshape(n, step, n, step, n, step).mean((1, 3, 5), dtype="f4")
    grain = np.random.default_rng(seed).standard_normal(share.shape, dtype="f4")
    return ndimage.gaussian_filter(share, blur) + np.float32(noise) * grain
