// Numbers as the page shows them.

const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

/** @param {number} amount */
export function count(amount) {
  return compact.format(amount < 10 ? Math.round(amount * 10) / 10 : amount);
}

/** @param {number | undefined} share from 0 to 1 */
export function percent(share) {
  return Number.isFinite(share) ? `${Math.round(100 * share)}%` : "–";
}

/** @param {number} size */
export function bytes(size) {
  const units = ["B", "KiB", "MiB", "GiB", "TiB"];
  const power = Math.min(units.length - 1, Math.floor(Math.log2(Math.max(1, size)) / 10));
  return `${Math.round(size / 1024 ** power)} ${units[power]}`;
}

/** @param {{localReads: number, remoteReads: number, missedReads: number}} moment */
export function readsOf(moment) {
  return moment.localReads + moment.remoteReads + moment.missedReads;
}
