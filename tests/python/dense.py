"""Plain references: each problem as one assembled matrix, solved by elimination.

All are periodic; plates are the periodic problem of the mirrored sample. Arrays run [z, y, x], and
axes, voxel sizes and tensors x, y, z.
"""

import itertools

import numpy as np
import scipy.ndimage
import scipy.sparse as sparse
import scipy.sparse.linalg

CORNERS = np.array(list(itertools.product((0, 1), repeat=3)))


def mirrored(values, flip=lambda values, axis: values):
    """`flip` turns a voxel's own value into its mirror image."""
    for axis in range(3):
        values = np.concatenate([values, flip(np.flip(values, 2 - axis), axis)], 2 - axis)
    return values


def flip_vector(vectors, axis):
    return vectors * np.where(np.arange(3) == axis, -1, 1)


def ahead(values, axis, step=1):
    return np.roll(values, -step, 2 - axis)


def solve_singular(matrix, loads, signs=1):
    """A slight shift of the diagonal, undone by refinement, copes with any null space."""
    diagonal = abs(matrix.diagonal())
    shift = 1e-9 * signs * np.where(diagonal > 0, diagonal, 1)
    factors = scipy.sparse.linalg.splu((matrix + sparse.diags(shift)).tocsc())
    solution = np.zeros_like(loads)
    for _ in range(6):
        solution += factors.solve(loads - matrix @ solution)
    return solution


def least_energy(gradient, weights, means):
    """Minimises (m + G u)' W (m + G u) for each column m; gives the mixed energies."""
    weighted = gradient.T @ weights
    fields = means + gradient @ solve_singular(weighted @ gradient, -weighted @ means)
    return fields.T @ (weights @ fields)


def cosines(bodies, axis, h):
    """Of the face after each voxel, from the Gaussian gradient of its two bodies' difference."""
    result = np.ones(bodies.shape)
    offsets = np.arange(-3, 4)
    for a, b in set(zip(bodies.flat, ahead(bodies, axis).flat, strict=True)):
        gradient = []
        for derived in range(3):
            values = (bodies == b) * 1.0 - (bodies == a)
            for along in range(3):
                distance = offsets - 0.5 * (along == axis)
                taps = np.exp(-(distance**2) / 2) * (abs(distance) <= 3)
                taps = (
                    taps * distance / (taps @ distance**2) if along == derived else taps / sum(taps)
                )
                values = scipy.ndimage.correlate1d(values, taps, 2 - along, mode="wrap")
            gradient.append(values / h[derived])
        where = (bodies == a) & (ahead(bodies, axis) == b) & (a != b)
        result[where] = abs(gradient[axis][where]) / np.linalg.norm(gradient, axis=0)[where]
    return result


def finite_volumes(k, h, resistance=lambda axis: 0):
    """`resistance` gives that of the face after each voxel."""
    index, one = np.arange(k.size).reshape(k.shape), sparse.identity(k.size, format="csr")
    gradient = sparse.vstack([(one[ahead(index, a).ravel()] - one) / h[a] for a in range(3)])
    with np.errstate(divide="ignore"):
        links = [1 / (0.5 / k + 0.5 / ahead(k, a) + resistance(a) / h[a]) for a in range(3)]
    means = np.repeat(np.eye(3), k.size, axis=0)
    return least_energy(gradient, sparse.diags(np.ravel(links)), means) / k.size


def gauss_gradients(shape, h):
    """For each Gauss point, the three matrices from the corners' values to a derivative."""
    index = np.arange(np.prod(shape)).reshape(shape)
    one = sparse.identity(index.size, format="csr")
    picks = [one[np.roll(index, -corner[::-1], (0, 1, 2)).ravel()] for corner in CORNERS]
    for point in 0.5 + (CORNERS - 0.5) / np.sqrt(3):
        factors = np.where(CORNERS, point, 1 - point)
        slopes = factors.prod(axis=1, keepdims=True) / factors * (2 * CORNERS - 1) / h
        yield [
            sum(slope * pick for slope, pick in zip(column, picks, strict=True))
            for column in slopes.T
        ]


def elements(tensors, h, strain=sparse.vstack):
    """Trilinear elements with a tensor for each voxel. `strain` stacks the derivatives."""
    shape, order = tensors.shape[:3], tensors.shape[-1]
    gradient = sparse.vstack([strain(slopes) for slopes in gauss_gradients(shape, np.asarray(h))])
    block = sparse.bmat(
        [[sparse.diags(tensors[..., i, j].ravel()) for j in range(order)] for i in range(order)]
    )
    means = np.tile(np.repeat(np.eye(order), np.prod(shape), axis=0), (8, 1))
    return least_energy(gradient, sparse.block_diag([block] * 8), means) / 8 / np.prod(shape)


VOIGT = [(0, 0), (1, 1), (2, 2), (1, 2), (0, 2), (0, 1)]


def flip_stiffness(matrices, axis):
    signs = np.array([-1 if pair.count(axis) == 1 else 1 for pair in VOIGT])
    return matrices * np.outer(signs, signs)


def stiffness(matrices, h):
    def strain(slopes):
        rows = [[None] * 3 for _ in VOIGT]
        for row, (i, j) in zip(rows, VOIGT, strict=True):
            row[i], row[j] = slopes[j], slopes[i]
        return sparse.bmat(rows)

    return elements(matrices, h, strain)


def permeability(pores, h):
    """Stokes flow on the staggered grid; a face belongs to the voxel after it."""
    index, one = (
        np.arange(pores.size).reshape(pores.shape),
        sparse.identity(pores.size, format="csr"),
    )
    blocks, forces = [[None] * 4 for _ in range(4)], np.zeros((4, pores.size, 3))
    for c in range(3):
        sides = pores * 1 + ahead(pores, c, -1)
        is_open = sparse.diags((sides == 2).ravel() * 1.0)
        laplacian = sum(
            (
                sparse.diags(1.0 + (ahead(sides, a, step) == 0).ravel())
                - one[ahead(index, a, step).ravel()]
            )
            / h[a] ** 2
            for a in range(3)
            for step in (-1, 1)
        )
        blocks[c][c] = is_open @ laplacian @ is_open
        blocks[c][3] = is_open @ (one - one[ahead(index, c, -1).ravel()]) / h[c]
        blocks[3][c] = blocks[c][3].T
        forces[c, :, c] = is_open.diagonal()
    forces, signs = forces.reshape(-1, 3), np.repeat([1, 1, 1, -1], pores.size)
    return forces.T @ solve_singular(sparse.bmat(blocks).tocsr(), forces, signs) / pores.size


def assert_within(got, want, tolerance, floor=1e-12):
    """Entry ij to tolerance x sqrt(Aii Ajj), wherever one was computed."""
    diagonal = abs(np.diag(want))
    allowed = tolerance * np.sqrt(np.outer(diagonal, diagonal)) + floor * max(1, diagonal.max())
    assert not np.isnan(np.diag(got)).all()
    assert (np.isnan(got) | (abs(got - want) <= allowed)).all(), (got, want)
