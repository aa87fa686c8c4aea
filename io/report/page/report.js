// Fills the page from its data: `result` is result.json, and io/report/*.c make the rest.
"use strict";

const WORDS = {
  conductivity: {
    load: "Mean field", response: "Mean flux", blank: "no flux", directed: "Conductivity",
    polar: "n · Kn",
    meaning: "K maps the mean field to the mean flux, in the unit in which the phases were "
      + "given. The bounds hold for the voxels, not for the specimen's true shape.",
  },
  stiffness: {
    load: "Mean strain", response: "Mean stress", blank: "no load", directed: "Young's modulus",
    polar: "The stress over the strain, in tension along n,",
    meaning: "Moduli are in the unit in which the phases were given. Matrices run xx, yy, zz, yz, xz, xy, "
      + "with engineering shear strains. The bounds hold for the voxels, not for the specimen's true shape.",
  },
  permeability: {
    load: "Pressure drop per length, over the viscosity", response: "Mean velocity", blank: "no flow",
    directed: "Permeability", polar: "n · kn",
    meaning: "By Darcy's law, the velocity averaged over the whole sample is k times the pressure drop "
      + "per length, over the viscosity. The local fields are those where the latter ratio is 1.",
  },
};

const data = JSON.parse(document.getElementById("data").textContent);
const result = data.result;
const { grid, settings } = result;
const { property } = data;
const tensor = result.tensor ?? result[result.property];
const diagonal = tensor?.map((row, i) => row[i]) ?? result.young_modulus ?? [];
const words = WORDS[result.property];
const area = grid.length_unit === "um" ? " (µm²)" : " (voxels²)";
const valueTitle = settings.sides === "free" ? "Young's modulus" : property.title + (result.permeability ? area : "");
const sample = {
  size: grid.size,
  lengths: grid.size.map((voxels, axis) => voxels * grid.voxel_size[axis]),
  unit: grid.length_unit === "um" ? "µm" : "voxels",
};
const phases = data.phases.map((phase, index) => ({ ...phase, index, colour: cssColour(phase.colour) }));
const largestPhases = [...phases].sort((a, b) => b.voxels - a.voxels).slice(0, 6)
  .sort((a, b) => a.index - b.index);
const solvedAxes = [...diagonal.keys()].filter((axis) => diagonal[axis] !== null);
const widePlanes = [...PLANE_AXES].reverse().filter((axes) => axes.every((axis) => grid.size[axis] > 1));

const loadSymbol = property.load.replace("0", "₀");

function vector(values, format = brief) {
  return `(${values.map((value) => format(value)).join(", ")})`;
}

// -1 for a load that is not a unit load.
function axisOf(load) {
  return load[property.load].filter(Boolean).length === 1 ? load[property.load].indexOf(1) : -1;
}

function loadName(load) {
  return axisOf(load) < 0 ? `${loadSymbol} = ${vector(load[property.load])}` : `load ${property.components[axisOf(load)]}`;
}

function showHeader() {
  const product = (values) => values.map((value) => brief(value, 4)).join(" × ");
  const cubic = new Set(grid.voxel_size).size === 1;
  const known = grid.length_unit === "um";
  const voxel = product(cubic ? [grid.voxel_size[0]] : grid.voxel_size);
  // Every folder of results has a grid.vti, so that name alone says nothing.
  const parts = data.title.split("/").filter(Boolean);
  const title = parts.slice(parts.at(-1) === "grid.vti" ? -2 : -1).join("/");
  document.title = `${title}: effective ${result.property}`;
  show("kind", `Effective ${result.property}`);
  show("meaning", words.meaning);
  for (const [id, text] of [["directed", words.directed], ["polar-value", words.polar]]) show(id, text);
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

// `gaps` says why entries may be missing.
function showMatrix(gaps) {
  if (!solvedAxes.length) {
    show("tensor", html("dl", {}, result.loads.map((load) => terms([
      [words.load, vector(load[property.load])],
      [words.response, vector(load[property.response], number)],
    ]))));
    return;
  }
  // Digits below the iteration error are noise: round each entry as its diagonal neighbours are.
  const most = settings.tol > 1e-5 ? 4 : 5;
  const entry = (value, i, j) => {
    const scale = Math.sqrt(tensor[i][i] * tensor[j][j]);
    if (value === null || i === j || !(scale > 0)) return number(value, most);
    const digits = most + Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(scale));
    return digits > 0 ? number(value, digits) : "0";
  };
  const entries = tensor.map((row, i) =>
    row.map((value, j) => html(i === j ? "b" : "span", {}, entry(value, i, j))));
  const style = `grid-template-columns: repeat(${tensor.length}, auto)`;
  show("tensor",
    html("div", { class: "equation" }, html("span", {}, html("i", {}, property.symbol), " ="),
      html("div", { class: "matrix", style }, entries), result.permeability ? area.slice(2, -1) : null),
    tensor.flat().includes(null) && html("p", { class: "aside" }, gaps));
}

// What the sections above have not shown: numbers, and matrices.
function showQuantities(shown) {
  const others = data.quantities.filter(({ name }) => !shown.test(name));
  const numbers = others.filter(({ columns }) => !columns.length);
  show("numbers", terms(numbers.map(({ title, values }) => [tidy(title), number(values[0], 4)])));
  show("matrices", others.filter(({ rows }) => rows.length).map(({ title, rows, columns, values }) =>
    table([tidy(title), ...columns], rows.map((row, i) =>
      [row, ...columns.map((_, j) => number(values[i * columns.length + j], 4))]))));
}

function showPhases() {
  show("phases", table(["Label", property.rule_title, "Voxels", "Fraction"], phases.map((phase) => [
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
    const blank = { grey: "NaN", constants: "0" }[name] ?? words.blank;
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
    name: axisOf(load) < 0 ? loadSymbol : loadName(load),
    colour: AXIS_COLOURS[axisOf(load)] ?? AXIS_COLOURS[2],
    points: load.history.map((estimate, i) => [i + 1, estimate]).filter((point) => point[1] > 0),
  })).filter((run) => run.points.length);
  if (runs.length) show("convergence", convergenceChart(runs, settings.tol, measure));
  show("loads", table(["Solve", "Iterations", measure, "Seconds", "Converged"], result.loads.map((load) => [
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
    return { ...statement, index, value: diagonal[index], colour: AXIS_COLOURS[index] };
  }), valueTitle);
}
(result.property === "stiffness" ? showStiffness : showSymmetricTensor)();
showPhases();
showSlices();
showConvergence();
showRecord();
