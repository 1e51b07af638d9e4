package dev.shoal.node.simulation;

/** The rules of the gate and the commit fence, each of which a simulation can leave out. */
enum GateRule {
  /** A reader takes no hit long after its last answered poll. */
  READ_LEASE,
  /** A writer outwaits the readers before it commits without leases. */
  CLOSING_WAIT,
  /** It also marks the gate as dirty first. */
  PERMIT,
  /** A dirty gate is left alone until its writers' commits have had time to land. */
  HOLD,
  /** Claiming and opening fail if the row has changed. */
  REVISION_CHECK,
  /** The cache is purged before a dirty gate opens. */
  PURGE,
  /** The purge waits for the transactions that hold the fence's locks. */
  FENCE_BEFORE_PURGE,
  /** A fill in a slot that is in doubt waits for a probe. */
  FENCE_BEFORE_FILL,
  /** A row that was loaded before that probe is not filled. */
  NO_FILL_FROM_BEFORE_PROBE
}
