"""The measurements on generated grids. Each section yields the rows of one table."""

import json
import statistics
from collections.abc import Iterator

from process import in_turn, measure
from reading import reading
from tools import Row, Solve, Tools, time_row

CONTRAST_10 = "-k 0=1 -k 1=10"
ONE_LOAD = f"{CONTRAST_10} --load z"
PORES = "-k 0=0 -k 1=1 --bc plates --load z"


def step(tools: Tools) -> Iterator[Row]:
    """One iteration with the FFT, beside the machine's limits."""
    program = tools.bin.parent / "tests/benchmark/machine_limits"
    limits = json.loads(measure([program, tools.edge(256)]).output)
    grid, options = tools.generate("spheres", 256), f"{ONE_LOAD} --precond fft"
    whole, start = tools.solve(grid, options), tools.solve(grid, f"{options} --max-iterations 1")
    seconds = (whole.load_seconds - start.load_seconds) / (whole.steps - start.steps)
    pair, name = limits["transform_pair_seconds"], tools.size(256)
    yield Row("Memory bandwidth", limits["bytes_a_second"] / 1e9, "GB/s")
    yield Row(f"FFTW's measured transform pair, {name}", 1e9 * pair / whole.voxels, "ns/voxel")
    traffic = f"as long as moving {seconds * limits['bytes_a_second'] / whole.voxels:.0f} B/voxel"
    yield Row(f"One fv iteration, {name}", 1e9 * seconds / whole.voxels, "ns/voxel", traffic)
    yield Row("The iteration against the pair", seconds / pair, "×")


def cell(tools: Tools) -> Iterator[Row]:
    """Periodic cells at contrast 10."""
    grid, name = tools.generate("spheres", 256), tools.size(256)
    yield time_row(f"fv, {name}, one load", tools.solve(grid, ONE_LOAD))
    yield time_row(f"fv, {name}, the tensor", tools.solve(grid, CONTRAST_10))
    yield time_row(f"fe, {name}, one load", tools.solve(grid, f"{ONE_LOAD} --scheme fe"))
    sphere = tools.generate("sphere", 160, fraction=0.25)
    paper = tools.solve(sphere, "-k 0=1,1,1,0.2,0.2,0.2 -k 1=10 --scheme spectral --load x")
    yield time_row(f"spectral, the paper's sphere, {tools.size(160)}, one load", paper)


def memory(tools: Tools) -> Iterator[Row]:
    """Peak memory of the whole process."""
    grid, name = tools.generate("spheres", 400), tools.size(400)

    def peak(options: str, *more: object) -> float:
        solve = tools.solve(grid, options, *more, patience=0)
        return solve.peak_bytes / solve.voxels

    one_load, fields = peak(f"{ONE_LOAD} --precond fft"), tools.folder / "fields.vti"
    yield Row(f"FFT, {name}, one load", one_load, "B/voxel")
    yield Row("FFT, the tensor", peak(f"{CONTRAST_10} --precond fft"), "B/voxel")
    added = peak(f"{ONE_LOAD} --precond fft --vtk", fields) - one_load
    fields.unlink()
    yield Row("FFT, one load: what `--vtk` adds", added, "B/voxel")
    grid = tools.generate("spheres", 400, fraction=0.7)
    some = peak("-k 0=1 -k 1=0 --bc plates --load z --precond multigrid")
    yield Row("Multigrid, one load, 30 % conduct", some, "B/voxel")
    every = peak("-k 0=1 -k 1=1e-3 --bc plates --load z --precond multigrid")
    yield Row("Multigrid, one load, all conduct", every, "B/voxel")


def threads(tools: Tools) -> Iterator[Row]:
    """Two threads against one."""
    for work, fraction, options in (
        ("FFT, contrast 10", 0.3, f"{ONE_LOAD} --precond fft"),
        ("Multigrid, pores between plates", 0.5, f"{PORES} --precond multigrid"),
    ):
        grid = tools.generate("spheres", 256, fraction=fraction)
        # In turn, so that a slow spell of the machine falls on both.
        pairs = [
            [tools.repeat(grid, options, ("--threads", count), 0).seconds for count in (1, 2)]
            for _ in range(9 if tools.shrink == 1 else 1)
        ]
        one, two = map(statistics.median, zip(*pairs, strict=True))
        note = f"{one:.2f} s and {two:.2f} s"
        yield Row(f"{work}, {tools.size(256)}", one / two, "×", note)


def relative_time(work: str, solve: Solve, base: Solve) -> Row:
    ratio = (solve.seconds / solve.voxels) / (base.seconds / base.voxels)
    return Row(work, ratio, "×", f"{solve.seconds:.3g} s; {solve.summary}")


