package dev.shoal.bench.social;

import static dev.shoal.bench.social.VersionedRow.Kind.FRIENDS;
import static dev.shoal.bench.social.VersionedRow.Kind.PENDING;
import static dev.shoal.bench.social.VersionedRow.Kind.PROFILE;

import dev.shoal.client.Cache;
import dev.shoal.client.CacheUnavailableException;
import dev.shoal.client.Codec;
import dev.shoal.client.Scope;
import dev.shoal.client.Shoal;
import dev.shoal.client.WriteLeases;
import dev.shoal.client.WriteSession;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;

/**
 * One thread of an application. It performs the workload's three kinds of read and four kinds of
 * write through the Java client.
 */
record SocialWorker(
    Shoal shoal,
    SocialDatabase database,
    CommitHistory history,
    OutcomeCounters counters,
    SplittableRandom random) {
  private static final List<VersionedRow.Kind> PAGES = List.of(PROFILE, FRIENDS, PENDING);
  private static final int PROFILES_LISTED = 10;
  private static final Duration TIME_TO_COMMIT = Duration.ofSeconds(3);
  private static final String LOCK_TIMED_OUT = "55P03";

  /**
   * Sends 70% of the actions to 30% of the members, as Ghandeharizadeh and Nguyen do (A Comparison
   * of Two Cache Augmented SQL Architectures, 2018).
   */
  private static final double SKEW = Math.log(0.3) / Math.log(0.7);

  private enum Write {
    INVITE,
    ACCEPT,
    REJECT,
    UNFRIEND
  }

  /** Each of these is equally likely. */
  private static final List<Write> WRITES =
      List.of(Write.INVITE, Write.INVITE, Write.ACCEPT, Write.REJECT, Write.UNFRIEND);

  void act(int readsPerWrite) throws SQLException {
    long member = (long) (SocialDatabase.MEMBERS * Math.pow(random.nextDouble(), SKEW));
    if (random.nextInt(readsPerWrite) == 0) {
      write(member);
      return;
    }
    VersionedRow.Kind page = PAGES.get(random.nextInt(PAGES.size()));
    try (Scope _ = Scope.request("/" + page + "/" + member)) {
      VersionedRow row = Objects.requireNonNull(read(page, List.of(member)).get(member));
      if (page != PROFILE && !row.content().isEmpty()) {
        read(PROFILE, row.numbers().stream().limit(PROFILES_LISTED).toList());
      }
    }
  }

  private Map<Long, VersionedRow> read(VersionedRow.Kind kind, List<Long> members)
      throws SQLException {
    long startedAtNanos = System.nanoTime();
    int[] loaded = {0};
    Map<Long, VersionedRow> rows =
        cache(kind)
            .getAll(
                members,
                missing -> {
                  loaded[0] += missing.size();
                  return database.load(kind, missing);
                });
    counters.reads.addAndGet(members.size());
    counters.hits.addAndGet(members.size() - loaded[0]);
    rows.forEach((member, row) -> check(new VersionedRow.Key(kind, member), row, startedAtNanos));
    return rows;
  }

  private void check(VersionedRow.Key key, VersionedRow row, long startedAtNanos) {
    CommitHistory.Judgement judgement = history.judge(key, row, startedAtNanos);
    switch (judgement.verdict()) {
      case FRESH, TOLERATED ->
          counters.oldestNanos.accumulateAndGet(judgement.ageNanos(), Math::max);
      case EXCUSED -> counters.excused.incrementAndGet();
      case STALE, INVENTED -> {
        counters.stale.incrementAndGet();
        System.err.println("read " + row + " for " + key + ": " + judgement);
      }
    }
  }

  /**
   * Picks a write. If the member has nobody to accept, reject or unfriend, the write is an
   * invitation.
   */
  private void write(long member) throws SQLException {
    Write drawn = WRITES.get(random.nextInt(WRITES.size()));
    List<Long> others =
        drawn == Write.INVITE
            ? List.of()
            : load(new VersionedRow.Key(drawn == Write.UNFRIEND ? FRIENDS : PENDING, member))
                .numbers();
    long other =
        others.isEmpty()
            ? random.nextLong(SocialDatabase.MEMBERS)
            : others.get(random.nextInt(others.size()));
    try {
      database.begin(member, other);
      List<VersionedRow.Key> changed =
          change(others.isEmpty() ? Write.INVITE : drawn, member, other);
      if (!changed.isEmpty()) {
        commit(changed);
      }
    } catch (CacheUnavailableException rolledBack) {
      counters.rolledBack.incrementAndGet();
    } catch (SQLException e) {
      if (!LOCK_TIMED_OUT.equals(e.getSQLState())) {
        throw e;
      }
      counters.rolledBack.incrementAndGet();
    } finally {
      database.end();
    }
  }

  private List<VersionedRow.Key> change(Write action, long member, long other) throws SQLException {
    VersionedRow.Key profile = new VersionedRow.Key(PROFILE, member);
    VersionedRow.Key pending = new VersionedRow.Key(PENDING, member);
    VersionedRow.Key friends = new VersionedRow.Key(FRIENDS, member);
    VersionedRow.Key theirProfile = new VersionedRow.Key(PROFILE, other);
    VersionedRow.Key theirFriends = new VersionedRow.Key(FRIENDS, other);
    return switch (action) {
      case ACCEPT ->
          database.accept(member, other)
              ? List.of(profile, pending, friends, theirProfile, theirFriends)
              : List.of();
      case REJECT -> database.reject(member, other) ? List.of(profile, pending) : List.of();
      case UNFRIEND ->
          database.unfriend(member, other)
              ? List.of(profile, friends, theirProfile, theirFriends)
              : List.of();
      case INVITE -> database.invite(member, other) ? List.of(profile, pending) : List.of();
    };
  }

  /**
   * Commits under write leases. Half of the transactions store the new rows in the cache, and half
   * only invalidate the old ones.
   */
  private void commit(List<VersionedRow.Key> changed) throws SQLException {
    boolean storesRows = random.nextBoolean();
    WriteSession session = shoal.write();
    Map<VersionedRow.Key, VersionedRow> rows = new HashMap<>();
    for (VersionedRow.Key key : changed) {
      database.stamp(key);
      VersionedRow row = load(key);
      rows.put(key, row);
      if (storesRows) {
        session.put(cache(key.kind()), key.member(), row);
      } else {
        session.invalidate(cache(key.kind()), key.member());
      }
    }
    try (WriteLeases leases = session.begin()) {
      long checkedAtNanos = System.nanoTime();
      leases.checkHeld();
      rows.forEach(history::committing);
      database.commit();
      long returnedAtNanos = System.nanoTime();
      boolean late = returnedAtNanos - checkedAtNanos > TIME_TO_COMMIT.toNanos();
      rows.forEach((key, row) -> history.committed(key, row, returnedAtNanos, late));
      counters.committed.incrementAndGet();
      counters.lateCommits.addAndGet(late ? 1 : 0);
      leases.committed();
    }
  }

  private VersionedRow load(VersionedRow.Key key) throws SQLException {
    return Objects.requireNonNull(
        database.load(key.kind(), List.of(key.member())).get(key.member()));
  }

  private Cache<Long, VersionedRow> cache(VersionedRow.Kind kind) {
    return shoal.cache(kind.name(), Codec.longs(), VersionedRow.CODEC);
  }
}
