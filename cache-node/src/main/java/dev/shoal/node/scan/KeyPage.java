package dev.shoal.node.scan;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.ScanRequest;
import dev.shoal.cache.v1.ScanResponse;
import dev.shoal.fleet.v1.ListingRequest;
import dev.shoal.frontend.api.GlobPattern;
import dev.shoal.memory.KeyHash;
import dev.shoal.node.store.KeyWalk;
import dev.shoal.protocol.values.RedisValueFlags;
import io.grpc.Status;
import java.util.Arrays;
import java.util.Comparator;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Gathers one node's share of a page: the matching keys with the lowest positions from the cursor
 * on. A key's position is the low 40 bits of its hash, so every node orders keys alike, and a
 * cursor fits the numbers of any client's language. The partitions' threads share one page.
 */
final class KeyPage implements KeyWalk.Visitor {
  private static final long END = KeyHash.REST_MASK + 1;

  private record PlacedKey(long position, ByteString key, int flags) {}

  private final ListingRequest request;
  private final boolean onlyPrimary;
  private final long cursor;
  private final byte[] prefix;
  private final @Nullable GlobPattern pattern;
  private final NavigableSet<PlacedKey> keys =
      new TreeSet<>(
          Comparator.comparingLong(PlacedKey::position)
              .thenComparing(PlacedKey::key, ByteString.unsignedLexicographicalComparator()));
  private long keyBytes;
  private boolean inDoubt;

  /** The lowest position at which a key has been left out for want of room. */
  private volatile long bound = END;

  /** {@code onlyPrimary} is for Snapshot mode, where any other copy may be of a deleted key. */
  KeyPage(ListingRequest request, boolean onlyPrimary) {
    this.request = request;
    this.onlyPrimary = onlyPrimary;
    ScanRequest scan = request.getScan();
    cursor = scan.getCursor() < 0 ? END : scan.getCursor();
    prefix = scan.getPrefix().toByteArray();
    pattern = scan.hasPattern() ? new GlobPattern(scan.getPattern()) : null;
  }

  static long positionOf(long hash) {
    return hash & KeyHash.REST_MASK;
  }

  @Override
  public boolean wants(long hash, byte[] key, int length) {
    return positionOf(hash) >= cursor
        && positionOf(hash) < bound
        && length >= prefix.length
        && Arrays.equals(key, 0, prefix.length, prefix, 0, prefix.length)
        && (pattern == null || pattern.matches(key, prefix.length, length));
  }

  @Override
  public synchronized void visit(KeyWalk.HeldKey held) {
    boolean expired =
        RedisValueFlags.hasExpired(held.flags(), held.expiresAt(), System.currentTimeMillis());
    if ((onlyPrimary && !held.primary()) || (expired && !request.getScan().getIncludeExpired())) {
      return;
    }
    inDoubt |= !held.leased();
    if (keys.add(new PlacedKey(positionOf(held.hash()), held.key(), held.flags()))) {
      keyBytes += held.key().size();
    }
    while (keys.size() > request.getMaxKeys() || keyBytes > request.getMaxKeyBytes()) {
      PlacedKey last = keys.removeLast();
      keyBytes -= last.key().size();
      bound = Math.min(bound, last.position());
    }
  }

  /** Throws a gRPC status if the page cannot be trusted, or would not move the cursor on. */
  synchronized ScanResponse toResponse() {
    if (inDoubt) {
      throw Status.UNAVAILABLE
          .withDescription("it has lost touch with the home of some of its keys")
          .asRuntimeException();
    } else if (bound == cursor && bound != END) {
      throw Status.RESOURCE_EXHAUSTED
          .withDescription("more keys share one hash than a page can hold")
          .asRuntimeException();
    }
    ScanResponse.Builder page = ScanResponse.newBuilder().setCursor(bound == END ? 0 : bound);
    keys.forEach(placed -> page.addKeysBuilder().setKey(placed.key()).setFlags(placed.flags()));
    return page.build();
  }
}
