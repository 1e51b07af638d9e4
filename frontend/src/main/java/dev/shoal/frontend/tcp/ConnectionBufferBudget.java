package dev.shoal.frontend.tcp;

import java.util.LinkedHashMap;
import java.util.SequencedMap;

/**
 * Limits the memory that all connections together hold in unfinished commands and unsent replies.
 * Over the limit, the connections that have held bytes the longest are closed, so that a stalled
 * client cannot starve the others.
 */
final class ConnectionBufferBudget {
  private final long maxBytes;
  private final SequencedMap<TcpConnection, Long> bytesByConnection = new LinkedHashMap<>();
  private long total;

  ConnectionBufferBudget(long maxBytes) {
    this.maxBytes = maxBytes;
  }

  synchronized void update(TcpConnection connection, long bytes) {
    Long before =
        bytes == 0
            ? bytesByConnection.remove(connection)
            : bytesByConnection.put(connection, bytes);
    total += bytes - (before == null ? 0 : before);
    // A single connection may exceed the limit, because the largest legal reply is larger than it.
    while (total > maxBytes && bytesByConnection.size() > 1) {
      var eldest = bytesByConnection.pollFirstEntry();
      total -= eldest.getValue();
      eldest.getKey().closeToFreeMemory();
    }
  }
}
