package dev.shoal.client;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.GetResponse;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.LeasedKey;
import dev.shoal.gate.FenceProbes;
import dev.shoal.memory.KeyHash;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The commit fence of {@link FenceProbes}, as PostgreSQL's advisory locks. On another database it
 * does nothing.
 */
final class CommitFence {
  /** The first of each lock's two keys, which is "SHOL" in ASCII. */
  private static final int LOCK_CLASS = 0x53484f4c;

  /**
   * Listing the locks briefly holds up the server's lock manager, so it is not done at each miss.
   */
  private static final long MIN_PROBE_INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  private static final String LOCK =
      "SELECT pg_advisory_xact_lock_shared(?, n) FROM unnest(?::int[]) AS n";

  // A transaction may get another identifier when it is prepared for two-phase commit.
  private static final String LIST_HOLDERS =
      "SELECT objid::int, CASE WHEN pid IS NOT NULL THEN virtualtransaction END FROM pg_locks"
          + " WHERE locktype = 'advisory' AND objsubid = 2 AND classid = "
          + LOCK_CLASS
          + " AND database = (SELECT oid FROM pg_database WHERE datname = current_database())";

  private final AtomicLong nextProbeNanos = new AtomicLong(System.nanoTime());
  private final ReservedConnection database;
  private final FenceProbes probes = new FenceProbes();

  CommitFence(ReservedConnection database) {
    this.database = database;
  }

  /** Takes the keys' locks until the connection's transaction ends. */
  void lock(Connection transaction, List<ByteString> keys) throws SQLException {
    if (!ReservedConnection.hasAdvisoryLocks(transaction)) {
      return;
    }
    try (PreparedStatement lock = transaction.prepareStatement(LOCK)) {
      lock.setInt(1, LOCK_CLASS);
      lock.setString(
          2,
          keys.stream()
              .map(key -> Integer.toString(lockOf(key)))
              .distinct()
              .collect(Collectors.joining(",", "{", "}")));
      lock.execute();
    }
  }

  /** Whether every commit that had begun by the given time is known to have ended. */
  boolean isAllClearSince(long nanos) {
    if (database.isKnownToLackAdvisoryLocks() || probes.isAllClearSince(nanos)) {
      return true;
    }
    probe();
    return probes.isAllClearSince(nanos);
  }

  /**
   * Takes the fill leases out of an answer where a late commit may be under way, and gives them to
   * {@code refused}. The others then vouch for no time before such commits had ended.
   */
  GetResponse screen(List<ByteString> keys, GetResponse answer, List<LeasedKey> refused) {
    if (database.isKnownToLackAdvisoryLocks()
        || answer.getResultsList().stream().allMatch(result -> result.getLease() == 0)) {
      return answer;
    }
    long answeredNanos = System.nanoTime();
    int[] leased =
        IntStream.range(0, keys.size()).filter(i -> answer.getResults(i).getLease() != 0).toArray();
    int[] locks = new int[keys.size()];
    IntStream.of(leased).forEach(i -> locks[i] = lockOf(keys.get(i)));
    IntFunction<OptionalLong> clearedBy =
        i -> probes.clearedBy(locks[i], answeredNanos - answer.getResults(i).getUndoubtedNanos());
    if (IntStream.of(leased).anyMatch(i -> clearedBy.apply(i).isEmpty())) {
      probe();
    }
    GetResponse.Builder screened = answer.toBuilder();
    for (int i : leased) {
      GetResult.Builder result = answer.getResults(i).toBuilder();
      OptionalLong cleared = clearedBy.apply(i);
      if (cleared.isPresent()) {
        result.setUnchangedNanos(
            Math.min(result.getUnchangedNanos(), System.nanoTime() - cleared.getAsLong()));
      } else {
        refused.add(LeasedKey.newBuilder().setKey(keys.get(i)).setLease(result.getLease()).build());
        result.clearLease();
      }
      screened.setResults(i, result);
    }
    return screened.build();
  }

  private void probe() {
    long sentNanos = System.nanoTime();
    long due = nextProbeNanos.get();
    if (sentNanos - due >= 0
        && nextProbeNanos.compareAndSet(due, sentNanos + MIN_PROBE_INTERVAL_NANOS)) {
      database
          .tryToUse(CommitFence::listHolders)
          .ifPresent(holders -> probes.onProbed(holders, sentNanos, System.nanoTime()));
    }
  }

  private static Map<Integer, Set<String>> listHolders(Connection connection) throws SQLException {
    Map<Integer, Set<String>> holders = new HashMap<>();
    try (Statement query = connection.createStatement();
        ResultSet rows = query.executeQuery(LIST_HOLDERS)) {
      while (rows.next()) {
        holders
            .computeIfAbsent(rows.getInt(1), first -> new HashSet<>())
            .add(Objects.requireNonNullElse(rows.getString(2), FenceProbes.UNIDENTIFIED));
      }
    }
    return holders;
  }

  private static int lockOf(ByteString key) {
    return FenceProbes.lockOf(KeyHash.slotOf(KeyHash.of(key.toByteArray(), 0, key.size())));
  }
}
