"""The stiffness, against a dense solve and exact results."""

import os

import dense
import numpy as np
import pytest
import scipy.ndimage
from scipy.spatial.transform import Rotation

import voxhom

pytestmark = pytest.mark.filterwarnings("ignore::voxhom.ResultWarning")
SEEDS = range(int(os.environ.get("VOXHOM_SEEDS", 48)))
PRECONDITIONERS = ["fft", "multigrid"]


def isotropic(young, poisson):
    shear = young / (2 + 2 * poisson)
    matrix = np.diag([2, 2, 2, 1, 1, 1]) * shear
    matrix[:3, :3] += 2 * shear * poisson / (1 - 2 * poisson)
    return matrix


def random_solid(random, decades):
    size = 10 ** random.uniform(-decades, decades)
    if random.random() < 0.75:
        return size, random.uniform(-0.6, 0.48)
    root = random.normal(size=(6, 9))
    return size * root @ root.T / 9


def matrix_of(rule):
    return isotropic(*rule) if isinstance(rule, tuple) else np.zeros((6, 6)) + rule


def blobs(shape, share, seed=1, sigma=1.5):
    noise = np.random.default_rng(seed).normal(size=shape)
    smooth = scipy.ndimage.gaussian_filter(noise, sigma, mode="wrap")
    return (smooth > np.quantile(smooth, 1 - share)).astype(np.uint8)


def random_problem(seed):
    """The arguments of a solve, and the stiffness of each voxel."""
    random = np.random.default_rng(seed)
    bc = random.choice(["periodic", "plates"])
    shape = random.integers(1, 5 if bc == "plates" else 9, 3)
    shape[random.integers(3)] += random.choice([0, 0, 12])
    pores = random.choice([0, 0, 0.3, 0.6, 0.8])
    labels = random.integers(1, 4, shape) * (random.random(shape) >= pores)
    rules = [0, *(random_solid(random, random.choice([0.5, 0.5, 2])) for _ in range(3))]
    h, tol = random.choice([1.0, 1.0, 1.0, 1.5, 0.6], 3), random.choice([1e-3, 1e-4, 1e-6, 1e-9])
    matrices = np.array([matrix_of(rule) for rule in rules])[labels]
    options = {"elastic": dict(enumerate(rules)), "bc": bc, "voxel_size": h, "tol": tol}
    return {"labels": labels, **options}, matrices


@pytest.mark.parametrize("seed", SEEDS)
def test_random_problems(seed):
    problem, matrices = random_problem(seed)
    cell = dense.mirrored(matrices, dense.flip_stiffness) if problem["bc"] == "plates" else matrices
    want = dense.stiffness(cell, problem["voxel_size"])
    for precond in PRECONDITIONERS:
        got = voxhom.solve(**problem, precond=precond)
        dense.assert_within(got.stiffness, want, problem["tol"])
        diagonal = np.diag(got.stiffness)
        assert ((np.diag(want) < 1e-13 * matrices.max() + 1e-300) == (diagonal == 0)).all()
        assert (got.reuss <= diagonal * (1 + 1e-12)).all()
        assert (diagonal <= got.voigt * (1 + 1e-12)).all()


@pytest.mark.parametrize("bc", ["periodic", "plates"])
def test_a_laminate_has_the_stiffness_of_backus(bc):
    rules, layers = {0: (3, 0.35), 1: (70, 0.2), 2: (11, -0.3)}, np.array([0, 0, 1, 2, 1, 0, 0])
    c = np.array([isotropic(*rules[label]) for label in layers])
    across, within = [2, 3, 4], [0, 1, 5]
    inverse = np.linalg.inv(c[:, across][:, :, across])
    coupling = c[:, within][:, :, across]
    normal, mixed = np.linalg.inv(inverse.mean(0)), (coupling @ inverse).mean(0)
    relaxed = (c[:, within][:, :, within] - coupling @ inverse @ coupling.swapaxes(1, 2)).mean(0)
    want = np.block(
        [[relaxed + mixed @ normal @ mixed.T, mixed @ normal], [normal @ mixed.T, normal]]
    )
    order = np.argsort(within + across)
    labels = np.tile(layers[:, None, None], (1, 3, 5))
    got = voxhom.solve(labels, elastic=rules, bc=bc, tol=1e-10)
    dense.assert_within(got.stiffness, want[order][:, order], 1e-10)


def test_turning_the_axes_turns_the_stiffness():
    labels, h = blobs((9, 11, 14), 0.5), np.array([1, 1.3, 2])
    root = np.random.default_rng(0).normal(size=(6, 9))
    solid, turn = root @ root.T, np.ix_([1, 2, 0, 4, 5, 3], [1, 2, 0, 4, 5, 3])
    plain = voxhom.solve(labels, elastic={0: (1, 0.3), 1: solid}, voxel_size=h, tol=1e-8)
    turned = voxhom.solve(
        labels.transpose(2, 0, 1),
        elastic={0: (1, 0.3), 1: solid[turn]},
        voxel_size=h[[1, 2, 0]],
        tol=1e-8,
    )
    dense.assert_within(turned.stiffness, plain.stiffness[turn], 2e-8)
    assert turned.isotropic.hill.young == pytest.approx(plain.isotropic.hill.young)


