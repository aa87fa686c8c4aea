"""The permeability, against a dense solve and known flows."""

import os

import dense
import numpy as np
import pytest
import scipy.ndimage

import voxhom

pytestmark = pytest.mark.filterwarnings("ignore::voxhom.ResultWarning")
SEEDS = range(int(os.environ.get("VOXHOM_SEEDS", 60)))


def rock(shape, porosity, seed=1, sigma=1.5):
    noise = np.random.default_rng(seed).normal(size=shape)
    smooth = scipy.ndimage.gaussian_filter(noise, sigma, mode="wrap")
    return smooth < np.quantile(smooth, porosity)


@pytest.mark.parametrize("seed", SEEDS)
def test_random_problems(seed):
    random = np.random.default_rng(seed)
    bc = random.choice(["periodic", "plates"])
    shape = random.integers(1, 5 if bc == "plates" else 10, 3)
    shape[random.integers(3)] += random.choice([1, 1, 15])
    pores = rock(shape, random.choice([0.35, 0.5, 0.7, 0.95]), seed, random.choice([0, 1]))
    h, tol = random.choice([1.0, 1.0, 1.0, 1.5, 0.4], 3), random.choice([1e-2, 1e-4, 1e-5, 1e-9])
    want = dense.permeability(dense.mirrored(pores) if bc == "plates" else pores, h)
    got = voxhom.solve(pores, flow=1, bc=bc, voxel_size=h, tol=tol)
    dense.assert_within(got.permeability, want, tol)
    assert ((np.diag(want) < 1e-12) == (np.diag(got.permeability) == 0)).all()


def test_plates_with_periodic_sides():
    pores = rock((5, 6, 9), 0.6)
    want = dense.permeability(np.concatenate([pores, pores[:, ::-1]], 1), [1, 1, 1])
    got = voxhom.solve(pores, flow=1, bc="plates", sides="periodic", load="y", tol=1e-8)
    assert got.permeability[1, 1] == pytest.approx(want[1, 1], rel=1e-8)


@pytest.mark.parametrize("bc", ["periodic", "plates"])
@pytest.mark.parametrize("width", [1, 2, 7, 40])
def test_a_slit(width, bc):
    pores = np.pad(np.ones((3, width, 4)), ((0, 0), (1, 2), (0, 0)))
    got = voxhom.solve(pores, flow=1, bc=bc, voxel_size=2, length_unit="um", tol=1e-10)
    k = 4 * (width**2 / 12 + 1 / 6) * width / (width + 3)
    assert np.diag(got.permeability) == pytest.approx([k, 0, k], rel=1e-10)
    assert got.permeability_m2[0, 0] == pytest.approx(k * 1e-12, rel=1e-10, abs=0)
    assert got.permeability_darcy[0, 0] == pytest.approx(k * 1.01325)
    assert got.hydraulic_tortuosity == pytest.approx([1, np.inf, 1], rel=1e-6)
    assert got.specific_surface == pytest.approx(1 / (width + 3))


def test_a_square_duct_converges():
    def error(n):
        got = voxhom.solve(np.pad(np.ones((n, n)), 1), flow=1, load="z", tol=1e-7)
        return got.permeability[2, 2] / got.porosity / (0.0351442537 * n**2) - 1

    errors = [error(n) for n in (8, 16, 32, 64)]
    assert np.divide(errors[:-1], errors[1:]) == pytest.approx(4, rel=0.05)
    assert 0 < errors[-1] < 1e-3


def test_a_cubic_array_of_spheres_converges_to_the_drag_of_zick_and_homsy():
    def error(n):
        distance = np.linalg.norm(np.indices((n,) * 3) + 0.5 - n / 2, axis=0)
        radius = n * (0.216 * 3 / 4 / np.pi) ** (1 / 3)
        k = voxhom.solve(distance < radius, flow=0, load="x").permeability[0, 0]
        return n**3 / (6 * np.pi * radius * k) / 7.442 - 1

    errors = [error(n) for n in (16, 48, 128)]
    assert 0 < errors[2] < errors[1] / 2 < errors[0] / 4 < 0.01


