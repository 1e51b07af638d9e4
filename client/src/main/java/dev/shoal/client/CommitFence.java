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
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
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

  private final ReservedConnection database;
  private final FenceProbes probes = new FenceProbes();

  CommitFence(ReservedConnection database) {
    this.database = database;
  }

  /** Takes the keys' locks until the connection's transaction ends. */
  void lock(Connection transaction, List<ByteString> keys) throws SQLException {
    if (ReservedConnection.hasAdvisoryLocks(transaction)) {
      String sql = "SELECT pg_advisory_xact_lock_shared(?, n) FROM unnest(?::int[]) AS n";
      query(transaction, sql, keys.stream().map(CommitFence::lockOf).distinct().toList());
    }
  }

  /** Whether every commit that had begun by the given time is known to have ended. */
  boolean isAllClearSince(long nanos) {
    if (database.isKnownToLackAdvisoryLocks()) {
      return true;
    }
    probe(locksInDoubt(nanos));
    return locksInDoubt(nanos).isEmpty();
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
    IntFunction<OptionalLong> clearedBy =
        i ->
            probes.clearedBy(
                lockOf(keys.get(i)), answeredNanos - answer.getResults(i).getUndoubtedNanos());
    int[] leased =
        IntStream.range(0, keys.size()).filter(i -> answer.getResults(i).getLease() != 0).toArray();
    probe(
        IntStream.of(leased)
            .filter(i -> clearedBy.apply(i).isEmpty())
            .mapToObj(i -> lockOf(keys.get(i)))
            .distinct()
            .toList());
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

  private List<Integer> locksInDoubt(long nanos) {
    return IntStream.range(0, FenceProbes.LOCKS)
        .filter(lock -> probes.clearedBy(lock, nanos).isEmpty())
        .boxed()
        .toList();
  }

  // The probe never waits for a lock, and its own are released as its statement ends.
  private void probe(List<Integer> locks) {
    if (locks.isEmpty()) {
      return;
    }
    String sql = "SELECT pg_try_advisory_xact_lock(?, n), n FROM unnest(?::int[]) AS n";
    long sentNanos = System.nanoTime();
    List<Integer> free =
        database.tryToUse(connection -> query(connection, sql, locks)).orElse(List.of());
    long answeredNanos = System.nanoTime();
    free.forEach(lock -> probes.onFree(lock, sentNanos, answeredNanos));
  }

  /** Runs a query over the locks, and returns those for which its first column is true. */
  private static List<Integer> query(Connection connection, String sql, List<Integer> locks)
      throws SQLException {
    try (PreparedStatement query = connection.prepareStatement(sql)) {
      query.setInt(1, LOCK_CLASS);
      query.setString(
          2, locks.stream().map(Object::toString).collect(Collectors.joining(",", "{", "}")));
      List<Integer> granted = new ArrayList<>();
      try (ResultSet rows = query.executeQuery()) {
        while (rows.next()) {
          if (Boolean.TRUE.equals(rows.getObject(1))) {
            granted.add(rows.getInt(2));
          }
        }
      }
      return granted;
    }
  }

  private static int lockOf(ByteString key) {
    return FenceProbes.lockOf(KeyHash.slotOf(KeyHash.of(key.toByteArray(), 0, key.size())));
  }
}
