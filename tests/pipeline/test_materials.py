"""Materials from the command line: tables, grids of many labels or grey values, and directions."""

import json
from pathlib import Path

import numpy as np
import pytest
import tifffile
from conftest import read_vti, refusal, run, run_json, write_vti


def grains(count=600):
    """Layers across x, two voxels thick, with labels that leave gaps."""
    return np.broadcast_to(np.arange(2 * count, dtype=np.uint16) // 2 * 100, (3, 4, 2 * count))


def version(path):
    return read_vti(path).field_data["voxhom_format_version"][0]


@pytest.mark.parametrize("more", [[], ["--despeckle", "2"]])
@pytest.mark.parametrize(("count", "format_version"), [(256, 1), (257, 2)])
def test_only_more_than_256_labels_need_format_2(count, format_version, more):
    tifffile.imwrite("scan.tif", grains(count), photometric="minisblack")
    made = run_json("tiff2grid", "scan.tif", "--labels", *more, "-o", "grid.vti")
    assert len(made["phases"]) == count
    run("solve", "grid.vti", "-k", "rest=1", "--load", "x", "--vtk", "fields.vti")
    assert version("grid.vti") == version("fields.vti") == format_version
    assert (read_vti("fields.vti").phase == grains(count)).all()


def test_specks_among_many_labels():
    labels = grains().repeat(2, axis=2)
    speckled = labels.copy()
    speckled[1, 1, 1::4] = labels[0, 0, 1::4][::-1]
    tifffile.imwrite("scan.tif", speckled, photometric="minisblack")
    run("tiff2grid", "scan.tif", "--labels", "--despeckle", "2", "-o", "grid.vti")
    assert (read_vti("grid.vti").phase == labels).all()


def test_grains_are_not_sent_to_otsu():
    tifffile.imwrite("scan.tif", grains().repeat(3, axis=2), photometric="minisblack")
    assert "as labelled grains are; give --labels" in refusal(
        "tiff2grid", "scan.tif", "-o", "g.vti"
    )
    assert " --labels" in run_json("info", "scan.tif")["next"]


def test_thousands_of_materials_stay_readable():
    labels = np.arange(8000, dtype=np.uint16).reshape(20, 20, 20)
    Path("k.csv").write_text("label,k\n" + "".join(f"{i},{1 + i // 400}\n" for i in range(8000)))
    done = run("voxhom", write_vti("grid.vti", labels), "--materials", "k.csv", "-o", "out")
    assert len(done.stdout.splitlines()) < 70
    assert Path("out/report.html").stat().st_size < 200_000
    result = json.loads(Path("out/result.json").read_text())
    assert len(result["grid"]["phases"]) == 8000
    assert result["tensor"][2][2] == pytest.approx(1 / np.mean(1 / np.arange(1, 21)), rel=1e-6)


@pytest.mark.parametrize(("dtype", "format_version"), [("u1", 1), ("u2", 2), ("i2", 2), ("f4", 2)])
def test_grey_values_reach_the_map(dtype, format_version):
    row = np.random.default_rng(1).uniform(-1, 1, 900)
    scale, offset = {"u1": (120, 128), "u2": (30000, 31000), "i2": (30000, 0), "f4": (1, 0)}[dtype]
    row = (scale * row + offset).astype(dtype)
    tifffile.imwrite("scan.tif", np.broadcast_to(row, (2, 3, 900)), photometric="minisblack")
    run("tiff2grid", "scan.tif", "--grey", "-o", "grid.vti", "--preview", "preview.png")
    assert version("grid.vti") == format_version
    assert "--k-map" in run_json("info", "grid.vti")["next"]
    ends = [offset - scale / 2, offset + scale / 2]
    Path("map.csv").write_text(f"k;Grey\n4,5;{str(ends[1]).replace('.', ',')}\n1;{ends[0]}\n")
    k = np.interp(row, ends, [1, 4.5])
    for given in (f"{ends[0]}=1,{ends[1]}=4.5", "map.csv"):
        result = run_json("solve", "grid.vti", f"--k-map={given}")
        assert np.diag(result["tensor"])[:2] == pytest.approx([1 / np.mean(1 / k), k.mean()], 1e-6)
    assert len(result["grid"]["phases"]) <= 12
    whole = run_json("voxhom", "scan.tif", "--k-map", "map.csv", "-o", "out")
    again = run_json("solve", "out/fields.vti", "--k-map", "map.csv")
    assert whole["tensor"] == again["tensor"] == result["tensor"]


def test_labels_of_a_grey_scale_cannot_be_named():
    tifffile.imwrite("scan.tif", np.array([[0.5, 1.5]], "f4"))
    run("tiff2grid", "scan.tif", "--grey", "-o", "grid.vti")
    assert "use --k-map" in refusal("solve", "grid.vti", "-k", "0=1", "-k", "rest=2")
    assert "give one" in refusal("tiff2grid", "scan.tif", "--grey", "--labels", "-o", "g", status=2)


TABLE = "label,k,porosity\n0,0.026,1\n1,1250.5,0\n2,0.125,0.35\n"
TABLES = {
    "plain": TABLE.encode(),
    "excel": b"\xef\xbb\xbfLabel;K;Porosity\r\n0;0,026;1\r\n1;1.250,5;0\r\n2;0,125;35%\r\n;;\r\n",
    "unicode text": TABLE.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "numpy": b"# label,k,porosity\n0.0e+00,2.6e-02,1\n1.0e+00,1.2505e+03,0\n2.0e+00,0.125,0.35\n",
    "mac": TABLE.replace("\n", "\r").encode(),
    "quoted": b'"label","k","porosity"\n"0","0,026","1"\n"1","1250,5","0"\n"2","0,125","0,35"',
    "titled": 'sep=;\nProbe 7\n\nName;Label;k (W/m·K);Porosity [-]\n"Luft; trocken";0;2,6E-02;1\n'
    "Stück;1;1 250,5;0\n# none\nBinder;2,0;0,125;35 %\n".encode("cp1252"),
    "aligned": b"label  k  porosity\n0   0.026   1\n1  1250.5   0\n2   0.125 .35\n",
    "tensors": b"label,k,kxx,kyy,kzz,porosity\n0,0.026,,,,1\n1,,1250.5,1250.5,1250.5,0\n"
    b"rest,.125,,,,.35",
}


@pytest.mark.parametrize("name", TABLES)
def test_tables_as_people_save_them(name):
    Path("t.csv").write_bytes(TABLES[name])
    grid = write_vti("grid.vti", np.arange(3, dtype="u1").reshape(1, 1, 3))
    phases = run_json("solve", grid, "--materials", "t.csv", "--dry-run")["grid"]["phases"]
    assert [phase["conductivity"][2] for phase in phases] == [0.026, 1250.5, 0.125]
    assert [phase["porosity"] for phase in phases] == [1, 0, 0.35]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("label,k\n0,1\n1,abc\n", "row 3, column 2 (k): 'abc' is not a number"),
        ("label,k\n0,1\n\n1,-2\n", "row 4, column 2 (k): the conductivity of label 1 is negative"),
        ("label,k\n0,1\n0,2\n", "row 3, column 2 (k): label 0 has its conductivity already"),
        ("label,k\n0,1\n05-Jan,2\n", "row 3, column 1 (label): '05-Jan' is not a label"),
        ("label,k\n0,1\n1,0,5\n", "row 3, column 3: there are more cells than columns"),
        ("label,k\n0,1\n1,\n", "row 3, column 2 (k): the cell is empty"),
        ("label;k\n0;1\n1;1.250\n", "'1.250' may have three decimals"),
        ("label,kxx,kyy\n0,1,1\n", "this needs the column kzz too"),
        ("label,k,K\n0,1,1\n", "column 2 has that already"),
        ("0,1\n1,2\n", "no row names the columns"),
        ("label,colour\n0,red\n", "names no column for the conductivity"),
        ("label,k\n", "has no rows"),
        ("label,k\n#REF!,1\nrest,2\n", "row 2, column 1"),
        ("PK\3\4", "save its sheet as CSV"),
    ],
)
def test_a_mistake_in_a_table_is_placed(table, message):
    Path("t.csv").write_text(table)
    grid = write_vti("grid.vti", np.arange(2, dtype="u1").reshape(1, 1, 2))
    assert message in refusal("solve", grid, "--materials", "t.csv")


