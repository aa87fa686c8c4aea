// Fills the page from its data: `result` is result.json, and io/report/*.c make the rest.
"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const result = data.result;
const { grid, settings, tensor } = result;
const sample = {
  size: grid.size,
  lengths: grid.size.map((voxels, axis) => voxels * grid.voxel_size[axis]),
  unit: grid.length_unit === "um" ? "µm" : "voxels",
};
const phases = data.phases.map((phase, index) => ({ ...phase, index, colour: cssColour(phase.colour) }));
const largestPhases = [...phases].sort((a, b) => b.voxels - a.voxels).slice(0, 6)
  .sort((a, b) => a.index - b.index);
const solvedAxes = [0, 1, 2].filter((axis) => tensor[axis][axis] !== null);

function vector(values, format = brief) {
  return `(${values.map((value) => format(value)).join(", ")})`;
}

// -1 for a load that is not a unit load.
function axisOf(load) {
  return load.e0.filter(Boolean).length === 1 ? load.e0.indexOf(1) : -1;
}

function loadName(load) {
  return axisOf(load) < 0 ? `e₀ = ${vector(load.e0)}` : `load ${AXES[axisOf(load)]}`;
}

// [lower, upper] along an axis, or null. Bounds for isotropic media are one pair, which holds for
// all axes but that across a single slice.
function rangeOf(bounds, axis) {
  const along = (end) => (Array.isArray(end) ? end[axis] : grid.size[axis] > 1 && end);
  const range = [bounds?.lower ?? 0, bounds?.upper].map((end) => end && along(end));
  return range.every(Number.isFinite) ? range : null;
}

function showHeader() {
  const product = (values) => values.map((value) => brief(value, 4)).join(" × ");
  const cubic = new Set(grid.voxel_size).size === 1;
  const known = grid.length_unit === "um";
  const voxel = product(cubic ? [grid.voxel_size[0]] : grid.voxel_size);
  // Every folder of results has a grid.vti, so that name alone says nothing.
  const parts = data.title.split("/").filter(Boolean);
  const title = parts.slice(parts.at(-1) === "grid.vti" ? -2 : -1).join("/");
  document.title = `${title}: effective conductivity`;
  show("title", title);
  show("facts", terms([
    ["Grid", `${grid.size.join(" × ")} voxels`],
    ["Voxel size", known ? `${voxel} µm` : "not known"],
    ...(known ? [["Sample", `${product(sample.lengths)} µm`]] : []),
    ["Boundaries", settings.bc === "plates" ? `plates, ${settings.sides} sides` : "periodic"],
    ["Scheme", { fv: "finite volumes", fe: "finite elements" }[settings.scheme] ?? settings.scheme],
  ]));
  const short = result.loads.filter((load) => load.finished && !load.converged).map(loadName);
  show("warnings",
    short.length > 0 && html("p", { class: "warning grave" },
      `Not converged: ${short.join(", ")}. These results do not meet the tolerance.`),
    result.warnings.map((text) => html("p", { class: "warning" }, html("b", {}, "Warning: "), text)));
}

function showTensor() {
  if (!solvedAxes.length) {
    show("tensor", html("dl", {}, result.loads.map((load) => terms([
      ["Mean field", vector(load.e0)],
      ["Mean current density", vector(load.mean_j, number)],
    ]))));
    return;
  }
  // Digits below the iteration error are noise: round each entry as its diagonal neighbours are.
  const entry = (value, i, j) => {
    const scale = Math.sqrt(tensor[i][i] * tensor[j][j]);
    if (value === null || i === j || !(scale > 0)) return number(value);
    const digits = 5 + Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(scale));
    return digits > 0 ? number(value, digits) : "0";
  };
  const entries = tensor.map((row, i) => row.map((value, j) => html("span", {}, entry(value, i, j))));
  show("tensor",
    html("div", { class: "equation" },
      html("span", {}, html("i", {}, "K"), " ="), html("div", { class: "matrix" }, entries)),
    tensor.flat().includes(null) && html("p", { class: "aside" },
      settings.bc === "plates" ? "Plates give the diagonal only." : "An entry needs both its loads."));
}

