"""Many labels, interfaces, grey maps, porosities and fibres, against plain references."""

import dense
import numpy as np
import pytest
import scipy.ndimage

import voxhom

pytestmark = pytest.mark.filterwarnings("ignore::voxhom.ResultWarning")


class Case:
    """A seeded problem. Every third has more than 256 labels."""

    def __init__(self, seed):
        self.random = random = np.random.default_rng(seed)
        self.bc = random.choice(["periodic", "plates"])
        self.is_wide = seed % 3 == 0
        self.shape = random.permutation([6, 7, 8]) if self.is_wide else random.integers(1, 7, 3)
        self.h = random.choice([1.0, 1.0, 1.5, 0.6], 3)
        count = 30000 if self.is_wide else 5
        self.labels = random.integers(0, count, self.shape).astype(np.uint16)
        self.k = 10 ** random.uniform(-1, 1, count) * (random.random(count) > 0.4 * (seed % 2))
        self.tol = random.choice([1e-4, 1e-6, 1e-9])
        self.options = {
            "bc": self.bc,
            "voxel_size": self.h,
            "tol": self.tol,
            "precond": random.choice(["fft", "multigrid"]),
        }
        self.rules = {int(label): self.k[label] for label in np.unique(self.labels)}

    def cell(self, values, *flip):
        return dense.mirrored(values, *flip) if self.bc == "plates" else values


@pytest.mark.parametrize("scheme", ["fv", "fe"])
@pytest.mark.parametrize("seed", range(0, 18, 3))
def test_many_labels(seed, scheme):
    case = Case(seed)
    result = voxhom.solve(case.labels, case.rules, scheme=scheme, **case.options)
    k = case.cell(case.k[case.labels])
    full = k[..., None, None] * np.eye(3)
    want = dense.finite_volumes(k, case.h) if scheme == "fv" else dense.elements(full, case.h)
    assert len(result.grid.phases) > 256
    dense.assert_within(result.tensor, want, case.tol)


@pytest.mark.parametrize("seed", range(60))
def test_interfaces_on_voxel_faces(seed):
    case = Case(seed)
    split = len(case.k) // 2
    within, between = case.random.choice([0, 0.3, 20, np.inf], 2)
    rules = {(range(split), range(split, 65536)): between, ("rest", "rest"): within}
    result = voxhom.solve(
        case.labels,
        case.rules,
        interface=rules,
        interface_area="voxel",
        fields=True,
        length_unit="m",
        **case.options,
    )
    labels = case.cell(case.labels)

    def resistance(axis):
        other = dense.ahead(labels, axis)
        return np.where(
            (labels < split) != (other < split), between, np.where(labels != other, within, 0)
        )

    want = dense.finite_volumes(case.k[labels], case.h, resistance)
    dense.assert_within(result.tensor, want, case.tol)
    assert ((np.diag(want) < 1e-12) == (np.diag(result.tensor) == 0)).all()
    faces = [(resistance(axis) > 0).mean() / case.h[axis] for axis in range(3)]
    assert result.interface_area == pytest.approx(sum(faces))
    assert result.fields["j_load_x"][..., 0].mean() == pytest.approx(want[0, 0], rel=0.03, abs=1e-9)
    assert np.isnan(result.wiener.lower).all()


@pytest.mark.parametrize("seed", range(12))
def test_interfaces_on_the_true_surface(seed):
    case = Case(seed)
    noise = scipy.ndimage.gaussian_filter(case.random.normal(size=(8, 9, 7)), 1, mode="wrap")
    labels = np.digitize(noise, np.quantile(noise, [0.3, 0.7]))
    k = np.array([1, 7, 0.4])
    options = {**case.options, "length_unit": "m"}
    result = voxhom.solve(labels, dict(enumerate(k)), interface="0-2:0-2=0.8", **options)
    cell = case.cell(labels)

    def resistance(axis):
        return (
            0.8 * (cell != dense.ahead(cell, axis)) / dense.cosines(cell, axis, case.h).clip(0.05)
        )

    # The product's normals have 16 bits.
    dense.assert_within(result.tensor, dense.finite_volumes(k[cell], case.h, resistance), 3e-4)


def test_the_area_of_a_sphere():
    ball = np.linalg.norm(np.indices((40,) * 3) - 19.3, axis=0) < 14
    areas = [
        voxhom.solve(ball, "rest=1", interface="0:1=1", interface_area=kind, load="x", voxel_size=2)
        for kind in ("true", "voxel")
    ]
    exact = 4 * np.pi * 14**2 / 40**3 / 2
    assert [result.interface_area / exact for result in areas] == pytest.approx([1, 1.5], rel=0.03)


def test_the_unit_of_a_resistance():
    layers = np.arange(8).reshape(1, 8) // 4

    def solve(resistance, **options):
        return voxhom.solve(layers, "rest=2", interface={(0, 1): resistance}, load="x", **options)

    in_edges, in_si = solve(3, voxel_size=5), solve(15e-6, voxel_size=5, length_unit="um")
    assert [in_edges.tensor[0, 0], in_si.tensor[0, 0]] == pytest.approx([8 / (4 + 6)] * 2)
    assert "length_unit" in in_edges.warnings[0]
    assert not any("length_unit" in text for text in in_si.warnings)


