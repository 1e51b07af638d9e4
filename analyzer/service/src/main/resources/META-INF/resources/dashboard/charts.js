// The two charts, drawn by uPlot.

import { percent, readsOf } from "./format.js";

const colour = (name) => () => getComputedStyle(document.body).getPropertyValue(`--${name}`);
const axis = (more) => ({
  stroke: colour("quiet"),
  grid: { stroke: colour("line"), width: 1 },
  ticks: { show: false },
  ...more,
});
const percentAxis = axis({
  size: 50,
  values: (_, shares) => shares.map((share) => `${Number((100 * share).toFixed(2))}%`),
});

/** A chart that fills its box's width, and has upright lines wherever marks() says. */
function chart(id, height, options, marks) {
  const box = document.getElementById(id);
  const plot = new uPlot(
    {
      width: box.clientWidth,
      height,
      padding: [22, 12, 0, 0],
      legend: { show: false },
      cursor: { show: false },
      hooks: { draw: [(drawn) => drawMarks(drawn, marks())] },
      ...options,
    },
    options.series.map(() => []),
    box,
  );
  new ResizeObserver(() => plot.setSize({ width: box.clientWidth, height })).observe(box);
  return plot;
}

/** A label that would run into the one before it is left out. */
function drawMarks(plot, marks) {
  const { ctx, bbox } = plot;
  const unit = devicePixelRatio;
  let freeFrom = 0;
  ctx.save();
  ctx.strokeStyle = ctx.fillStyle = colour("text")();
  ctx.lineWidth = unit;
  ctx.font = `${12 * unit}px system-ui, sans-serif`;
  ctx.textAlign = "left";
  ctx.textBaseline = "bottom";
  for (const { at, label, dashed } of marks.filter((mark) => mark.at >= plot.scales.x.min)) {
    const x = plot.valToPos(at, "x", true);
    ctx.setLineDash(dashed ? [4 * unit, 3 * unit] : []);
    ctx.beginPath();
    ctx.moveTo(x, bbox.top - 3 * unit);
    ctx.lineTo(x, bbox.top + bbox.height);
    ctx.stroke();
    const width = ctx.measureText(label).width;
    const left = Math.min(dashed ? x - width : x - 2 * unit, ctx.canvas.width - width);
    if (left >= freeFrom) {
      ctx.fillText(label, left, bbox.top - 5 * unit);
      freeFrom = left + width + 2 * unit;
    }
  }
  ctx.restore();
}

let timelineMarks = [];
const band = (name) => ({ fill: colour(name), width: 0, points: { show: false } });
const clock = (time) => new Date(1000 * time).toLocaleTimeString([], { hourCycle: "h23" });
const timeline = chart(
  "timeline",
  220,
  {
    scales: { y: { range: [0, 1] } },
    axes: [axis({ size: 30, space: 90, values: (_, times) => times.map(clock) }), percentAxis],
    // Each band is drawn over the one before it.
    series: [{}, band("missed"), band("remote"), band("local")],
  },
  () => timelineMarks,
);

let curveMarks = [];
const curve = chart(
  "curve",
  170,
  {
    scales: { x: { time: false }, y: { range: (_, least, most) => [0, Math.max(0.01, most)] } },
    axes: [axis({ size: 26, label: "nodes", labelSize: 16, incrs: [1, 2, 4, 8, 16, 32, 64] }), percentAxis],
    series: [{}, { stroke: colour("missed"), width: 2 }],
  },
  () => curveMarks,
);

export function showTimeline(moments, marks) {
  const first = moments.findIndex((moment) => readsOf(moment) > 0);
  const shown = moments.slice(Math.max(0, first));
  const shares = (part) => shown.map((it) => (readsOf(it) > 0 ? part(it) / readsOf(it) : null));
  timelineMarks = marks.map((mark) => ({
    at: mark.time,
    label: mark.plan ? `plan ${mark.plan}` : "drift",
    dashed: !mark.plan,
  }));
  timeline.setData([
    shown.map((it) => it.time),
    shares(readsOf),
    shares((it) => it.localReads + it.remoteReads),
    shares((it) => it.localReads),
  ]);
}

/** @param {number[]} misses by the number of nodes, from 0 */
export function showCurve(misses, nodes) {
  document.getElementById("no-curve").hidden = misses.length > 0;
  document.getElementById("curve").hidden = misses.length === 0;
  curveMarks = [{ at: nodes, label: `now ${percent(misses[nodes])}` }];
  curve.setData([misses.map((_, size) => size).slice(1), misses.slice(1)]);
}
