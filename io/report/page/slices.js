// A row of middle slices at one scale, with a scale bar and a key to the colours.
"use strict";

// The axes to the right and downward, in the plane across each axis.
const PLANE_AXES = [[1, 2], [0, 2], [0, 1]];
const KEY_WIDTH = 110;

function colourBar(left, height, { low, high, logarithmic, colours, blank }, blankName, id) {
  const key = blank === null ? [] : [[blankName, cssColour(blank)]];
  if (!(high > low)) return legend(left, 0, key);
  const length = height - 22 * key.length;
  const scale = logarithmic ? logScale(low, high) : linearScale(low, high);
  const stops = colours.map((colour, i) =>
    svg("stop", { offset: i / (colours.length - 1), "stop-color": cssColour(colour) }));
  const ticks = scale.ticks.map((tick) => {
    const y = length * (1 - scale.place(tick));
    return [svg("path", { class: "frame", d: `M${left + 12} ${y}h4` }), label(left + 19, y + 4, brief(tick))];
  });
  return [
    svg("linearGradient", { id, x1: 0, x2: 0, y1: 1, y2: 0 }, stops),
    svg("rect", { x: left, width: 12, height: length, fill: `url(#${id})`, stroke: "#0004" }),
    ticks,
    legend(left, height - 12, key),
  ];
}

// `key` takes the left edge and the height that it may use. A single slice gets half the page.
function sliceRow(images, { size, lengths, unit }, key, description) {
  const planes = [2, 1, 0].filter((plane) => images[plane]);
  const page = planes.length > 1 ? PAGE_WIDTH : PAGE_WIDTH / 2 - 14;
  const gap = 14;
  const extents = planes.map((plane) => PLANE_AXES[plane].map((axis) => lengths[axis]));
  const tallest = Math.max(...extents.map((extent) => extent[1]));
  const room = page - KEY_WIDTH - gap * planes.length;
  const zoom = Math.min(room / extents.reduce((sum, extent) => sum + extent[0], 0), 380 / tallest);
  const height = Math.max(zoom * tallest, 120);

  let left = 0;
  const pictures = planes.map((plane, i) => {
    const place = { x: left, width: zoom * extents[i][0], height: zoom * extents[i][1] };
    const [right, down] = PLANE_AXES[plane].map((axis) => AXES[axis]);
    const where = planes.length > 1 ? `${AXES[plane]} = ${Math.floor(size[plane] / 2)}, ` : "";
    left += Math.max(place.width, 110) + gap;
    return [
      svg("image", { ...place, href: images[plane], preserveAspectRatio: "none" }),
      svg("rect", { ...place, fill: "none", stroke: "#0004" }),
      label(place.x, place.height + 16, `${where}${right} → ${down} ↓`, "start", { class: "soft" }),
    ];
  });

  const bar = roundStep(30 / zoom);
  const scaleBar = [
    svg("rect", { x: left, y: height + 10, width: bar * zoom, height: 3, fill: "#1a1f26" }),
    label(left, height + 27, `${brief(bar)} ${unit}`),
  ];
  const width = Math.max(page, left + KEY_WIDTH);
  return drawing(width, height + 32, description, pictures, key(left, height), scaleBar);
}