def test_equal_shear_moduli_give_the_bulk_modulus_of_hill():
    bulks = np.array([1.0, 20.0])
    rules = {i: (9 * k / (3 * k + 1), (3 * k - 2) / (6 * k + 2)) for i, k in enumerate(bulks)}
    exact = 1 / np.mean(1 / (bulks + 4 / 3)) - 4 / 3
    results = [
        voxhom.solve(np.kron(blobs((8,) * 3, 0.5), np.ones((n,) * 3)), elastic=rules, tol=1e-6)
        for n in (2, 4, 8)
    ]
    errors = [result.isotropic.voigt.bulk / exact - 1 for result in results]
    assert 0 < errors[2] < errors[1] / 2.5 < errors[0] / 2.5**2 < 0.01
    bounds = results[0].hashin_shtrikman
    assert [bounds.lower.bulk, bounds.upper.bulk] == pytest.approx([exact] * 2)
    assert [bounds.lower.shear, bounds.upper.shear] == pytest.approx([1, 1])


def test_the_moduli_of_a_turned_crystal():
    cubic = isotropic(100, 0.3) + np.diag([0, 0, 0, 25, 25, 25])
    place = np.array([[0, 5, 4], [5, 1, 3], [4, 3, 2]])
    turn = Rotation.from_rotvec([0.3, -0.5, 0.9]).as_matrix()
    full = np.einsum("ai,bj,ck,dl,ijkl->abcd", *[turn] * 4, cubic[place[:, :, None, None], place])
    turned = np.array([[full[(*a, *b)] for b in dense.VOIGT] for a in dense.VOIGT])
    plain, got = (voxhom.solve(np.ones((2, 3, 4)), elastic={1: c}) for c in (cubic, turned))
    compliance = np.linalg.inv(turned)
    assert got.compliance == pytest.approx(compliance)
    assert got.young_modulus == pytest.approx(1 / np.diag(compliance)[:3])
    assert got.shear_modulus == pytest.approx(1 / np.diag(compliance)[3:])
    assert got.poisson_ratio[0, 2] == pytest.approx(-compliance[2, 0] / compliance[0, 0])
    assert plain.poisson_ratio[1, 0] == pytest.approx(0.3)
    for average in ("voigt", "reuss", "hill"):
        assert vars(vars(got.isotropic)[average]) == pytest.approx(
            vars(vars(plain.isotropic)[average])
        )
    assert plain.isotropic.voigt.shear == pytest.approx(100 / 2.6 + 15)
    assert plain.isotropic.reuss.shear == pytest.approx(5 / (2 * 0.026 + 3 / (100 / 2.6 + 25)))


@pytest.mark.parametrize("bc", ["periodic", "plates"])
def test_the_expansion_of_two_phases_is_that_of_levin(bc):
    rules, alphas = {0: (3, 0.35), 1: (70, 0.2)}, {0: 60e-6, 1: 5e-6}
    got = voxhom.solve(blobs((10, 12, 9), 0.4), elastic=rules, expansion=alphas, bc=bc)
    swell = [(1 - 2 * nu) / young for young, nu in rules.values()]
    normal = np.array([1, 1, 1, 0, 0, 0])
    share = (got.compliance[:, :3].sum(1) - swell[0] * normal) / (swell[1] - swell[0])
    want = alphas[0] * normal + (alphas[1] - alphas[0]) * share
    assert got.expansion == pytest.approx(want, abs=55e-9, nan_ok=True)
    assert np.isnan(got.expansion[3:]).all() == (bc == "plates")


def test_a_porous_solid_expands_as_its_matter_does():
    got = voxhom.solve(blobs((9,) * 3, 0.7), elastic="0=0 1=5,0.3", expansion="1=2e-5", tol=1e-2)
    assert got.expansion == pytest.approx([2e-5] * 3 + [0] * 3, abs=1e-18)


@pytest.mark.parametrize("precond", PRECONDITIONERS)
def test_free_sides(precond):
    """Pores round a periodic cell free its sides, and a mirror makes frictionless plates."""
    labels, rules = blobs((5, 6, 7), 0.5) + 1, {0: 0, 1: (2, 0.4), 2: (9, 0.1)}
    cell = np.pad(np.concatenate([labels, labels[::-1]]), ((0, 0), (0, 1), (0, 1)))
    want = dense.stiffness(np.array([matrix_of(rules[i]) for i in range(3)])[cell], [1, 1, 1])
    options = {"elastic": rules, "bc": "plates", "sides": "free", "tol": 1e-6, "precond": precond}
    box = voxhom.solve(labels, **options)
    core = voxhom.solve(np.pad(labels, ((0, 0), (2, 3), (4, 1))), outside=0, **options)
    for got in (box, core):
        assert got.young_modulus[2] == pytest.approx(want[2, 2] * 56 / 42, rel=1e-6)
        assert got.reuss[2] < got.young_modulus[2] < got.voigt[2]
        assert np.isnan(got.stiffness).all()


