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

/** One thread of an application, doing the seven actions through the Java client. */
record SocialWorker(
    Shoal shoal,
    SocialDatabase database,
    CommitHistory ledger,
    OutcomeCounters tally,
    SplittableRandom random) {
  private static final List<VersionedRow.Kind> PAGES = List.of(PROFILE, FRIENDS, PENDING);
  private static final int PROFILES_LISTED = 10;
  private static final Duration TIME_TO_COMMIT = Duration.ofSeconds(3);
  private static final String LOCK_TIMED_OUT = "55P03";

  /** Sends 70% of the actions to 30% of the members, as in the paper. */
  private static final double SKEW = Math.log(0.3) / Math.log(0.7);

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
    long startedAt = System.nanoTime();
    int[] loaded = {0};
    Map<Long, VersionedRow> rows =
        cache(kind)
            .getAll(
                members,
                missing -> {
                  loaded[0] += missing.size();
                  return database.load(kind, missing);
                });
    tally.reads.addAndGet(members.size());
    tally.hits.addAndGet(members.size() - loaded[0]);
    rows.forEach((member, row) -> check(new VersionedRow.Key(kind, member), row, startedAt));
    return rows;
  }

  private void check(VersionedRow.Key key, VersionedRow row, long startedAt) {
    CommitHistory.Judgement judgement = ledger.judge(key, row, startedAt);
    switch (judgement.verdict()) {
      case FRESH, TOLERATED -> tally.oldestNanos.accumulateAndGet(judgement.age(), Math::max);
      case EXCUSED -> tally.excused.incrementAndGet();
      case STALE, INVENTED -> {
        tally.stale.incrementAndGet();
        System.err.println("read " + row + " for " + key + ": " + judgement);
      }
    }
  }

  /** Two invitations for each acceptance, rejection and thaw. One that is not valid invites. */
  private void write(long member) throws SQLException {
    int draw = random.nextInt(5);
    List<Long> others =
        draw < 2
            ? List.of()
            : load(new VersionedRow.Key(draw == 4 ? FRIENDS : PENDING, member)).numbers();
    long other =
        others.isEmpty()
            ? random.nextLong(SocialDatabase.MEMBERS)
            : others.get(random.nextInt(others.size()));
    try {
      database.begin(member, other);
      List<VersionedRow.Key> changed = change(others.isEmpty() ? 0 : draw, member, other);
      if (!changed.isEmpty()) {
        commit(changed);
      }
    } catch (CacheUnavailableException rolledBack) {
      tally.rolledBack.incrementAndGet();
    } catch (SQLException e) {
      if (!LOCK_TIMED_OUT.equals(e.getSQLState())) {
        throw e;
      }
      tally.rolledBack.incrementAndGet();
    } finally {
      database.end();
    }
  }

  private List<VersionedRow.Key> change(int action, long member, long other) throws SQLException {
    VersionedRow.Key profile = new VersionedRow.Key(PROFILE, member);
    VersionedRow.Key pending = new VersionedRow.Key(PENDING, member);
    VersionedRow.Key friends = new VersionedRow.Key(FRIENDS, member);
    VersionedRow.Key theirProfile = new VersionedRow.Key(PROFILE, other);
    VersionedRow.Key theirFriends = new VersionedRow.Key(FRIENDS, other);
    return switch (action) {
      case 2 ->
          database.accept(member, other)
              ? List.of(profile, pending, friends, theirProfile, theirFriends)
              : List.of();
      case 3 -> database.reject(member, other) ? List.of(profile, pending) : List.of();
      case 4 ->
          database.thaw(member, other)
              ? List.of(profile, friends, theirProfile, theirFriends)
              : List.of();
      default -> database.invite(member, other) ? List.of(profile, pending) : List.of();
    };
  }

  /** Half of the transactions write around the cache, and half write through it. */
  private void commit(List<VersionedRow.Key> changed) throws SQLException {
    boolean through = random.nextBoolean();
    WriteSession session = shoal.write();
    Map<VersionedRow.Key, VersionedRow> rows = new HashMap<>();
    for (VersionedRow.Key key : changed) {
      database.stamp(key);
      VersionedRow row = load(key);
      rows.put(key, row);
      if (through) {
        session.put(cache(key.kind()), key.member(), row);
      } else {
        session.invalidate(cache(key.kind()), key.member());
      }
    }
    try (WriteLeases leases = session.begin()) {
      long checkedAt = System.nanoTime();
      leases.checkHeld();
      rows.forEach(ledger::committing);
      database.commit();
      long returnedAt = System.nanoTime();
      boolean late = returnedAt - checkedAt > TIME_TO_COMMIT.toNanos();
      rows.forEach((key, row) -> ledger.committed(key, row, returnedAt, late));
      tally.committed.incrementAndGet();
      tally.lateCommits.addAndGet(late ? 1 : 0);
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
