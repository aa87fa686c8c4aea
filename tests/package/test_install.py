"""The installed tree and the .deb."""

import re

import numpy as np
import pytest
from conftest import BUILD, CHECKOUT, Tree

EXAMPLE = "share/doc/voxhom/c-api"
TOOLS = sorted(path.name for path in (BUILD / "bin").glob("voxhom*"))


@pytest.fixture(scope="module")
def deb(installed, tmp_path_factory):
    folder = tmp_path_factory.mktemp("deb")
    installed.run(f"cpack --config '{BUILD}/CPackConfig.cmake' -B .", folder, LD_LIBRARY_PATH="")
    (package,) = folder.glob("voxhom_*.deb")
    installed.run(f"dpkg -x {package.name} root", folder)
    return package


@pytest.fixture(params=["installed", "deb"])
def tree(request):
    value = request.getfixturevalue(request.param)
    return value if request.param == "installed" else Tree(value.parent / "root/usr")


def test_the_pipeline_runs(tree, stack):
    tensor = tree.tensor("--threshold otsu -k 0=1 -k 1=10", stack)
    assert np.all((np.diag(tensor) > 1) & (np.diag(tensor) < 10))
    files = {"grid.vti", "result.json", "fields.vti", "report.html", "view.py"}
    assert files <= {path.name for path in (stack / "out").iterdir()}
    assert tree.run("command -v voxhom", stack).stdout.startswith(str(tree.prefix))


def test_python_finds_the_package(tree, tmp_path):
    script = (
        "import voxhom; print(voxhom.__file__, voxhom.solve([[0, 1]], {0: 1, 1: 3}).tensor[0, 0])"
    )
    path, across = tree.run(f"python3 -c '{script}'", tmp_path).stdout.split()
    assert path.startswith(str(tree.prefix))
    assert float(across) == pytest.approx(1.5)


@pytest.mark.parametrize(
    "build",
    [
        "cmake -S $EXAMPLE -B . && cmake --build .",
        "cc -std=c99 -Wall -Wextra -Werror $EXAMPLE/layers.c $(pkg-config --cflags --libs voxhom) "
        "-o layers",
    ],
    ids=["find_package", "pkg-config"],
)
def test_the_c_example_solves_and_cancels(tree, tmp_path, build):
    tree.run(build, tmp_path, EXAMPLE=str(tree.prefix / EXAMPLE))
    assert re.findall(r"layers +([\d.]+)", tree.run("./layers", tmp_path).stdout) == [
        "5.0000",
        "1.8000",
    ]
    cancelled = tree.run("./layers 2", tmp_path, status=1)
    assert (cancelled.stdout, cancelled.stderr.count(", iteration ")) == ("", 2)


def test_the_filters_link_from_cpp(installed, tmp_path):
    (tmp_path / "main.cpp").write_text(
        "#include <voxhom/filters.h>\n"
        "int main() { voxhom_segmenter_destroy(nullptr); return *voxhom_version() != '1'; }\n"
    )
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.21)\nproject(user CXX)\nfind_package(voxhom REQUIRED)\n"
        "add_executable(a main.cpp)\ntarget_link_libraries(a voxhom::filters)\n"
    )
    installed.run("cmake . && cmake --build . && ./a", tmp_path)
    installed.run("c++ main.cpp $(pkg-config --cflags --libs voxhom-filters) && ./a.out", tmp_path)


@pytest.mark.parametrize(
    "library, header",
    [
        ("libvoxhom.so", "voxhom.h"),
        ("libvoxhom_filters.so", "filters.h"),
        ("libvoxhom_analysis.so", "analysis.h"),
    ],
)
def test_a_library_is_versioned_and_exports_its_header_alone(installed, library, header):
    text = (installed.prefix / "include/voxhom" / header).read_text()
    declared = set(re.findall(r"^VOXHOM_API[^(]*?(\w+)\(", text, re.MULTILINE))
    exported = installed.run(f"nm -D --defined-only -j {library}", installed.lib).stdout.split()
    assert declared and set(exported) == declared

    dynamic = installed.run(f"readelf -d {library}", installed.lib).stdout
    assert f"[{library}.1]" in dynamic
    assert not re.search(r"lib(vtk|mpi|tiff)", dynamic)


def test_nothing_installed_looks_into_the_checkout(installed):
    binaries = "bin/* $(find . -name '*.so')"
    texts = "$(find . -name '*.cmake' -o -name '*.pc')"
    found = installed.run(f"readelf -d {binaries}; cat {texts}", installed.prefix).stdout
    assert str(CHECKOUT) not in found and str(BUILD) not in found


def test_the_deb_depends_on_what_it_loads(installed, deb):
    depends = installed.run(f"dpkg-deb -f {deb.name} Depends", deb.parent).stdout
    for name in ("libc6", "libfftw3-single", "libgsl", "libtiff", "libjansson", "python3-numpy"):
        assert name in depends
    assert re.search("libvtk9|paraview", depends)
    assert "-dev" not in depends and "voxhom" not in depends
    installed.run(f"apt-get install --simulate --no-remove ./{deb.name}", deb.parent)


@pytest.mark.parametrize("tool", TOOLS)
def test_man_page_and_completion_have_every_option(installed, tool):
    def run(command):
        return installed.run(command, installed.prefix / "share", LC_ALL="C", MANWIDTH="400")

    usage = run(f"{tool} --help").stdout
    flags = set(re.findall(r"^  (?:-\w,|   ) (--[\w-]+)", usage, re.MULTILINE))
    assert {"--json", "--threads", "--help"} <= flags

    page = run(f"man --warnings -l man/man1/{tool}.1")
    assert page.stderr == ""
    assert set(usage.split("\nExit")[0].split()) - set(page.stdout.split()) <= {
        line.split()[-1] for line in usage.splitlines() if line.endswith(":")
    } | {"Usage:"}
    assert set(complete(installed, tool, "--")) == flags
    assert flags == set(re.findall(r"^    '\*?(--[\w-]+)", run(f"cat zsh/*/_{tool}").stdout, re.M))


def complete(tree, tool, *words):
    words = (tool, *words)
    script = f"""
        source share/bash-completion/completions/{tool}
        COMP_WORDS=({" ".join(f"'{word}'" for word in words)}) COMP_CWORD={len(words) - 1}
        _{tool.replace("-", "_")} {tool} '{words[-1]}' '{words[-2]}' || true
        echo "${{COMPREPLY[@]}}"
    """
    return tree.run(script, tree.prefix).stdout.split()


def test_completion_offers_the_choices(installed):
    assert complete(installed, "voxhom-solve", "--bc", "") == ["periodic", "plates"]
    assert complete(installed, "voxhom-solve", "--scheme", "=", "f") == ["fv", "fe"]
    assert complete(installed, "voxhom-solve", "--prec") == ["--precond"]
