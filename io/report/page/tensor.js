// The result's sections for a 3 x 3 tensor: conductivity and permeability.
"use strict";

// [lower, upper] along an axis, or null. Bounds for isotropic media are one pair, which holds for
// all axes but that across a single slice.
function rangeOf(bounds, axis) {
  const along = (end) => (Array.isArray(end) ? end[axis] : grid.size[axis] > 1 && end);
  const range = [bounds?.lower ?? 0, bounds?.upper].map((end) => end && along(end));
  return range.every(Number.isFinite) ? range : null;
}

function showAxes() {
  if (!solvedAxes.length) return;
  const kinds = [
    ["Wiener", "#dfe5ec", result.wiener, "Wiener bounds"],
    ["Hashin–Shtrikman", "#b3c7de", result.hashin_shtrikman, "Hashin–Shtrikman bounds (if isotropic)"],
    ["Voxel geometry", "#e39a3b", result.bounds, "Bounds on the exact value for the voxel geometry"],
  ];
  if (result.wiener) show("ranges", rangeChart(solvedAxes.map((axis) => ({
    name: AXES[axis], value: tensor[axis][axis], ranges: kinds.map((kind) => rangeOf(kind[2], axis)),
  })), kinds));

  const error = (axis) => {
    const estimate = result.loads.find((load) => axisOf(load) === axis)?.error_estimate;
    return settings.stop === "tensor" ? number((estimate ?? NaN) * tensor[axis][axis], 2) : "–";
  };
  const range = (bounds) => (axis) => (rangeOf(bounds, axis) ? interval(rangeOf(bounds, axis)) : "–");
  const listed = data.quantities.filter(({ name, rows, columns }) =>
    !name.includes(".") && !rows.length && columns.join() === AXES.join());
  const rows = [
    [valueTitle, (axis) => html("b", {}, number(tensor[axis][axis], 6))],
    ["Iteration error", error],
    ...kinds.map((kind) => [kind[3], range(kind[2])]).reverse(),
    ...listed.map(({ title, values }) =>
      [title, (axis) => number(values[axis])]),
  ].map(([name, cell]) => [name, ...solvedAxes.map(cell)]);
  show("axes", table(["Along", ...solvedAxes.map((axis) => AXES[axis])],
    rows.filter((row) => row.slice(1).some((cell) => cell !== "–"))));
}

function showDirections() {
  const planes = widePlanes.filter(([a, b]) => tensor[a][b] !== null);
  if (!planes.length) return;
  show("directions");
  const along = ([a, b], angle) => tensor[a][a] * Math.cos(angle) ** 2
    + tensor[b][b] * Math.sin(angle) ** 2 + tensor[a][b] * Math.sin(2 * angle);
  show("polar", polarChart(along, planes));
  if (!Number.isFinite(result.principal_values?.[0])) return;
  const component = (value) => value.toFixed(3).replace("-0.000", "0.000").replace("-", "−");
  show("principal", table(["Principal axis", valueTitle, "Share of the largest", ...AXES],
    result.principal_values.map((value, i) => [
      i + 1, number(value), percent(value / result.principal_values[0]),
      ...result.principal_axes[i].map(component),
    ])));
}

function showSymmetricTensor() {
  showMatrix(settings.bc === "plates" ? "Plates give the diagonal only." : "An entry needs both its loads.");
  showAxes();
  showQuantities(/^(tensor|permeability$|principal|hashin)/);
  showDirections();
}