@pytest.mark.parametrize("bc", ["periodic", "plates"])
def test_the_same_flow_passes_every_cross_section(bc):
    pores = rock((30, 26, 22), 0.4)
    got = voxhom.solve(pores, flow=1, bc=bc, voxel_size=(1, 2, 1.5), tol=1e-10, fields=True)
    for axis, name in enumerate("xyz"):
        velocity = np.moveaxis(got.fields[f"velocity_load_{name}"][..., axis], 2 - axis, 0)
        assert velocity.mean((1, 2), float) == pytest.approx(got.permeability[axis, axis], rel=1e-4)
    pressure = got.fields["pressure_load_z"]
    assert np.mean(np.isfinite(pressure)) == pytest.approx(got.connected_fraction[2])
    assert np.nanmean(pressure[:3]) - np.nanmean(pressure[-3:]) == pytest.approx(40, abs=5)


def two_chambers():
    pores = np.pad(np.ones((41, 30, 30), bool), ((0, 0), (1, 1), (1, 1)))
    pores[20] = False
    pores[20, 9, 14] = True
    return pores


@pytest.mark.parametrize("bc", ["periodic", "plates"])
@pytest.mark.parametrize(
    "pores", [two_chambers(), rock((48,) * 3, 0.2, 3), rock((48,) * 3, 0.33, 4, 0)]
)
def test_the_estimate_is_honest_where_the_path_is_narrow(pores, bc):
    def solve(tol):
        return voxhom.solve(pores, flow=1, bc=bc, load="z", tol=tol)

    exact = solve(1e-10).permeability[2, 2]
    assert exact > 0
    for got in map(solve, (1e-1, 1e-2, 1e-3, 1e-4, 1e-6)):
        assert abs(got.permeability[2, 2] / exact - 1) <= got.loads[0].error_estimate


def test_the_sleeve_of_a_core_is_a_wall():
    core = np.linalg.norm(np.indices((50, 50)) - 24.5, axis=0) < 24
    got = voxhom.solve(np.tile(core, (6, 1, 1)), flow=1, outside=0, bc="plates")
    assert got.permeability[2, 2] == pytest.approx(24**2 / 8, rel=0.02)
    assert (got.porosity, got.specific_surface) == (1, 0)


def test_a_prescribed_drop_and_several_labels():
    labels = rock((12,) * 3, 0.6) * np.random.default_rng(0).choice([2, 3, 7], (12,) * 3)
    whole = voxhom.solve(labels > 0, flow=True, tol=1e-10)
    for pores in ("2-3,7", [range(2, 4), 7], np.array([2, 3, 7]), range(1, 9)):
        got = voxhom.solve(labels, flow=pores, drop=(2, 0, -1), tol=1e-10)
        assert got.loads[0].response == pytest.approx(whole.permeability @ (2, 0, -1), rel=1e-4)


def test_without_a_voxel_size_it_warns():
    with pytest.warns(voxhom.ResultWarning, match="voxels squared"):
        assert np.isnan(voxhom.solve(np.eye(4), flow=0).permeability_m2).all()


def test_no_path_gives_zero_at_once():
    got = voxhom.solve(np.pad(np.ones((3, 3, 3)), 1), flow=1)
    assert not got.permeability.any()
    assert [load.iterations for load in got.loads] == [0, 0, 0]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"flow": [0, 1]}, "wall"),
        ({"flow": [0, 0]}, "twice"),
        ({"flow": "0=1"}, "not a label"),
        ({"flow": []}, "give the labels"),
        ({"precond": "fft"}, "multigrid"),
        ({"bc": "plates", "sides": "free"}, "sealed"),
        ({"bc": "plates", "drop": (1, 1, 0)}, "one axis"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(ValueError, match=words):
        voxhom.solve(np.eye(4), **{"flow": 0, **options})
