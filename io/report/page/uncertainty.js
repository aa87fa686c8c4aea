// The best estimate and the errors. An entry is a statement of result.json's `uncertainty`, with the
// `index` of its numbers in the lists there, its `value` for the voxels, and a `colour`.
"use strict";

const ERROR_NAMES = {
  voxel_size: "Voxel size", blur: "Blur", threshold: "Threshold", sample_size: "Sample size",
};

function errorChart(errors, entries) {
  const rows = Object.keys(ERROR_NAMES).filter((name) =>
    entries.some(({ index }) => errors[name][index] !== null));
  const percents = rows.map((name) => entries.map(({ index }) => 100 * (errors[name][index] ?? NaN)));
  const most = Math.max(1, ...percents.flat().filter(Number.isFinite));
  const box = { left: 84, top: 8, width: 330, height: 170 };
  const { x, elements } = frame(box, linearScale(0, 1.15 * most), { ticks: [] }, "Error (%)", null);
  const pitch = box.height / rows.length;
  const height = Math.min(16, 0.8 * pitch / entries.length);
  const bars = rows.map((name, row) => {
    const middle = box.top + pitch * (row + 0.5);
    return [label(box.left - 8, middle + 4, ERROR_NAMES[name], "end"), entries.map(({ colour }, i) => {
      const [value, y] = [percents[row][i], middle + height * (i - entries.length / 2)];
      return Number.isFinite(value) && [
        svg("rect", { x: box.left, y, width: x(value) - box.left, height: height - 1, fill: colour }),
        height > 10 && label(x(value) + 4, y + height / 2 + 3, value.toFixed(+(value < 3)), "start", { class: "soft" }),
      ];
    })];
  });
  return drawing(430, 220, "The errors", elements, bars);
}

function trendChart(uncertainty, entries, title) {
  const { best, lower, upper, trend } = uncertainty;
  const lists = [best, lower, upper, ...Object.values(trend)];
  const values = lists.flatMap((list) => entries.map(({ index }) => list[index])).filter(Number.isFinite);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const room = 0.08 * (most - least);
  const box = { left: 70, top: 8, width: 340, height: 170 };
  const { x, y, elements } = frame(box, linearScale(-0.3, 4.2), linearScale(Math.max(0, least - room), most + room),
    "Voxel size, over the grid's", title);
  const lines = entries.map(({ index, colour }, i) => {
    const points = [[1, trend.full], [2, trend.half], [4, trend.quarter]]
      .filter(([, list]) => list[index] !== null).map(([size, list]) => [x(size), y(list[index])]);
    const left = x(0) + 5 * (i - (entries.length - 1) / 2);
    return [
      curve(points, colour),
      points.map(([cx, cy]) => svg("circle", { cx, cy, r: 3, fill: colour })),
      trend.unsharpened[index] !== trend.full[index] && trend.unsharpened[index] !== null
        && svg("circle", { cx: x(1), cy: y(trend.unsharpened[index]), r: 3.5, fill: "white", stroke: colour }),
      best[index] !== null && [
        curve([[left, y(best[index])], points[0]], colour, { "stroke-dasharray": "3 3" }),
        curve([[left, y(lower[index])], [left, y(upper[index])]], colour),
        svg("circle", { cx: left, cy: y(best[index]), r: 4, fill: colour }),
      ],
    ];
  });
  return drawing(430, 220, "The result against the voxel size", elements, lines);
}

function showUncertainty(uncertainty, entries, title) {
  show("uncertainty");
  show("statements", entries.map(({ entry, colour, quote, value, doubt, derived, advice }) =>
    html("p", { class: "statement", style: `border-color: ${colour}` },
      html("b", {}, quote ? `${entry} = ${tidy(quote)}` : `${entry} has no best estimate`),
      [`the voxels as they are give ${number(value, 4)}`, doubt, derived, advice].filter(Boolean)
        .map((text) => ` ${text[0].toUpperCase()}${text.slice(1)}.`))));
  show("errors", errorChart(uncertainty.errors, entries));
  if (entries.some(({ index }) => uncertainty.trend.half[index] > 0)) {
    show("trend", trendChart(uncertainty, entries, title));
  }
}
