// The charts. Each takes plain numbers and gives an SVG element.
"use strict";

const PAGE_WIDTH = 880;

// Rows are {name, value, ranges}; `ranges` holds [lower, upper] or null for each of `kinds`.
function rangeChart(rows, kinds) {
  const values = rows.flatMap((row) => [row.value, ...row.ranges.flatMap((range) => range ?? [])]);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const scale = least > 0 && most > 30 * least ? decadeScale(values) : linearScale(0, 1.04 * most);
  const box = { left: 24, top: 24, width: 420, height: 26 * rows.length + 4 };
  const { x, elements } = frame(box, scale, { ticks: [] }, "", null);
  const bars = rows.map((row, i) => {
    const y = box.top + 26 * i + 13;
    const ranges = row.ranges.map((range, kind) => range && svg("rect", {
      x: x(range[0]), y: y - 9 + 2 * kind, height: 18 - 4 * kind, fill: kinds[kind][1],
      width: Math.max(x(range[1]) - x(range[0]), 1),
    }));
    const dot = svg("circle", { cx: x(row.value), cy: y, r: 4, fill: "#1a1f26", stroke: "white" });
    return [label(box.left - 10, y + 4, row.name, "end"), ranges, dot];
  });
  const used = kinds.filter((_, kind) => rows.some((row) => row.ranges[kind]));
  let left = box.left;
  const key = used.map((entry) => {
    const start = left;
    left += 40 + 6.5 * entry[0].length;
    return legend(start, 2, [entry]);
  });
  return drawing(460, box.top + box.height + 26, "The result and its bounds", elements, bars, key);
}

// `along` gives the value at an angle in a plane.
function polarChart(along, planes) {
  const radius = 100;
  const angles = Array.from({ length: 181 }, (_, i) => i * Math.PI / 90);
  const most = Math.max(...planes.flatMap((plane) => angles.map((angle) => along(plane, angle)))) || 1;
  const step = roundStep(most / 4);
  const rings = multiples(step, most + step * (1 - 1e-6), step);
  const unit = radius / rings.at(-1);

  const panels = planes.map((plane, i) => {
    // The second axis points down, as it does in the slices.
    const points = angles.map((angle) =>
      [Math.cos(angle), Math.sin(angle)].map((part) => part * unit * along(plane, angle)));
    const centre = PAGE_WIDTH * (i + 0.5) / planes.length;
    return svg("g", { transform: `translate(${centre} ${radius + 8})` },
      rings.map((ring) => svg("circle", { class: "grid", r: ring * unit })),
      svg("path", { class: "grid", d: `M${-radius} 0H${radius}M0 ${-radius}V${radius}` }),
      curve(points, "#3f7fbf", { style: "fill: #3f7fbf22" }),
      rings.map((ring) => label(3, 12 - ring * unit, brief(ring), "start", { class: "soft" })),
      label(radius + 8, 4, AXES[plane[0]]),
      label(0, radius + 16, AXES[plane[1]], "middle"));
  });
  return drawing(PAGE_WIDTH, 2 * radius + 32, "The result by direction", panels);
}

// Panels are {title, length, curves}, and a curve is {colour, percents}.
function profileChart(panels) {
  const all = panels.flatMap((panel) => panel.curves.flatMap((line) => line.percents));
  const most = all.filter(Number.isFinite).reduce((a, b) => Math.max(a, b), 0);
  const yScale = linearScale(0, Math.min(100, 1.1 * most));
  const pitch = (PAGE_WIDTH - 48) / panels.length;
  const elements = panels.map(({ title, length, curves }, i) => {
    const box = { left: 60 + i * pitch, top: 8, width: pitch - 26, height: 150 };
    const axes = frame(box, linearScale(0, length), yScale, title, i ? null : "Fraction (%)");
    const lines = curves.map(({ colour, percents }) => curve(
      percents.flatMap((value, layer) => Number.isFinite(value)
        ? [[axes.x((layer + 0.5) / percents.length * length), axes.y(value)]] : []),
      colour));
    return [axes.elements, lines];
  });
  return drawing(PAGE_WIDTH, 200, "Phase fractions along each axis", elements);
}

// `colourOf` takes a label.
function histogramChart({ first, width, counts, thresholds }, colourOf) {
  const total = counts.reduce((a, b) => a + b);
  const shares = counts.map((count) => 100 * count / total);
  const labelOf = (bin) => thresholds.filter((value) => value < first + (bin + 0.5) * width).length;
  const peaks = [];
  shares.forEach((share, bin) => { peaks[labelOf(bin)] = Math.max(share, peaks[labelOf(bin)] ?? 0); });
  const [lowest, highest] = [Math.min, Math.max].map((pick) => pick(...peaks.filter(Boolean)));
  // One towering peak, such as a masked background, would flatten the other phases.
  const yScale = highest > 12 * lowest
    ? logScale(lowest / 30, 1.5 * highest) : linearScale(0, 1.05 * highest);
  const last = first + width * counts.length;
  const box = { left: 60, top: 22, width: PAGE_WIDTH - 80, height: 150 };
  const { x, y, elements } = frame(box, linearScale(first, last, 8), yScale, "Grey value", "Voxels (%)");
  const bottom = box.top + box.height;
  const bars = shares.map((share, bin) => {
    const start = first + bin * width;
    return y(share) < bottom && svg("rect", {
      x: x(start), y: y(share), width: x(start + width) - x(start), height: bottom - y(share),
      fill: colourOf(labelOf(bin)), "shape-rendering": "crispEdges",
    });
  });
  const marks = thresholds.filter((value) => value >= first && value <= last).map((value) => [
    svg("path", { class: "mark", d: `M${x(value)} ${box.top - 4}V${bottom}` }),
    label(x(value), box.top - 9, brief(value), "middle"),
  ]);
  return drawing(PAGE_WIDTH, 214, "Histogram of the grey values", elements, bars, marks);
}

// Runs are {name, colour, points}, and a point is [step, estimate].
function convergenceChart(runs, tolerance, title) {
  const estimates = runs.flatMap((run) => run.points.map((point) => point[1]));
  const steps = Math.max(5, ...runs.map((run) => run.points.at(-1)[0]));
  const box = { left: 60, top: 8, width: PAGE_WIDTH - 220, height: 170 };
  const yScale = decadeScale([tolerance, ...estimates]);
  const { x, y, elements } = frame(box, linearScale(0, steps, Math.min(steps, 10)), yScale, "Iteration", title);
  const lines = runs.map(({ colour, points }) => {
    const places = points.map(([step, estimate]) => [x(step), y(estimate)]);
    const dots = steps > 60 ? places.slice(-1) : places;
    return [curve(places, colour), dots.map(([cx, cy]) => svg("circle", { cx, cy, r: 2.6, fill: colour }))];
  });
  return drawing(PAGE_WIDTH, 220, "Convergence", elements, lines,
    svg("path", { class: "mark", d: `M${box.left} ${y(tolerance)}h${box.width}` }),
    label(box.left + 6, y(tolerance) - 5, "tolerance", "start", { class: "soft" }),
    legend(box.left + box.width + 30, box.top, runs.map((run) => [run.name, run.colour])));
}
