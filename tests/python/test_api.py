"""The Python package, beside known answers and the command line."""

import ctypes
import dataclasses
import json
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import tifffile

import voxhom
from voxhom import _abi

pytestmark = pytest.mark.filterwarnings("error", "ignore::voxhom.ResultWarning")

CHECKOUT = Path(__file__).resolve().parents[2]
K = {0: 1.0, 1: 12.0}
OF_THE_TOOL = {
    "settings",
    "warnings",
    "notes",
    "seconds",
    "interrupted",
    "dry_run",
    "memory_estimate",
}
GREY = np.random.default_rng(7).integers(0, 4000, (8, 10, 12), dtype=np.uint16)
LABELS = (GREY > 1500).astype(np.uint8)


def tool(name, options, folder):
    command = [f"{os.environ['VOXHOM_BIN']}/voxhom-{name}", *options.split()]
    return subprocess.check_output(command, cwd=folder)


def cell_arrays(path):
    """Read by another process, as VTK's exceptions and a preloaded sanitizer do not mix."""
    script = """if True:
        import sys, numpy
        from vtkmodules.vtkIOXML import vtkXMLImageDataReader
        from vtkmodules.util.numpy_support import vtk_to_numpy
        reader = vtkXMLImageDataReader()
        reader.SetFileName(sys.argv[1])
        reader.Update()
        cells = reader.GetOutput().GetCellData()
        arrays = map(cells.GetArray, range(cells.GetNumberOfArrays()))
        numpy.savez(sys.argv[1], **{array.GetName(): vtk_to_numpy(array) for array in arrays})
    """
    run_python(script, path, LD_PRELOAD="")
    return dict(np.load(f"{path}.npz"))


def run_python(script, *arguments, **variables):
    command = [sys.executable, "-c", script, *arguments]
    return subprocess.check_output(command, text=True, env={**os.environ, **variables}, timeout=120)


def assert_same(ours, theirs, where):
    if isinstance(theirs, dict):
        for key in theirs.keys() - {"length_unit", "seconds", "finished"}:
            assert_same(getattr(ours, key), theirs[key], f"{where}.{key}")
    elif isinstance(theirs, list) and theirs and isinstance(theirs[0], dict):
        assert len(ours) == len(theirs), where
        for one, other in zip(ours, theirs):
            assert_same(one, other, where)
    elif isinstance(theirs, str) or ours is None:
        assert ours == theirs, where
    elif theirs is None and dataclasses.is_dataclass(ours):
        assert np.isnan(ours.lower).all(), where
    else:
        finite = np.where(np.isfinite(ours), ours, np.nan)
        np.testing.assert_allclose(finite, np.array(theirs, float), 1e-5, 1e-6, err_msg=where)


def test_the_structs_have_the_layout_of_the_headers():
    lines = ["#include <voxhom/analysis.h>"]
    for name, struct in vars(_abi).items():
        if name.startswith("voxhom_"):
            facts = [f"sizeof({name}) == {ctypes.sizeof(struct)}"]
            for member, _ in struct._fields_:
                place = getattr(struct, member)
                facts.append(f"offsetof({name}, {member}) == {place.offset}")
                facts.append(f"sizeof((({name} *)0)->{member}) == {place.size}")
            lines += [f'_Static_assert({fact}, "{fact}");' for fact in facts]
    assert len(lines) > 100
    includes = [f"-I{CHECKOUT}/{part}/include" for part in ("libcore", "filters", "analysis")]
    command = ["cc", "-fsyntax-only", "-xc", "-", *includes]
    subprocess.run(command, input="\n".join(lines), text=True, check=True)


