// The tables. Text reaches the page only through append(), which never takes it for markup.

import { bytes, count, percent } from "./format.js";

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

const cell = (...children) => element("td", "", ...children);
const number = (text) => element("td", "number", text);

function gauge(share, label) {
  const filled = element("span", "");
  filled.style.width = `${100 * Math.min(1, share)}%`;
  return element("span", "gauge", element("span", "track", filled), label);
}

function fill(id, rows, whenEmpty) {
  const body = document.getElementById(id);
  const note = element("td", "quiet", whenEmpty);
  note.colSpan = body.parentElement.querySelectorAll("th").length;
  const next = (rows.length ? rows : [[note]]).map((cells) => element("tr", "", ...cells));
  // Replacing a row would end a selection of its text.
  if (!getSelection().containsNode(body, true) || getSelection().isCollapsed) {
    body.replaceChildren(...next);
  }
}

export function showNodes(nodes) {
  const busiest = Math.max(1, ...nodes.map((node) => node.reads));
  const row = (node) =>
    node.reporting
      ? [
          cell(node.name),
          cell(gauge(node.reads / busiest, count(node.reads))),
          cell(...node.loops.map((busy) => gauge(busy, percent(busy)))),
          number(count(node.items)),
          number(percent(node.fullness)),
        ]
      : [cell(node.name), element("td", "quiet", "Not reporting"), cell(), cell(), cell()];
  fill("nodes", nodes.map(row), "The fleet has no members yet.");
}

/** A pool that comes without its pods, as there are too many to list, is one row. */
export function showAttached(pools, total) {
  const summary = (pool) => {
    const silent = pool.pods - pool.reporting;
    return { ...pool, name: `${pool.pods} pods${silent ? `, ${silent} not reporting` : ""}`, seat: "" };
  };
  const lines = pools.flatMap((pool) =>
    (pool.nodes.length ? pool.nodes : [summary(pool)]).map((line) => ({ ...line, pool })),
  );
  const busiest = Math.max(1, ...lines.map((line) => line.reads));
  const figures = (line) =>
    line.reporting
      ? [cell(gauge(line.reads / busiest, count(line.reads))), number(count(line.items)), number(percent(line.fullness))]
      : [element("td", "quiet", "Not reporting"), cell(), cell()];
  const rows = lines.map((line) => [
    cell(line.name),
    cell(line.pool.revision, " ", element("span", "quiet", line.pool.zone)),
    number(String(line.seat)),
    ...figures(line),
  ]);
  const others = total - pools.reduce((sum, pool) => sum + pool.pods, 0);
  if (others > 0) {
    rows.push([element("td", "quiet", `${others} more in smaller pools`), cell(), cell(), cell(), cell(), cell()]);
  }
  document.getElementById("attached-section").hidden = total === 0;
  fill("attached", rows, "");
}

export function showPlans(plans, strategy) {
  const phase = (name) => name.replace("PLAN_PHASE_", "").replace("_", " ").toLowerCase();
  const row = ({ proposal, measured, ...plan }) => [
    cell(String(proposal.number)),
    cell(phase(plan.phase)),
    cell(proposal.reason, " ", element("span", "quiet", proposal.message)),
    number(percent(proposal.before?.local)),
    number(percent(proposal.predicted?.local)),
    number(percent(measured?.local)),
    number(bytes(Number(proposal.bytesToMove))),
    number(percent(proposal.coverage)),
  ];
  const none =
    strategy === "None" ? "Planning is off." : "None yet. One is made once traffic would gain from it.";
  fill("plans", plans.map(row).reverse(), none);
}

export function showRequestTypes(types) {
  const servers = (type) =>
    Object.entries(type.nodes)
      .filter(([, share]) => share >= 0.01)
      .sort(([, one], [, other]) => other - one)
      .slice(0, 4)
      .map(([node, share]) => gauge(share, `${node} ${percent(share)}`));
  const row = (type) => [element("td", "name", type.name), number(count(type.calls)), cell(...servers(type))];
  fill("requests", types.map(row), "Requests are sampled while this page is open. None has come yet.");
}
