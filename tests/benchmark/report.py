"""Tables in Markdown, the plot, and their place in the manual."""

import math
import os
import platform
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from scans import Comparison
from tools import Row


def figures(value: float) -> str:
    """Three significant ones, without an exponent."""
    decimals = 2 - math.floor(math.log10(max(abs(value), 0.1)))
    return f"{value:.{max(decimals, 0)}f}"


def table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [head, ["---"] * len(head), *rows]
    return "".join(f"| {' | '.join(c.replace('|', '&#124;') for c in line)} |\n" for line in lines)


def rows_table(rows: Iterable[Row]) -> str:
    rows = list(rows)
    columns = 3 if any(row.note for row in rows) else 2
    cells = (
        (r.work, "did not run" if math.isnan(r.value) else f"{figures(r.value)} {r.unit}", r.note)[
            :columns
        ]
        for r in rows
    )
    return table(("Work", "Measured", "Notes")[:columns], cells)


def comparison_cells(c: Comparison) -> list[str]:
    names = [c.problem, c.peer + " †" * c.kept]
    if c.failure:
        return [*names, f"did not run: {c.failure}", "", "", "", ""]
    ratio, more = c.seconds / c.own_seconds, "> " if c.error is None else ""
    return [
        *names,
        f"{more}{figures(c.seconds)} s",
        f"{more.replace('>', '≥')}{c.bytes_a_voxel:.0f}",
        "stopped" if c.error is None else f"{c.error:.0e}".replace("e-0", "e-"),
        f"{figures(c.own_seconds)} s",
        f"{more}{figures(ratio)} ×",
    ]


def comparisons_table(comparisons: Sequence[Comparison]) -> str:
    head = ("Scan", "Peer", "Its time", "B/voxel", "Its error", "voxhom", "Ratio")
    kept = "\n† Measured in a separate run, and kept in `tests/benchmark/peer_runs.json`.\n"
    return table(head, map(comparison_cells, comparisons)) + kept * any(c.kept for c in comparisons)


def hardware() -> str:
    cpu = Path("/proc/cpuinfo").read_text()
    model = re.search(r"model name\s*: (.*)", cpu)
    simd = "AVX-512" if " avx512f" in cpu else "AVX2" if " avx2" in cpu else "portable code"
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    cores = len(os.sched_getaffinity(0))
    return f"{cores} cores of {model[1] if model else platform.machine()}, {simd}, {memory:.0f} GiB"


def plot(rows: Sequence[Row], comparisons: Sequence[Comparison], path: Path) -> None:
    """Each peer beside voxhom at the same error; without peers, voxhom's times alone."""
    from matplotlib.figure import Figure  # late: it would raise the peak memory of every child

    ran = [c for c in comparisons if not c.failure]
    names = [f"{c.peer}\n{c.problem}" for c in ran] or [row.work for row in rows]
    own = [c.own_seconds for c in ran] or [row.value for row in rows]
    figure = Figure(figsize=(7.5, 1.1 + 0.55 * len(names)), layout="constrained")
    axes = figure.subplots()
    places = range(len(names))
    bars = axes.barh([i + 0.2 for i in places], own, 0.38, color="#0072b2", label="voxhom")
    axes.bar_label(bars, [f"{figures(s)} s" for s in own], padding=3, fontsize=8)
    if ran:
        seconds = [c.seconds for c in ran]
        bars = axes.barh([i - 0.2 for i in places], seconds, 0.38, color="#b0b0b0", label="peer")
        stopped = ["stopped at " * (c.error is None) for c in ran]
        labels = [f"{words}{figures(s)} s" for words, s in zip(stopped, seconds)]
        axes.bar_label(bars, labels, padding=3, fontsize=8)
        axes.legend(loc="lower right", frameon=False)
    axes.set_yticks(places, [name.replace("$", r"\$") for name in names], fontsize=8)
    axes.set(xscale="log", xlabel="Whole-process time, s", title="Pores between plates, one load")
    axes.set_xlim(min(own) / 3, max(own + [c.seconds for c in ran]) * 8)
    axes.invert_yaxis()
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=100, metadata={"Software": None})


def update_page(page: Path, parts: dict[str, str]) -> None:
    """Replaces what stands between <!-- NAME --> and <!-- end -->."""
    text = page.read_text()
    for name, part in parts.items():
        before, opening, rest = text.partition(f"<!-- {name} -->\n")
        text = before + opening + part + rest[rest.index("<!-- end -->") :]
    page.write_text(text)