@pytest.mark.parametrize(
    "options, conductivities, keywords",
    [
        ("-k 0=1 -k 1=12 --bounds", K, {"bounds": True}),
        (
            "-k 0=0 -k rest=1,2,3 --bc plates --sides periodic --load x,z --precond multigrid",
            {0: 0, "rest": (1, 2, 3)},
            {"bc": "plates", "sides": "periodic", "load": "xz", "precond": "multigrid"},
        ),
        (
            "-k 0=1 -k 1-9=4,5,6,0.1,0.2,0.3 --e0 1,2,0 --tol 1e-9",
            {0: 1, range(1, 10): [[4, 0.3, 0.2], [0.3, 5, 0.1], [0.2, 0.1, 6]]},
            {"e0": (1, 2, 0), "tol": 1e-9},
        ),
        (
            "-k 0=1 -k 1=12 --scheme spectral --method basic --omega 0.6 --stop residual",
            K,
            {"scheme": "spectral", "method": "basic", "omega": 0.6, "stop": "residual"},
        ),
    ],
)
def test_values_and_fields_are_those_of_the_command_line(
    tmp_path, options, conductivities, keywords
):
    tifffile.imwrite(tmp_path / "labels.tif", LABELS)
    tool("tiff2grid", "labels.tif --voxel-size 1um,2um,1.5um -o grid.vti", tmp_path)
    printed = json.loads(tool("solve", f"grid.vti {options} --vtk f.vti --json -", tmp_path))
    result = voxhom.solve(LABELS, conductivities, voxel_size=(1, 2, 1.5), fields=True, **keywords)

    assert result.version == voxhom.__version__ == printed.pop("version")
    del printed["grid"]["history"]
    for key in printed.keys() - OF_THE_TOOL:
        assert_same(getattr(result, key), printed[key], key)
    arrays = cell_arrays(tmp_path / "f.vti")
    assert result.fields.keys() == arrays.keys() - {"phase"}
    for name, values in result.fields.items():
        assert values.shape == LABELS.shape + arrays[name].shape[1:]
        np.testing.assert_allclose(values.ravel(), arrays[name].ravel(), 1e-4, 1e-4, err_msg=name)

    again = voxhom.solve(LABELS, conductivities, voxel_size=(1, 2, 1.5), **result.settings)
    np.testing.assert_allclose(again.tensor, result.tensor, atol=1e-5)


def test_arrays_are_z_y_x_and_the_tensor_x_y_z():
    layers = np.zeros((4, 5, 6), int)
    layers[:2] = 1
    result = voxhom.solve(layers, {0: 1, 1: 9})
    np.testing.assert_allclose(result.tensor, np.diag([5, 5, 1.8]), atol=1e-6)
    assert result.grid.size == (6, 5, 4)

    flat = voxhom.solve(layers[:, 0], {0: 1, 1: 9}, load="y", voxel_size=(1, 2), fields=True)
    assert flat.tensor[1, 1] == pytest.approx(1.8) and np.isnan(flat.tensor).sum() == 8
    np.testing.assert_allclose(flat.fields["j_load_y"], np.tile([0, 1.8, 0], (4, 6, 1)), atol=1e-4)


@pytest.mark.parametrize(
    "labels",
    [
        *(
            LABELS.astype(kind)
            for kind in ("?", "i1", "u2", ">u2", "i2", "u4", ">i4", "i8", "u8", "f4")
        ),
        (LABELS * 255).view(bool),
        np.asfortranarray(LABELS),
        np.asfortranarray(LABELS, int),
        LABELS[::-1, :, ::-1].copy()[::-1, :, ::-1],
        np.repeat(LABELS, 3, axis=2)[:, :, ::3],
        LABELS.tolist(),
    ],
)
def test_any_type_and_any_strides(labels):
    np.testing.assert_allclose(
        voxhom.solve(labels, K).tensor, voxhom.solve(LABELS, K).tensor, atol=1e-6
    )
    np.testing.assert_array_equal(voxhom.segment(labels, 0.5).labels, LABELS)


