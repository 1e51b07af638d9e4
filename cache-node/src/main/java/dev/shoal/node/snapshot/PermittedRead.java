package dev.shoal.node.snapshot;

import dev.shoal.cache.v1.SnapshotGetResponse;
import dev.shoal.memory.SnapshotReadPermit;

/** The answer to a batch of a transaction's reads, with a permit for its further reads. */
public record PermittedRead(SnapshotGetResponse response, SnapshotReadPermit permit) {}