@pytest.mark.parametrize("precond", PRECONDITIONERS)
def test_a_chain_of_hinges_carries_nothing(precond):
    labels = np.zeros((8, 5, 5), np.uint8)
    labels[np.arange(8), [1, 2, 3, 2, 1, 2, 3, 2], [1, 2, 3, 2, 1, 2, 3, 2]] = 1
    got = voxhom.solve(labels, elastic="0=0 1=1,0.3", load="zz", precond=precond)
    assert got.stiffness[2, 2] == 0
    assert any("an edge or a corner" in text for text in got.warnings)


@pytest.mark.parametrize("sides", ["sealed", "free"])
def test_hinges_do_not_spoil_the_displacements(sides):
    labels = blobs((40,) * 3, 0.45) ^ (np.random.default_rng(2).random((40,) * 3) < 0.04)
    options = {
        "elastic": "0=0 1=1,0.3",
        "bc": "plates",
        "sides": sides,
        "load": "zz",
        "fields": True,
    }
    fft, multigrid = (
        voxhom.solve(labels, precond=precond, **options).fields["displacement_load_zz"]
        for precond in PRECONDITIONERS
    )
    travel = 40
    assert (np.nanpercentile(abs(fft - multigrid), [99, 100]) < [travel / 80, travel / 2]).all()
    assert np.nanmean(multigrid, (0, 1, 2)) == pytest.approx([0, 0, travel / 2], abs=1)


@pytest.mark.parametrize("bc", ["periodic", "plates"])
def test_the_fields(bc):
    labels, rules = blobs((7, 9, 11), 0.5), {0: (3e9, 0.35), 1: (7e10, 0.2)}
    strain = np.array([0.01, -0.02, 0.005] + [0.003 * (bc == "periodic")] * 3)
    options = {"elastic": rules, "bc": bc, "tol": 1e-10, "voxel_size": (2, 3, 4)}
    got = voxhom.solve(labels, strain=strain, fields=True, **options)
    local, stress = (got.fields[name].astype(float) for name in ("strain", "stress"))
    whole = np.nan_to_num(voxhom.solve(labels, **options).stiffness)
    known = slice(6 if bc == "periodic" else 3)
    assert local.mean((0, 1, 2))[known] == pytest.approx(strain[known], rel=1e-5)
    assert stress.mean((0, 1, 2))[known] == pytest.approx((whole @ strain)[known], rel=1e-4)
    assert got.loads[0].response[known] == pytest.approx((whole @ strain)[known], rel=1e-4)
    own = np.array([isotropic(*rules[i]) for i in range(2)])[labels]
    assert stress == pytest.approx(np.einsum("...ij,...j", own, local), abs=1e3)
    principal = np.linalg.eigvalsh(stress[..., [[0, 5, 4], [5, 1, 3], [4, 3, 2]]])
    mises = np.sqrt(((principal - np.roll(principal, 1, -1)) ** 2).sum(-1) / 2)
    assert got.fields["von_mises"] == pytest.approx(mises, rel=1e-4)


def test_a_uniform_shear_displaces_both_axes():
    got = voxhom.solve(np.ones((3, 4, 5)), elastic="1=1,0.3", load="xz", voxel_size=2, fields=True)
    z, _, x = 2 * np.indices((3, 4, 5)) + 1
    assert got.fields["displacement_load_xz"] == pytest.approx(np.stack([z, 0 * z, x], -1) / 2)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"elastic": {1: (-1, 0.3)}}, "negative"),
        ({"elastic": {1: (np.nan, 0.3)}}, "not finite"),
        ({"elastic": {1: (1, 0.5)}}, "Poisson"),
        ({"elastic": {1: (1, -1)}}, "Poisson"),
        ({"elastic": {1: 70}}, "2 numbers"),
        ({"elastic": {1: np.ones((6, 6))}}, "positive definite"),
        ({"conductivities": {1: 1}}, "one property"),
        ({"flow": 1}, "one property"),
        ({"porosity": {1: 0.5}}, "one property"),
        ({"e0": (1, 0, 0)}, "strain"),
        ({"bounds": True}, "uncertainty"),
        ({"scheme": "fv"}, 'scheme="fe"'),
        ({"sides": "free"}, 'bc="plates"'),
        ({"bc": "plates", "sides": "free", "load": "xy"}, "cannot shear"),
        ({"bc": "plates", "strain": (1, 0, 0, 1, 0, 0)}, "one shear alone"),
        ({"bc": "plates", "outside": 0}, 'sides="free"'),
        ({"expansion": {0: 1e-6}}, "label 1 has no expansion"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(ValueError, match=words):
        voxhom.solve(np.ones((3, 3, 3)), **{"elastic": {1: (1, 0.3)}, **options})
