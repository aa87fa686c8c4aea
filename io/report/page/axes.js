// Scales, ticks, and the frame of a chart.
"use strict";

// The smallest of 1, 2 or 5 times a power of ten that is at least `least`.
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least * (1 - 1e-9));
}

function multiples(low, high, step) {
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, i) => (first + i) * step);
}

// `place` runs from 0 at `low` to 1 at `high`. There are at most `count` steps between ticks.
function linearScale(low, high, count = 5) {
  if (!(high - low > 1e-9 * Math.abs(high))) high = low + (Math.abs(low) || 1);
  return {
    place: (value) => (value - low) / (high - low),
    ticks: multiples(low, high, roundStep((high - low) / count)),
  };
}

function logScale(low, high, count = 6) {
  const [from, to] = [Math.log10(low), Math.log10(high)];
  const step = Math.ceil((to - from) / count);
  const factors = to - from < 2.2 ? [1, 3] : [1];
  return {
    place: (value) => (Math.log10(value) - from) / (to - from),
    ticks: multiples(from - 1, to, step)
      .flatMap((exponent) => factors.map((factor) => factor * 10 ** exponent))
      .filter((tick) => tick >= low * (1 - 1e-9) && tick <= high * (1 + 1e-9)),
  };
}

function decadeScale(values, count) {
  const from = Math.floor(Math.log10(values.reduce((a, b) => Math.min(a, b))));
  const to = Math.ceil(Math.log10(values.reduce((a, b) => Math.max(a, b))));
  return logScale(10 ** from, 10 ** Math.max(to, from + 1), count);
}

// Gives the frame's elements, and functions from values to positions within it.
function frame({ left, top, width, height }, xScale, yScale, xTitle, yTitle) {
  const x = (value) => left + width * xScale.place(value);
  const y = (value) => top + height * (1 - yScale.place(value));
  const bottom = top + height;
  const upright = `rotate(-90 ${left - 46} ${top + height / 2})`;
  const elements = [
    xScale.ticks.map((tick) => [
      svg("path", { class: "frame", d: `M${x(tick)} ${bottom}v4` }),
      label(x(tick), bottom + 17, brief(tick), "middle", { class: "soft" }),
    ]),
    yScale.ticks.map((tick) => [
      svg("path", { class: "grid", d: `M${left} ${y(tick)}h${width}` }),
      yTitle !== null && label(left - 6, y(tick) + 4, brief(tick), "end", { class: "soft" }),
    ]),
    svg("path", { class: "frame", d: `M${left} ${top}V${bottom}h${width}` }),
    label(left + width / 2, bottom + 34, xTitle, "middle"),
    yTitle && label(left - 46, top + height / 2, yTitle, "middle", { transform: upright }),
  ];
  return { x, y, elements };
}

function curve(points, stroke, attributes = {}) {
  const text = points.map((point) => point.map((value) => value.toFixed(2))).join(" ");
  return svg("polyline", { class: "curve", points: text, stroke, ...attributes });
}

// Entries are [text, colour], each on a line of its own.
function legend(x, y, entries) {
  return entries.map(([text, colour], i) => [
    svg("rect", { x, y: y + 19 * i, width: 12, height: 12, fill: colour, stroke: "#0004" }),
    label(x + 18, y + 19 * i + 10, text),
  ]);
}
