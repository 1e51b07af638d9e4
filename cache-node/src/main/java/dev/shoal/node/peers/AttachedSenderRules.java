package dev.shoal.node.peers;

import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.Found;
import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.protocol.limits.CacheApiLimits;
import dev.shoal.protocol.routing.AttachedNodes;
import dev.shoal.protocol.routing.ViewQueries;

/**
 * What a node with an attached pod's certificate may say. It can read, write and hold copies, as
 * any client can. It cannot acknowledge a home, grant a lease, pass on a view or act as a home.
 */
final class AttachedSenderRules {
  private AttachedSenderRules() {}

  static boolean allow(Envelope envelope) {
    return AttachedNodes.isAttached(envelope.getFrom())
        && !envelope.hasGrant()
        && !envelope.getHeartbeat().hasView()
        && envelope.getMessagesList().stream()
            .allMatch(message -> allow(envelope.getFrom(), message));
  }

  private static boolean allow(int from, KeyMessage message) {
    return message.getRelayedFrom() == ViewQueries.NOBODY
        && switch (message.getBodyCase()) {
          case LOOKUP, WRITE, REGISTER, RENEW, DROP, INVALIDATED, CLEAR -> true;
          case NOT_HELD, RETRY -> true;
          case PEEK -> message.getPeek().getCaller() == from;
          case FOUND -> fitsInStore(message.getFound());
          case OFFER ->
              message.getOffer().getKey().size() <= CacheApiLimits.KEY_BYTES
                  && fitsInStore(message.getOffer().getFound());
          // This is the answer to an offer. A call to a home ignores it from an attached node.
          case WRITTEN -> true;
          default -> false;
        };
  }

  private static boolean fitsInStore(Found found) {
    return found.getValue().getData().size() <= CacheApiLimits.VALUE_BYTES;
  }
}
