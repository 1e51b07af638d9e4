package dev.shoal.gate;

/**
 * The gate, as it is stored in the database.
 *
 * @param closed whether readers must keep away from the cache
 * @param dirty whether a writer may have committed without leases since the gate was closed
 * @param epoch grows each time the gate goes from open to closed
 * @param revision grows with every change of the row
 */
public record GateRow(boolean closed, boolean dirty, long epoch, long revision) {}