function showAxes() {
  if (!solvedAxes.length) return;
  const kinds = [
    ["Wiener", "#dfe5ec", result.wiener, "Wiener bounds"],
    ["Hashin–Shtrikman", "#b3c7de", result.hashin_shtrikman, "Hashin–Shtrikman bounds (if isotropic)"],
    ["Voxel geometry", "#e39a3b", result.bounds, "Bounds on the exact value for the voxel geometry"],
  ];
  show("ranges", rangeChart(solvedAxes.map((axis) => ({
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
    ["Conductivity", (axis) => html("b", {}, number(tensor[axis][axis], 6))],
    ["Iteration error", error],
    ...kinds.map((kind) => [kind[3], range(kind[2])]).reverse(),
    ...listed.map(({ title, values }) =>
      [title, (axis) => (values[axis] === "inf" ? "∞" : number(values[axis]))]),
  ].map(([name, cell]) => [name, ...solvedAxes.map(cell)]);
  show("axes", table(["Along", ...solvedAxes.map((axis) => AXES[axis])],
    rows.filter((row) => row.slice(1).some((cell) => cell !== "–"))));
}

// What the sections above have not shown: numbers, and matrices.
function showQuantities(shown) {
  const others = data.quantities.filter(({ name }) => !shown.test(name));
  const numbers = others.filter(({ columns }) => !columns.length);
  const tidy = (title) => title.replace(/\bum\b/, "µm").replace("^2", "²");
  show("numbers", terms(numbers.map(({ title, values }) => [tidy(title), number(values[0], 4)])));
  show("matrices", others.filter(({ rows }) => rows.length).map(({ title, rows, columns, values }) =>
    table([tidy(title), ...columns], rows.map((row, i) =>
      [row, ...columns.map((_, j) => number(values[i * columns.length + j], 4))]))));
}

function showDirections() {
  const planes = [...PLANE_AXES].reverse().filter(([a, b]) =>
    tensor[a][b] !== null && grid.size[a] > 1 && grid.size[b] > 1);
  if (!planes.length) return;
  show("directions");
  show("polar", polarChart(tensor, planes));
  if (!Number.isFinite(result.principal_values?.[0])) return;
  const component = (value) => value.toFixed(3).replace("-0.000", "0.000").replace("-", "−");
  show("principal", table(["Principal axis", "Conductivity", "Share of the largest", ...AXES],
    result.principal_values.map((value, i) => [
      i + 1, number(value), percent(value / result.principal_values[0]),
      ...result.principal_axes[i].map(component),
    ])));
}

function showPhases() {
  show("phases", table(["Label", data.property.rule_title, "Voxels", "Fraction"], phases.map((phase) => [
    [html("span", { class: "swatch", style: `background: ${phase.colour}` }), phase.labels],
    phase.material,
    phase.voxels.toLocaleString("en").replaceAll(",", "\u202f"),
    phase.fraction ? percent(phase.fraction) : "–",
  ])));
  const inside = phases.filter((phase) => phase.fraction);
  const panels = [0, 1, 2].filter((axis) => grid.size[axis] > 1).map((axis) => {
    const voxels = data.profiles[axis];
    const totals = voxels[0].map((_, layer) =>
      inside.reduce((sum, phase) => sum + voxels[phase.index][layer], 0));
    const curves = largestPhases.filter((phase) => phase.fraction).map(({ colour, index }) =>
      ({ colour, percents: voxels[index].map((count, layer) => 100 * count / totals[layer]) }));
    return { title: `${AXES[axis]} (${sample.unit})`, length: sample.lengths[axis], curves };
  });
  if (panels.length) show("profiles", profileChart(panels));
}

function showSlices() {
  if (data.overview) show("overview", html("img", { src: data.overview, alt: "The scan and the crop" }));
  if (data.histogram?.counts.length > 1) {
    const colourOf = (value) =>
      (data.histogram.thresholds.length && phases.find((phase) => phase.label === value)?.colour) || "#8a949f";
    show("histogram", histogramChart(data.histogram, colourOf));
  }
  const figures = data.slices.map(({ name, title: what, load, scale }, i) => {
    const entries = name === "phases" ? largestPhases.map(({ labels, colour }) =>
      [/^\d+$/.test(labels) ? `label ${labels}` : labels, colour]) : [];
    const blank = { grey: "NaN", constants: "0" }[name] ?? "no current";
    const key = (left, height) => (["phases", "labels"].includes(name)
      ? legend(left, 0, entries) : colourBar(left, height, scale, blank, `colours-${i}`));
    const title = what + (load < 0 ? "" : `, ${loadName(result.loads[load])}`);
    return html("figure", {}, html("figcaption", {}, title), sliceRow(scale.images, sample, key, title));
  });
  const fields = figures.filter((_, i) => data.slices[i].load >= 0);
  const rows = [show("structure", figures.filter((figure) => !fields.includes(figure))), show("fields", fields)];
  for (const row of rows) row.classList.toggle("single", grid.size.includes(1));
  if (fields.length) show("local");
}

function showConvergence() {
  const measure = settings.stop === "tensor" ? "Relative error" : "Relative residual";
  const runs = result.loads.map((load) => ({
    name: axisOf(load) < 0 ? "e₀" : loadName(load),
    colour: AXIS_COLOURS[axisOf(load)] ?? AXIS_COLOURS[2],
    points: load.history.map((estimate, i) => [i + 1, estimate]).filter((point) => point[1] > 0),
  })).filter((run) => run.points.length);
  if (runs.length) show("convergence", convergenceChart(runs, settings.tol, measure));
  show("loads", table(["Solve", "Steps", measure, "Seconds", "Converged"], result.loads.map((load) => [
    loadName(load), load.iterations, number(load.error_estimate, 2), number(load.seconds, 2),
    load.converged ? "yes" : html("b", {}, "no"),
  ])));
}

function showRecord() {
  const plain = Object.entries(settings).filter(([name, value]) =>
    !["command", "grid", "ranks"].includes(name) && value !== null && typeof value !== "object");
  const word = (value) => {
    if (typeof value === "boolean") return value ? "yes" : "no";
    return typeof value === "number" ? brief(value) : value;
  };
  // A line must not break after the dashes of an option.
  show("command", data.command.split(/( )/).map((part) =>
    (part.startsWith("-") ? html("span", { class: "option" }, part) : part)));
  show("settings", terms(plain.map(([name, value]) => [name.replaceAll("_", " "), word(value)])));
  show("notes", [!data.histogram && grid.history && `the grid is that of: ${grid.history}`, ...result.notes]
    .filter(Boolean).map((note) => html("li", {}, note)));
  show("version", `Made with voxhom ${result.version}.`);
}

showHeader();
if (result.uncertainty) {
  showUncertainty(result.uncertainty, result.uncertainty.statements.map((statement, load) => {
    const index = axisOf(result.loads[load]);
    return { ...statement, index, value: tensor[index][index], colour: AXIS_COLOURS[index] };
  }), "Conductivity");
}
showTensor();
showAxes();
showQuantities(/^(tensor|principal|hashin)/);
showDirections();
showPhases();
showSlices();
showConvergence();
showRecord();
