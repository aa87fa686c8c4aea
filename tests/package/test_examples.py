"""Runs the examples of README.md and docs/.

The sh, python and c blocks of a page run in order in one empty folder, with the installed tree in
use. Its Python blocks are one program. A C block is compiled, and run if it has a main.
"""

import re
import subprocess
import sys

import pytest
from conftest import BUILD, CHECKOUT

PAGES = sorted([*CHECKOUT.glob("README.md"), *CHECKOUT.glob("docs/**/*.md")])
FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
NOT_PROGRAMS = {"text", "json", "cmake", "math", "mermaid"}
# These set a machine up, run this very test, or open a window.
SKIPPED = re.compile(
    r"^(samples/demo|tests/run|cmake/setup|\.ci/|git clone|sudo |paraview ).*", re.MULTILINE
)

# Reads a block a line, and answers each once it has run.
INTERPRETER = """
import ast, os, sys
answers, sys.stdout = os.fdopen(os.dup(1), "w"), sys.stderr
os.dup2(2, 1)
names = {"__name__": "__main__"}
for line in sys.stdin:
    exec(ast.literal_eval(line), names)
    print("done", file=answers, flush=True)
"""


def blocks(page):
    for indent, language, code in FENCE.findall(page.read_text()):
        yield language, re.sub(f"(?m)^{indent}", "", code)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(installed, tmp_path, page):
    for name in ("samples", "tests"):
        (tmp_path / name).symlink_to(CHECKOUT / name)
    variables = {
        "VOXHOM_BIN": f"{installed.prefix}/bin",
        "VOXHOM_PARAVIEW_CACHE": installed.environment.get(
            "VOXHOM_PARAVIEW_CACHE", f"{BUILD}/paraview"
        ),
        "OMPI_ALLOW_RUN_AS_ROOT": "1",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
        "OMPI_MCA_rmaps_base_oversubscribe": "1",
        "OMPI_MCA_pml": "ob1",
        "OMPI_MCA_btl": "self,vader",
        "OMPI_MCA_oob_tcp_if_include": "lo",
        "MPLBACKEND": "agg",
    }
    pvbatch = f'pvbatch() {{ "{CHECKOUT}/tests/paraview" pvbatch "$@"; }}\n'
    with subprocess.Popen(
        [sys.executable, "-c", INTERPRETER],
        cwd=tmp_path,
        env={**installed.environment, **variables},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as python:
        for language, code in blocks(page):
            if language == "sh":
                installed.run(pvbatch + SKIPPED.sub("", code), tmp_path, **variables)
            elif language == "python":
                print(repr(code), file=python.stdin, flush=True)
                assert python.stdout.readline() == "done\n", code
            elif language == "c":
                (tmp_path / "example.c").write_text(code)
                compiler = (
                    "cc -std=c11 -Wall -Werror example.c $(pkg-config --cflags voxhom-analysis)"
                )
                ending = "$(pkg-config --libs voxhom-analysis) -lm && ./a.out"
                installed.run(f"{compiler} {ending if 'main(' in code else '-c'}", tmp_path)
            else:
                assert language in NOT_PROGRAMS, f"fence this as sh, python, c or text:\n{code}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]+)", FENCE.sub("", page.read_text()))
    assert [target for target in targets if not (page.parent / target).exists()] == []
