"""report.html: the data in it, and the page as a real browser draws it."""

import base64
import html
import io
import json
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import tifffile
from conftest import BIN, read_vti, run, write_vti
from PIL import Image

PHASES = ("-k", "0=1", "-k", "1=10")
DATA = re.compile(r'<script type="application/json" id="data">(.*?)</script>', re.DOTALL)


def write_scan(name, shape):
    values = np.random.default_rng(2).integers(0, 255, shape, dtype=np.uint8)
    tifffile.imwrite(name, values, photometric="minisblack")
    return values


def page_data():
    return json.loads(DATA.search(Path("out/report.html").read_text())[1])


def pixels_of(url):
    """Indices into the palette."""
    return np.array(Image.open(io.BytesIO(base64.b64decode(url.split(",")[1], validate=True))))


def middles(volume):
    return [np.take(volume, volume.shape[axis] // 2, axis) for axis in (2, 1, 0)]


def browse(path):
    """The console's messages, and the page's markup once its scripts have run."""
    browser = shutil.which("chromium") or pytest.skip("Chromium is not installed")
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
    flags += ["--host-resolver-rules=MAP * ~NOTFOUND", "--enable-logging=stderr", "--dump-dom"]
    words = [
        browser,
        *flags,
        f"--user-data-dir={Path.cwd()}/browser",
        Path(path).resolve().as_uri(),
    ]
    done = subprocess.run(words, capture_output=True, text=True, check=True, timeout=120)
    markup = re.sub(r"<(script|style)\b.*?</\1>", "", done.stdout, flags=re.DOTALL)
    return [line for line in done.stderr.splitlines() if ":CONSOLE" in line], markup


def text_of(markup):
    return html.unescape(re.sub(r"<[^>]*>", "", markup))


def drawn_report():
    """The report's text and markup; it must have been drawn to its end, with every number."""
    messages, markup = browse("out/report.html")
    assert not messages
    assert not re.search(
        r"\b(NaN|undefined|null|Infinity)\b|\[object", re.sub(r'"data:[^"]*', "", markup)
    )
    text = text_of(markup)
    assert "Made with voxhom" in text
    return text, markup


def test_slices_and_profiles_are_those_of_the_volume():
    values = write_scan("scan.tif", (7, 10, 13))
    run("voxhom", "scan.tif", "--threshold", 150, *PHASES, "--load", "y", "-o", "out")
    data, fields = page_data(), read_vti("out/fields.vti")
    scales = {picture["name"]: picture["scale"] for picture in data["slices"]}
    for url, plane in zip(scales["phases"]["images"], middles(fields.phase)):
        assert np.array_equal(pixels_of(url), plane)
    magnitudes = {name: np.linalg.norm(fields.cells[f"{name}_load_y"], axis=3) for name in "ej"}
    for name, volume in {"grey": values.astype(float), **magnitudes}.items():
        scale = scales[name]
        spread = np.log if scale["logarithmic"] else np.asarray
        for url, plane in zip(scale["images"], middles(volume)):
            expected = np.interp(spread(plane), spread([scale["low"], scale["high"]]), [0, 254])
            assert np.abs(pixels_of(url) - expected).max() < 0.51
    for profile, others in zip(data["profiles"], [(0, 1), (0, 2), (1, 2)]):
        assert profile[1] == fields.phase.sum(axis=others).tolist()
    assert sum(data["histogram"]["counts"]) == values.size
    assert data["histogram"]["thresholds"] == [150]


def test_a_long_sample_is_thinned_evenly():
    labels = np.zeros((1500, 2, 2), np.uint8)
    labels[1000:] = 1
    run("voxhom", write_vti("long.vti", labels), *PHASES, "--load", "x", "-o", "out")
    data = page_data()
    assert (
        pixels_of(data["slices"][0]["scale"]["images"][0])[:, 0].tolist() == [0] * 400 + [1] * 200
    )
    assert sum(data["profiles"][2][1]) == labels.sum()


def test_the_whole_page_is_drawn_and_a_file_name_stays_text():
    name = "<img src=x onerror=alert(1)><!--<script> \"a\" & 'µ' @DATA@.tif"
    write_scan(name, (8, 10, 12))
    Path("<").mkdir()
    Path(name).rename(f"</script>{name}")
    options = ("--threshold", 150, "--voxel-size", "2um", *PHASES, "--bounds", "-o", "out")
    run("voxhom", f"</script>{name}", *options)
    text, markup = drawn_report()
    result = json.loads(Path("out/result.json").read_text())

    assert name in text
    assert "<img" not in markup
    assert not re.search(r'(src|href)="(?!data:)', re.sub(r">[^<]*", ">", markup))
    assert "24 × 20 × 16 µm" in text
    for value in [result["tensor"][1][1], *result["principal_values"]]:
        assert f"{value:.4f}" in text
    lower, upper = result["bounds"]["lower"][0], result["bounds"]["upper"][0]
    assert f"{np.floor(lower * 1e4) / 1e4:.4f} to {np.ceil(upper * 1e4) / 1e4:.4f}" in text
    assert markup.count("<image") == 3 * (2 + 3 * 2)
    assert markup.count("<svg") == 6 + 8
    assert re.findall(r'id="(\w+)" hidden', markup) == ["trend", "overview"]
    assert "Kxx has no best estimate" in text

    # The command on the page repeats the run.
    command = text_of(re.search(r'<pre id="command">(.*?)</pre>', markup)[1])
    shutil.rmtree("out")
    subprocess.run(
        ["bash", "-c", command], check=True, env={"PATH": str(BIN)}, executable="/bin/bash"
    )
    again = json.loads(Path("out/result.json").read_text())
    assert np.allclose(again["tensor"], result["tensor"])


@pytest.mark.parametrize(
    ("shape", "options", "status", "words"),
    [
        ((1, 9, 12), [*PHASES, "--e0", "1,2,0", "--max-iterations", 1], 3, "Not converged"),
        ((8, 9, 12), ["-k", "0=0", "-k", "1=1", "--bc", "plates", "--load", "x,z"], 0, "∞"),
    ],
)
def test_pages_of_partial_results(shape, options, status, words):
    labels = (np.random.default_rng(3).random(shape) < 0.7).astype(np.uint8)
    labels[:, :, 5] = 0
    run("voxhom", write_vti("grid.vti", labels), *options, "-o", "out", status=status)
    assert words in drawn_report()[0]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--elastic 0=0 --elastic 1=70,0.3 --expansion 1=2e-5", "Young's modulus by direction"),
        (
            "--elastic 0=1,0 --elastic 1=70,0.3 --bc plates --load xx,yz",
            "Von Mises stress, load yz",
        ),
        ("--elastic 0=0 --elastic 1=70,0.3 --bc plates --sides free", "Ez"),
        ("--elastic 0=0 --elastic 1=70,0.3 --strain 1,0,0,0,0,1", "Mean stress"),
        ("--flow 1", "Pressure, load z"),
        ("--flow 1 --drop 1,1,0", "Mean velocity"),
    ],
)
def test_pages_of_stiffness_and_permeability(options, words):
    labels = (np.random.default_rng(3).random((8, 9, 12)) < 0.7).astype(np.uint8)
    run("voxhom", write_vti("grid.vti", labels), *options.split(), "-o", "out")
    text = drawn_report()[0]
    assert words in text
    assert "onductivity" not in text


def test_the_browser_would_report_an_error():
    Path("bad.html").write_text("<script>missing()</script>")
    assert "missing is not defined" in browse("bad.html")[0][0]