@pytest.mark.parametrize("cell", ["NaN", "", "#DIV/0!"])
def test_a_faulty_first_point_is_not_taken_for_a_header(cell):
    Path("m.csv").write_text(f"grey,k\n{cell},0.5\n1,2\n3,4\n")
    grid = write_vti("grid.vti", np.arange(2, dtype="u1").reshape(1, 1, 2))
    assert "row 2, column 1 (grey)" in refusal("solve", grid, "--k-map", "m.csv")


def test_a_misspelt_column_is_mentioned_and_the_table_is_safe():
    Path("t.csv").write_text("label,k,porosty\nrest,1,0.5\n")
    grid = write_vti("grid.vti", np.arange(2, dtype="u1").reshape(1, 1, 2))
    assert "'porosty' holds numbers" in run("solve", grid, "--materials", "t.csv").stderr
    assert "would replace" in refusal("solve", grid, "--materials=t.csv", "--json=t.csv", status=2)


def test_directions_from_a_file():
    grid = write_vti("grid.vti", np.ones((3, 4, 5), "u1"))
    vectors = np.broadcast_to(np.array([-3, 3, 0], "f4"), (3, 4, 5, 3))
    write_vti("d.vti", {"orientation": vectors}, points=True)
    arguments = ["--fibre", "1=5,1", "--directions"]
    result = run_json("solve", grid, *arguments, "d.vti", "--vtk", "fields.vti")
    assert np.ravel(result["tensor"]) == pytest.approx([3, -2, 0, -2, 3, 0, 0, 0, 1], abs=1e-6)
    assert run_json("solve", grid, *arguments, "fields.vti")["tensor"] == result["tensor"]
    write_vti("d.vti", {"orientation": vectors[1:]})
    assert "5 x 4 x 2 directions" in refusal("solve", grid, *arguments, "d.vti")
    assert "0 arrays of three" in refusal("solve", grid, *arguments, grid)
