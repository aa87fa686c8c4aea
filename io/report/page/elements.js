// Elements and numbers as text. Strings only ever become text nodes, so nothing in the data, such
// as a file name, can turn into markup.
"use strict";

const AXES = ["x", "y", "z"];
const AXIS_COLOURS = ["#c8553d", "#3d9970", "#3f7fbf", "#2aa5ad", "#9b59b6", "#c9972b"];

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children.flat(Infinity).filter((child) => child !== null && child !== false));
  return element;
}

function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function drawing(width, height, description, ...children) {
  const attributes = { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": description };
  return svg("svg", attributes, children);
}

function label(x, y, text, anchor = "start", attributes = {}) {
  return svg("text", { x, y, "text-anchor": anchor, ...attributes }, text);
}

// Puts the content before the element's caption, if it has one, and reveals it.
function show(id, ...content) {
  const element = document.getElementById(id);
  const caption = [...element.children];
  element.hidden = false;
  return fill(element, {}, [content, caption]);
}

function table(headings, rows) {
  const row = (tag, cells) => html("tr", {}, cells.map((cell) => html(tag, {}, cell)));
  return html("table", {},
    html("thead", {}, row("th", headings)),
    html("tbody", {}, rows.map((cells) => row("td", cells))));
}

function terms(pairs) {
  return pairs.map(([term, value]) => html("div", {}, html("dt", {}, term), html("dd", {}, value)));
}

function cssColour(rgb) {
  return "#" + rgb.toString(16).padStart(6, "0");
}

function superscript(exponent) {
  return String(exponent).replace(/./g, (sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[sign] ?? "⁻");
}

// With `digits` significant ones; a dash for what was not computed.
function number(value, digits = 5) {
  if (!Number.isFinite(value)) return value === "inf" ? "∞" : "–";
  if (value === 0) return "0";
  const [mantissa, exponent] = value.toExponential(digits - 1).split("e").map(Number);
  const text = exponent < -3 || exponent > 5
    ? `${mantissa.toFixed(digits - 1)}×10${superscript(exponent)}`
    : value.toFixed(Math.max(0, digits - 1 - exponent));
  return text.replace("-", "−");
}

// Without the zeros at the end: for ticks, and for numbers that were typed.
function brief(value, digits = 6) {
  return number(value, digits).replace(/\.0+(?=×|$)|(\.\d*[1-9])0+(?=×|$)/, "$1").replace(/^1×/, "");
}

// Rounded outward, so that bounds stay bounds.
function interval([lower, upper]) {
  const outward = (value, round, slack) => {
    const step = 10 ** (Math.floor(Math.log10(value)) - 4);
    return number(value > 0 ? round(value / step + slack) * step : value);
  };
  return `${outward(lower, Math.floor, 1e-6)} to ${outward(upper, Math.ceil, -1e-6)}`;
}

function percent(fraction) {
  return Number.isFinite(fraction) ? `${number(100 * fraction, 4)} %` : "–";
}

// Units as the library writes them, for a page.
function tidy(text) {
  return text.replace(/\bum\b/, "µm").replace("^2", "²");
}
