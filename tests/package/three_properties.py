"""Solves a slit for each property, with the installed package and nothing but NumPy."""

import numpy as np

import voxhom

slit = np.pad(np.ones((4, 6, 4), np.uint8), ((0, 0), (1, 1), (0, 0)))
along = {"bc": "plates", "voxel_size": 1, "length_unit": "um"}
found = [
    voxhom.solve(slit, {0: 0, 1: 8}, load="z", **along).tensor[2, 2],
    voxhom.solve(slit, elastic={0: 0, 1: (4, 0.3)}, sides="free", load="zz", **along).young_modulus[
        2
    ],
    voxhom.solve(slit, flow=1, load="z", **along).permeability[2, 2],
]
np.testing.assert_allclose(found, [6, 3, 2.375], rtol=1e-4)
print(voxhom.__version__, *found)