@pytest.mark.parametrize("scale, kind", [(1e-60, "f8"), (1, "f4"), (1e60, "f8")])
def test_fields_are_doubles_where_floats_could_not_hold_them(scale, kind):
    j = voxhom.solve([[0, 1]], {0: scale, 1: 3 * scale}, load="x", fields=True).fields["j_load_x"]
    assert j.dtype == kind
    np.testing.assert_allclose(j[..., 0], 1.5 * scale, rtol=1e-5)


def test_arrays_of_several_slabs():
    layers = np.zeros((3, 1500, 1500), bool)
    layers[2] = True
    layers[2, 0, 0] = False
    np.testing.assert_array_equal(voxhom.denoise(layers), layers)
    result = voxhom.solve(layers, {0: 0, 1: 1}, load="z", bc="plates")
    assert [phase.voxels for phase in result.grid.phases] == [4500001, 2249999]


@pytest.mark.parametrize(
    "labels, conductivities, keywords, kind, words",
    [
        (LABELS, {0: 1}, {}, ValueError, "label 1"),
        (LABELS, {0: 1, 1: -1}, {}, ValueError, "label 1"),
        (LABELS, {0: 1, 1: np.nan}, {}, ValueError, "label 1"),
        (LABELS, {0: 1, 1: (1, 2)}, {}, ValueError, "1 number, 3"),
        (LABELS, {0: 1, 1: np.triu(np.ones((3, 3)))}, {}, ValueError, "symmetric"),
        (LABELS, {**K, range(1, 4): 2}, {}, ValueError, "label 1 has its conductivity already"),
        (LABELS, {0: 1, 2**32 + 1: 2}, {}, ValueError, "0 to 65535"),
        (LABELS, {0: 1, "pore": 2}, {}, ValueError, "not a label"),
        (LABELS, [1, 12], {}, TypeError, "map labels"),
        (LABELS.astype(int) - 1, K, {}, ValueError, "holds -1"),
        (LABELS.astype(int) * 65537, K, {}, ValueError, "holds 65537"),
        (LABELS / 2, K, {}, ValueError, "holds 0.5"),
        (np.ma.masked_equal(LABELS, 1), K, {}, ValueError, "masked"),
        (LABELS.ravel(), K, {}, ValueError, "shape"),
        (LABELS[:0], K, {}, ValueError, "shape"),
        (LABELS.astype(complex), K, {}, TypeError, "complex"),
        (LABELS, K, {"bc": "open"}, ValueError, "periodic, plates"),
        (LABELS, K, {"load": "w"}, ValueError, "give x, y or z"),
        (LABELS, K, {"load": "x", "e0": (1, 0, 0)}, ValueError, "either e0 or load"),
        (LABELS, K, {"e0": (0, 0, 0)}, ValueError, "not all 0"),
        (LABELS, K, {"voxel_size": (1, 2)}, ValueError, "hx, hy, hz"),
        (LABELS, K, {"voxel_size": 0}, ValueError, "voxel"),
        (LABELS, K, {"tol": -1}, ValueError, "tol"),
        (LABELS, K, {"threads": 2**32 + 1}, ValueError, "threads"),
        (LABELS, K, {"scheme": "spectral", "bc": "plates"}, ValueError, "spectral"),
        (np.broadcast_to(True, (10**5,) * 3), K, {}, MemoryError, "GB are available"),
    ],
)
def test_bad_input_raises(labels, conductivities, keywords, kind, words):
    with pytest.raises(kind, match=f"(?i){words}"):
        voxhom.solve(labels, conductivities, **keywords)


def test_a_solve_that_falls_short_raises_with_its_result():
    with pytest.raises(voxhom.NotConvergedError) as raised:
        voxhom.solve(LABELS, K, max_iterations=1)
    assert not raised.value.result.converged
    assert [load.iterations for load in raised.value.result.loads] == [1, 1, 1]


