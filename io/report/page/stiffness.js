// The result's sections for stiffness.
"use strict";

// The Voigt index of the shear in the plane of two axes.
const shearOf = (a, b) => 6 - a - b;

// One over the strain along a unit vector n, under a unit stress along it. An entry that is null
// between plates is 0 by symmetry.
function youngAlong([a, b], angle) {
  const [c, s] = [Math.cos(angle), Math.sin(angle)];
  const stress = [[a, c * c], [b, s * s], [shearOf(a, b), c * s]];
  return 1 / stress.reduce((sum, [i, first]) =>
    stress.reduce((inner, [j, second]) => inner + first * second * result.compliance[i][j], sum), 0);
}

function showStiffness() {
  const isFree = settings.sides === "free";
  if (!isFree || !solvedAxes.length) {
    showMatrix(settings.bc === "plates"
      ? "Plates give the diagonal and the upper left block." : "An entry needs both its loads.");
  }
  const names = isFree ? AXES : property.components;
  if (solvedAxes.length) {
    show("ranges", rangeChart(solvedAxes.map((i) => ({
      name: names[i], value: diagonal[i], ranges: [[result.reuss[i], result.voigt[i]]],
    })), [["Reuss to Voigt", "#dfe5ec"]]));
  }
  const lists = data.quantities.filter(({ rows, columns }) => !rows.length && columns.length);
  const headings = new Set(lists.map(({ columns }) => columns.join()));
  show("axes", [...headings].map((heading) => table(["", ...heading.split(",")],
    lists.filter(({ columns }) => columns.join() === heading)
      .map(({ title, values }) => [title, ...values.map((value) => number(value))]))));
  showQuantities(/^stiffness/);
  const planes = widePlanes.filter(([a, b]) =>
    [a, b, shearOf(a, b)].every((i) => Number.isFinite(result.compliance?.[i][i])));
  if (!planes.length) return;
  show("directions");
  show("polar", polarChart(youngAlong, planes));
}
