package dev.shoal.frontend.memcached;

import java.util.LinkedHashMap;
import java.util.SequencedMap;

/**
 * Bounds what all connections together hold in unfinished commands and unsent replies. Past the
 * bound, those that have held bytes the longest are closed, so a stalled client cannot keep memory
 * from the others.
 */
final class ConnectionBufferBudget {
  private final long mostBytes;
  private final SequencedMap<TcpConnection, Long> holders = new LinkedHashMap<>();
  private long total;

  ConnectionBufferBudget(long mostBytes) {
    this.mostBytes = mostBytes;
  }

  synchronized void update(TcpConnection connection, long bytes) {
    Long before = bytes == 0 ? holders.remove(connection) : holders.put(connection, bytes);
    total += bytes - (before == null ? 0 : before);
    // One connection may go past the bound alone, as the largest reply is larger.
    while (total > mostBytes && holders.size() > 1) {
      var eldest = holders.pollFirstEntry();
      total -= eldest.getValue();
      eldest.getKey().shed();
    }
  }
}