def test_the_librarys_warnings_are_pythons():
    wedge = np.fromfunction(lambda z, y, x: x > y, (32, 32, 32))
    with pytest.warns(voxhom.ResultWarning, match="plates") as raised:
        result = voxhom.solve(wedge, K)
    assert list(result.warnings) == [str(warning.message) for warning in raised]
    with pytest.warns(voxhom.ResultWarning, match="1 voxels are NaN"):
        assert voxhom.segment([[np.nan, 2.0]], 1).labels.tolist() == [[0, 1]]


def test_progress_comes_on_the_callers_thread_and_can_cancel():
    seen = []
    voxhom.solve(LABELS, K, progress=lambda at: seen.append((at.fraction, threading.get_ident())))
    assert len(seen) > 6 and seen == sorted(seen)
    assert {thread for _, thread in seen} == {threading.get_ident()}

    with pytest.raises(ZeroDivisionError):
        voxhom.solve(LABELS, K, progress=lambda at: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        voxhom.segment(GREY, "otsu", progress=lambda step, fraction: 1 / 0)
    assert threading.active_count() == 1


def test_threads_solve_side_by_side():
    all_inside = threading.Barrier(4, timeout=60)

    def solve(contrast):
        def meet(at):
            if (at.solve, at.iteration) == (0, 1):
                all_inside.wait()

        return voxhom.solve(LABELS, {0: 1, 1: contrast}, progress=meet).tensor

    with ThreadPoolExecutor(4) as pool:
        tensors = list(pool.map(solve, range(2, 6)))
    for contrast, tensor in enumerate(tensors, 2):
        np.testing.assert_allclose(
            tensor, voxhom.solve(LABELS, {0: 1, 1: contrast}).tensor, atol=1e-6
        )


def test_ctrl_c_ends_an_endless_solve():
    script = """if True:
        import os, signal, threading, numpy, voxhom
        signal.signal(signal.SIGINT, signal.default_int_handler)
        labels = numpy.random.default_rng(1).random((32, 32, 32)) < 0.3
        timer = threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT))
        timer.start()
        try:
            voxhom.solve(labels, {0: 1, 1: 1e7}, scheme="spectral", method="basic", stop="residual",
                         tol=1e-10, max_iterations=10**9)
        except KeyboardInterrupt:
            timer.join()
            print("interrupted", threading.active_count())
    """
    assert run_python(script) == "interrupted 1\n"


def test_a_forked_process_can_solve_after_its_parent():
    script = """if True:
        import multiprocessing, numpy, voxhom
        def solve(_):
            return voxhom.solve(numpy.indices((48, 48, 48))[0] % 2, {0: 1, 1: 9}, threads=2)
        solve(0)
        with multiprocessing.get_context("fork").Pool(1) as pool:
            print(round(pool.map(solve, [0])[0].tensor[2, 2], 4))
    """
    assert run_python(script) == "1.8\n"


@pytest.mark.parametrize(
    "options, keywords",
    [
        ("--threshold 1000,3000 --despeckle 3", {"threshold": [1000, 3000], "despeckle": 3}),
        ("--median 1 --threshold otsu:3", {"threshold": "otsu:3", "median": 1}),
        ("--bin 2 --gauss 0.8 --threshold otsu", {"threshold": "otsu", "bin": 2, "gauss": 0.8}),
    ],
)
def test_segment_gives_the_labels_of_the_command_line(tmp_path, options, keywords):
    tifffile.imwrite(tmp_path / "grey.tif", GREY)
    tool("tiff2grid", f"grey.tif {options} -o grid.vti", tmp_path)
    labels = voxhom.segment(GREY, **keywords).labels
    np.testing.assert_array_equal(labels.ravel(), cell_arrays(tmp_path / "grid.vti")["phase"])


def test_segment_says_what_it_did():
    found = voxhom.segment(GREY, "otsu", bin=3, voxel_size=(1, 2, 4))
    assert found.box == np.s_[0:6, 0:9, 0:12] and found.voxel_size.tolist() == [3, 6, 12]
    means = GREY[found.box].reshape(2, 3, 3, 3, 4, 3).mean(axis=(1, 3, 5))
    np.testing.assert_allclose(voxhom.denoise(GREY, bin=3), means, rtol=1e-6)
    np.testing.assert_array_equal(found.labels, means >= found.thresholds[0])
    assert voxhom.segment(GREY[0], 1500).box == np.s_[0:10, 0:12]
    assert voxhom.segment(GREY[0], "otsu", bin=2).voxel_size.tolist() == [1, 1, 1]


def test_segment_crops_a_round_field_of_view():
    y, x = np.indices((60, 60)) - 29.5
    noise = np.random.default_rng(3).integers(100, 200, (3, 60, 60))
    image = np.where(np.hypot(x, y) < 30, noise, 0)
    found = voxhom.segment(image, 150, crop="cylinder")
    assert image[found.box].min() > 0 and found.labels.shape[1] > 30
    np.testing.assert_array_equal(found.labels, image[found.box] >= 150)


def test_segment_keeps_labels_and_refuses_grey_values_without_a_threshold():
    many = (GREY % 20).astype(int) * 1000
    np.testing.assert_array_equal(voxhom.segment(many, labels=True).labels, many)
    for keywords in ({}, {"threshold": "mean"}, {"threshold": [2, 1]}, {"threshold": []}):
        with pytest.raises(ValueError):
            voxhom.segment(many, **keywords)


def test_the_study_of_sample_size_is_that_of_the_command_line(tmp_path):
    labels = np.random.default_rng(3).integers(0, 2, (24, 24, 24), np.uint8)
    tifffile.imwrite(tmp_path / "labels.tif", labels)
    tool("tiff2grid", "labels.tif -o grid.vti", tmp_path)
    options = "-k 0=1 -k 1=12 --bc plates --load z --samples 9 --precision 5%"
    printed = json.loads(tool("rev", f"grid.vti {options} --json -", tmp_path))
    steps = []
    study = voxhom.rev(
        labels,
        K,
        bc="plates",
        load="z",
        samples=9,
        precision=0.05,
        progress=lambda *at: steps.append(at[0]),
    )
    assert set(steps) == {"whole sample", "sub-volumes"}
    assert (study.verdict, study.reason) == (printed["verdict"], printed["reason"])
    assert [size.origins.tolist() for size in study.sizes] == [
        s["origins"] for s in printed["sizes"]
    ]
    assert_same(study.quantities, printed["quantities"], "quantities")
    with pytest.raises(ValueError, match="give samples from 3"):
        voxhom.rev(labels, K, samples=2)


def test_the_uncertainty_of_a_segmentation_is_that_of_the_tool(tmp_path):
    tools = Path(os.environ["VOXHOM_BIN"])
    generate = [
        tools / "voxhom-generate",
        *["spheres", "--size", "48", "--noise", "0.04", "-o", "core.tif"],
    ]
    subprocess.run(generate, cwd=tmp_path, check=True, capture_output=True)
    image = np.pad(tifffile.imread(tmp_path / "core.tif"), 9, constant_values=20000)
    tifffile.imwrite(tmp_path / "scan.tif", image)
    options = "--crop auto --flatten --threshold otsu -k 0=1 -k 1=12 --bc plates --load z --json -"
    command = [tools / "voxhom", "scan.tif", "-o", "out", *options.split()]
    done = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    expected = json.loads(done.stdout)["uncertainty"]

    phases = voxhom.segment(image, "otsu", crop="auto", flatten=True)
    found = voxhom.solve(phases, K, bc="plates", load="z", uncertainty=True).uncertainty
    assert phases.labels.shape[0] <= 48
    assert found.best[2] == pytest.approx(expected["best"][2], rel=1e-6)
    assert found.threshold.upper[2] == pytest.approx(expected["threshold"]["upper"][2], rel=1e-6)
    assert found.errors.blur[2] > 0
    assert found.statements[0].quote == expected["statements"][0]["quote"]
    assert voxhom.segment(image, 30000, sharpen=0.8).sharpened == 0.8