def test_coarser_grids_keep_a_resistance_in_voxel_edges():
    layers = np.arange(64).reshape(1, 64).repeat(64, 0) // 16 % 2
    result = voxhom.solve(layers, "rest=1", interface="0:1=16", load="x", uncertainty=True)
    assert result.uncertainty.best[0] == pytest.approx(0.5, rel=1e-3)


@pytest.mark.parametrize("seed", range(18))
def test_grey_maps(seed):
    case = Case(seed)
    grey = case.random.normal(300, 80, case.shape).astype(["u2", "i4", "f4"][seed // 3 % 3])
    points = {350: 0.1 * (seed % 2), 200: 2, 260: 0.5}
    result = voxhom.solve(grey, k_map=points, porosity_map="200=1,350=0", **case.options)
    k = np.interp(grey, *zip(*sorted(points.items()), strict=True))
    # Two floats may share a step of the grey scale.
    tolerance = max(case.tol, 1e-5 * (grey.dtype == "f4"))
    dense.assert_within(result.tensor, dense.finite_volumes(case.cell(k), case.h), tolerance)
    assert result.porosity == pytest.approx(np.interp(grey, [200, 350], [1, 0]).mean(), rel=1e-6)
    with np.errstate(divide="ignore"):
        assert result.tortuosity == pytest.approx(2 * result.porosity / np.diag(result.tensor))


def test_an_array_of_conductivities():
    case = Case(3)
    k = case.k[case.labels]
    got = voxhom.solve(conductivities=k, **case.options).tensor
    dense.assert_within(got, dense.finite_volumes(case.cell(k), case.h), max(case.tol, 1e-5))


@pytest.mark.parametrize(
    ("values", "relative"),
    [
        (lambda random: random.normal(0, 1, 10**6), False),
        (lambda random: random.normal(1e6, 1, 10**6), False),
        (lambda random: random.integers(-(10**9), 10**9, 10**6), False),
        (lambda random: 10 ** random.uniform(-2, 2, 10**6), True),
    ],
)
def test_grey_values_keep_one_part_in_10000(values, relative):
    image = values(np.random.default_rng(1)).reshape(100, 100, 100)
    kept = voxhom.segment(image, grey=True)
    error = abs(kept.grey_values[kept.labels] - image)
    assert (error <= 1e-4 * (image if relative else np.ptp(image))).all()


def test_few_grey_values_are_kept_exactly_and_many_decades_draw_a_warning():
    image = np.random.default_rng(1).choice([0, 0.026, -3.5, 1e-30, 12], (4, 5, 6))
    kept = voxhom.segment(image, grey=True)
    assert (kept.grey_values[kept.labels] == image).all()
    image = 10 ** np.random.default_rng(1).uniform(-12, 0, (100, 100, 100))
    with pytest.warns(voxhom.ResultWarning, match="too many decades"):
        kept = voxhom.segment(image, grey=True)
    assert abs(kept.grey_values[kept.labels] / image - 1).max() < 0.0051


def test_a_half_porous_binder():
    # Pore and binder in series along x, with a closed pore in the solid beside them.
    labels = np.array([[0, 0, 2, 2], [1, 1, 1, 1], [1, 0, 1, 1], [1, 1, 1, 1]])
    result = voxhom.solve(labels, {0: 3, 1: 0, 2: 0.75}, porosity={2: 0.5}, bc="plates", load="x")
    assert (result.porosity, result.connected_fraction[0]) == pytest.approx((4 / 16, 3 / 16))
    assert result.tensor[0, 0] == pytest.approx(0.3)
    assert (result.tortuosity[0], result.formation_factor[0]) == pytest.approx((2.5, 10))


@pytest.mark.parametrize("seed", range(24))
def test_fibres(seed):
    case = Case(seed)
    is_fibre = (case.labels % 2 == 1) | (case.labels == case.labels.flat[0])
    along, across = case.random.permutation([12, 0.7])
    fibres = {int(label): (along, across) for label in np.unique(case.labels[is_fibre])}
    others = {label: k for label, k in case.rules.items() if label not in fibres}
    given = case.random.normal(size=(*case.shape, 3)) if seed % 4 else None
    result = voxhom.solve(
        case.labels, others, fibre=fibres, directions=given, fields=True, **case.options
    )
    d = result.fields["fibre_direction"].astype(float)
    assert np.linalg.norm(d, axis=-1).ravel() == pytest.approx(is_fibre.ravel(), abs=1e-6)
    if given is not None:
        cosine = abs((d * given).sum(-1)) / np.linalg.norm(given, axis=-1)
        assert (cosine[is_fibre] > np.cos(np.radians(0.6))).all()

    def tensors(d, labels):
        k = np.where(d.any(-1), across, case.k[labels])[..., None, None] * np.eye(3)
        return k + (along - across) * d[..., None] * d[..., None, :]

    want = dense.elements(tensors(case.cell(d, dense.flip_vector), case.cell(case.labels)), case.h)
    dense.assert_within(result.tensor, want, max(case.tol, 2e-6))  # d is read back as floats
    current = np.einsum("...ij,...j", tensors(d, case.labels), result.fields["e_load_y"])
    assert result.fields["j_load_y"].ravel() == pytest.approx(current.ravel(), abs=1e-4)
    mean = np.einsum("ni,nj", d[is_fibre], d[is_fibre]) / is_fibre.sum()
    assert result.orientation_tensor.ravel() == pytest.approx(mean.ravel(), abs=1e-5)
    assert (result.wiener.lower * (1 - 1e-6) <= np.diag(want) + 1e-12).all()
    assert (np.diag(want) <= result.wiener.upper * (1 + 1e-6)).all()


def random_fibres(radius, h, seed, fraction=0.15):
    """Straight fibres that may overlap, and each voxel's direction: that of the nearest axis."""
    random = np.random.default_rng(seed)
    edge = max(64, 14 * radius)
    points = np.moveaxis(np.indices([int(edge / step) for step in h[::-1]])[::-1], 0, -1) * h
    nearest, directions = np.full(points.shape[:3], np.inf), np.zeros(points.shape)
    while (nearest < radius**2).mean() < fraction:
        axis = random.normal(size=3)
        axis /= np.linalg.norm(axis)
        offsets = points - random.uniform(0, edge, 3)
        squares = np.einsum("...i,...i", offsets, offsets) - (offsets @ axis) ** 2
        directions[squares < nearest] = axis
        nearest = np.minimum(nearest, squares)
    return nearest < radius**2, directions


def direction_error(labels, truth, **options):
    result = voxhom.solve(
        labels, {0: 1}, fibre={"rest": (1.01, 1)}, load="x", tol=0.1, fields=True, **options
    )
    cosines = abs((result.fields["fibre_direction"] * truth).sum(-1))[labels > 0]
    return np.degrees(np.arccos(cosines.clip(max=1))).mean(), result


@pytest.mark.parametrize(
    ("radius", "h"),
    [(2, (1, 1, 1)), (3, (1, 1, 1)), (5, (1, 1, 1)), (8, (1, 1, 1)), (5, (1, 1, 2))],
)
def test_directions_of_random_fibres(radius, h):
    error, result = direction_error(*random_fibres(radius, np.array(h), radius), voxel_size=h)
    assert error < 5
    assert result.fibre_radius == pytest.approx(radius, rel=0.3)


def test_directions_follow_a_bend():
    z, y, x = np.indices((16, 64, 64)) - np.reshape([7.7, 31.4, 31.6], (3, 1, 1, 1))
    tangent = np.stack([-y, x, 0 * z], -1) / np.hypot(x, y)[..., None]
    assert direction_error(np.hypot(np.hypot(x, y) - 24, z) < 3, tangent)[0] < 3


def test_directions_in_one_slice_and_of_labelled_yarns():
    y, x = np.indices((60, 60))
    assert direction_error((x + 2 * y) // 12 % 2, np.array([2, -1, 0]) / 5**0.5)[0] < 3
    assert direction_error(np.hypot(x % 15 - 7, y % 15 - 7) < 4, np.array([0, 0, 1]))[0] < 1
    yarns = (1 + x // 6 + 10 * (y // 6))[:, None, :].repeat(20, 1)
    assert direction_error(yarns, np.array([0, 1, 0]))[0] < 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fibre": {1: (1, 2)}, "interface": "0:1=1"}, "interface needs finite volumes"),
        ({"fibre": {1: (1, 2)}, "scheme": "fv"}, 'use scheme="fe"'),
        ({"fibre": {1: (1, 0)}}, "two conductivities above 0"),
        ({"fibre": {1: (1, 2)}, "directions": np.zeros((2, 3, 3))}, "2 voxels of label 1 have no"),
        ({"interface": "0:1=1", "scheme": "fe"}, 'use scheme="fv"'),
        ({"interface": "0:1=1", "bounds": True}, "no interface resistance"),
        ({"interface": "1:1=1"}, "between different labels"),
        ({"interface": "0:1=-1"}, "one number from 0"),
        ({"interface": "0:1=1 1:0=2"}, "labels 1 and 0 different"),
        ({"interface": "0:rest=1 1:rest=2"}, "different resistances"),
        ({"porosity": {1: 35}}, "for 35 % give 0.35"),
        ({"k_map": "1=1,2=3"}, "from both conductivities and k_map"),
        ({"porosity_map": "1=0,5,2=1"}, "'5' is not a point"),
        ({"porosity_map": "1=0,1=1"}, "has two points"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        voxhom.solve([[0, 1, 2]] * 2, {"rest": 1}, **options)


def test_values_that_are_no_conductivities():
    with pytest.raises(ValueError, match="holds the value -0.5"):
        voxhom.solve(conductivities=[[1, -0.5]])
    with pytest.raises(ValueError, match="1 voxels are NaN"):
        voxhom.solve(conductivities=[[1, np.nan]])
    assert "beyond all points" in voxhom.solve([[0, 1]], k_map={90: 1, 200: 0}).warnings[0]
