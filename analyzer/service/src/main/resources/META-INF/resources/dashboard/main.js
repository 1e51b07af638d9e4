// Asks the analyzer for its overview each second, and shows it.

import { showCurve, showTimeline } from "./charts.js";
import { count, percent, readsOf } from "./format.js";
import { showAttached, showNodes, showPlans, showRequestTypes } from "./tables.js";

const PAUSE_MILLIS = 1000;
const DEADLINE_MILLIS = 10_000;

function write(id, text) {
  document.getElementById(id).textContent = text;
}

function showState(text, trouble) {
  write("state", text);
  document.getElementById("state").classList.toggle("trouble", trouble);
}

function showHeadline(now) {
  const reads = readsOf(now);
  write("local", percent(now.localReads / reads));
  write("remote", percent(now.remoteReads / reads));
  write("missed", percent(now.missedReads / reads));
  write("reads", count(reads));
  write("writes", count(now.writes));
}

function show(overview) {
  const applied = overview.plans.find((plan) => plan.phase === "PLAN_PHASE_APPLIED");
  const plan = applied ? `plan ${applied.proposal.number}` : "no plan";
  document.title = `${overview.fleet} · Shoal`;
  write("fleet", overview.fleet);
  const pods = overview.attachedPods ? ` and ${overview.attachedPods} attached pods` : "";
  showState(overview.drift || `${overview.nodes.length} nodes${pods}, under ${plan}`, Boolean(overview.drift));
  overview.moments.slice(-1).forEach(showHeadline);
  showTimeline(overview.moments, overview.marks);
  showNodes(overview.nodes);
  showAttached(overview.pools, overview.attachedPods);
  showCurve(overview.avoidableMisses, overview.nodes.length);
  showPlans(overview.plans, overview.strategy);
  showRequestTypes(overview.requestTypes);
}

async function fetchOverview() {
  try {
    const answer = await fetch("dashboard/overview", { signal: AbortSignal.timeout(DEADLINE_MILLIS) });
    return answer.ok ? await answer.json() : null;
  } catch {
    return null;
  }
}

/** A hidden page does not ask, so the nodes stop sampling for it. */
async function refresh() {
  try {
    if (!document.hidden) {
      const overview = await fetchOverview();
      document.body.classList.toggle("stale", !overview);
      if (overview) {
        show(overview);
      } else {
        showState("The analyzer does not answer. These are its last figures.", true);
      }
    }
  } finally {
    setTimeout(refresh, PAUSE_MILLIS);
  }
}

refresh();