def sizes(tools: Tools) -> Iterator[Row]:
    """Sizes with large prime factors."""
    for name, options in (("periodic", ONE_LOAD), ("plates", f"{ONE_LOAD} --bc plates")):
        base = tools.solve(tools.generate("spheres", 256), options, patience=3)
        for edges in ((257,), (251, 301, 301)):
            solve = tools.solve(tools.generate("spheres", *edges), options, patience=3)
            work = f"{tools.size(*edges)} against {tools.size(256)}, {name}"
            yield relative_time(work, solve, base)


def auto(tools: Tools) -> Iterator[Row]:
    """The automatic preconditioner against the better one."""
    grid = tools.generate("spheres", 160, fraction=0.5)
    for boundary in ("periodic", "plates"):
        for contrast in (2, 10, 30, 100, 1000, None):
            options = f"-k 0={1 / contrast if contrast else 0} -k 1=1 --bc {boundary} --load z"
            chosen = tools.solve(grid, options, patience=1)
            rival = "multigrid" if chosen.preconditioner == "fft" else "fft"
            other = tools.solve(grid, f"{options} --precond {rival}", patience=1)
            yield Row(
                f"{tools.size(160)}, {boundary}, "
                + (f"contrast {contrast}" if contrast else "insulating"),
                chosen.seconds / min(chosen.seconds, other.seconds),
                "×",
                f"takes {chosen.preconditioner}: {chosen.seconds:.2f} s "
                f"in {chosen.steps} iterations; {rival}: {other.seconds:.2f} s in {other.steps}",
            )


def growth(tools: Tools) -> Iterator[Row]:
    """From 200³ to 1000³; needs about 20 GB."""
    base = tools.solve(tools.generate("spheres", 200), ONE_LOAD)
    yield time_row(tools.size(200), base)
    for edge in (500, 1000):
        solve = tools.solve(tools.generate("spheres", edge), ONE_LOAD)
        yield relative_time(f"{tools.size(edge)} against {tools.size(200)}", solve, base)


def uncertainty(tools: Tools) -> Iterator[Row]:
    """`voxhom --no-fields` with the uncertainty against without."""
    scan = tools.folder / "grey.tif"
    bodies = ["spheres", "--size", tools.edge(256), "--radius", max(12 / tools.shrink, 2)]
    tools.run("generate", *bodies, "--fraction", 0.7, "--noise", 0.05, "-o", scan)
    inputs = {
        "Grey": [scan, "--threshold", 30000],
        "Labels": [tools.generate("spheres", 256, fraction=0.7)],
    }
    for kind, source in inputs.items():
        for work, options in (("pores", "-k 0=1 -k 1=0"), ("contrast 10", CONTRAST_10)):
            command = [tools.bin / "voxhom", *source, *options.split(), "--bc", "plates"]
            command += ["--load", "z", "--no-fields", "--quiet", "-o", tools.folder / "out"]
            plain, full = in_turn(
                [[*command, "--no-uncertainty"], command], 4 * (tools.shrink == 1)
            )
            note = f"{plain.seconds:.2f} s and {full.seconds:.2f} s; "
            note += f"{full.peak_bytes / plain.peak_bytes:.2f} times the memory"
            yield Row(f"{kind}, {tools.size(256)}, {work}", full.seconds / plain.seconds, "×", note)


def materials(tools: Tools) -> Iterator[Row]:
    """Interfaces, grey maps and fibres against two plain phases, as whole commands."""
    scan, grey = tools.folder / "grey.tif", tools.folder / "grey.vti"
    tools.run("generate", "spheres", "--size", tools.edge(256), "--noise", 0.05, "-o", scan)
    tools.run("tiff2grid", scan, "--grey", "-o", grey)
    spheres, fibres = (tools.generate(shape, 256) for shape in ("spheres", "fibres"))
    for work, plain, grid, rich in (
        ("An interface", (spheres, CONTRAST_10), spheres, f"{CONTRAST_10} --interface 0:1=1"),
        ("A grey map", (spheres, CONTRAST_10), grey, "--k-map 20000=1,40000=10"),
        (
            "Fibres, against fe",
            (fibres, f"{CONTRAST_10} --scheme fe"),
            fibres,
            "-k 0=1 --fibre 1=10,1",
        ),
    ):
        for loads in ("z", "xyz"):
            commands = [
                [tools.bin / "voxhom-solve", path, *options.split(), "--load", loads, "--quiet"]
                for path, options in (plain, (grid, rich))
            ]
            base, solve = in_turn(commands, 2 * (tools.shrink == 1))
            name = f"{work}, {tools.size(256)}, load {loads}"
            note = f"{base.seconds:.2f} s and {solve.seconds:.2f} s"
            yield Row(name, solve.seconds / base.seconds, "×", note)


SECTIONS = {
    section.__name__: section
    for section in (
        step,
        cell,
        memory,
        threads,
        sizes,
        auto,
        materials,
        uncertainty,
        reading,
        growth,
    )
}
