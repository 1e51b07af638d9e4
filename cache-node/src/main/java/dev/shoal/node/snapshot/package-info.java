/**
 * Snapshot mode: transactions over cached keys, after Pimentel's caching for the GMU protocol.
 * Start at {@link dev.shoal.node.snapshot.SnapshotStateMachine}.
 */
@NullMarked
package dev.shoal.node.snapshot;

import org.jspecify.annotations.NullMarked;
