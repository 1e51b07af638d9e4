package dev.shoal.analyzer.grid;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.hazelcast.cluster.Member;
import com.hazelcast.core.HazelcastInstance;
import dev.shoal.analyzer.learning.ObjectLabels;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.GroupEntries;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.jboss.logging.Logger;

/**
 * The labels of objects, divided among the replicas by rendezvous hashing. Each replica keeps and
 * searches its own part, so more replicas know more objects. A part has no backup: the request
 * types keep their labels when a replica is lost, and soon vote them onto its objects again.
 *
 * <p>Only one thread may use it at a time.
 */
final class GridObjectLabels implements ObjectLabels {
  /**
   * The member attribute of a replica that keeps labels, which those of the first release do not.
   */
  static final String ATTRIBUTE = "object-labels-1";

  static final String EXECUTOR = "object-labels";

  private static final Logger LOG = Logger.getLogger(GridObjectLabels.class);
  private static final long CALL_TIMEOUT_MILLIS = 2000;

  /** A replica that did not answer is left alone for this long, so that reports do not queue up. */
  private static final Duration PAUSE_AFTER_FAILURE = Duration.ofSeconds(10);

  private final HazelcastInstance hazelcast;
  private final ObjectLabels own;
  private final Cache<UUID, Boolean> failed =
      CacheBuilder.newBuilder().expireAfterWrite(PAUSE_AFTER_FAILURE).build();

  GridObjectLabels(HazelcastInstance hazelcast, ObjectLabels own) {
    this.hazelcast = hazelcast;
    this.own = own;
  }

  @Override
  public int[] lookUp(long[] keyHashes) {
    List<Member> keepers = keepers();
    int[][] parts = divide(keyHashes, keepers);
    List<int[]> answers =
        callEach(
            keepers,
            keeper ->
                new ObjectLabelTask(
                    ObjectLabelTask.LOOK_UP, select(keyHashes, parts[keeper]), new int[0]));
    int[] labels = new int[keyHashes.length];
    Arrays.fill(labels, UNLABELLED);
    for (int keeper = 0; keeper < parts.length; keeper++) {
      int[] answer = answers.get(keeper);
      for (int at = 0; at < answer.length; at++) {
        labels[parts[keeper][at]] = answer[at];
      }
    }
    return labels;
  }

  @Override
  public void vote(long[] keyHashes, int[] labels) {
    List<Member> keepers = keepers();
    int[][] parts = divide(keyHashes, keepers);
    callEach(
        keepers,
        keeper ->
            new ObjectLabelTask(
                ObjectLabelTask.VOTE,
                select(keyHashes, parts[keeper]),
                Arrays.stream(parts[keeper]).map(at -> labels[at]).toArray()));
  }

  @Override
  public int[] groupSizes() {
    int[] sizes = new int[GroupEntries.GROUPS];
    for (int[] part : callEach(keepers(), _ -> new ObjectLabelTask(ObjectLabelTask.GROUP_SIZES))) {
      for (int group = 0; group < part.length; group++) {
        sizes[group] += part[group];
      }
    }
    return sizes;
  }

  @Override
  public void clear() {
    callEach(keepers(), _ -> new ObjectLabelTask(ObjectLabelTask.CLEAR));
  }

  private List<Member> keepers() {
    return hazelcast.getCluster().getMembers().stream()
        .filter(member -> member.getAttribute(ATTRIBUTE) != null)
        .toList();
  }

  /** Returns the positions of each keeper's keys. */
  private static int[][] divide(long[] keyHashes, List<Member> keepers) {
    long[] seeds =
        keepers.stream().mapToLong(member -> member.getUuid().getLeastSignificantBits()).toArray();
    IntArrayList[] parts = new IntArrayList[seeds.length];
    Arrays.setAll(parts, _ -> new IntArrayList());
    for (int at = 0; at < keyHashes.length; at++) {
      int best = 0;
      for (int keeper = 1; keeper < seeds.length; keeper++) {
        best =
            WireHashes.mix(keyHashes[at] ^ seeds[keeper])
                    > WireHashes.mix(keyHashes[at] ^ seeds[best])
                ? keeper
                : best;
      }
      parts[best].add(at);
    }
    return Arrays.stream(parts).map(IntArrayList::toIntArray).toArray(int[][]::new);
  }

  private static long[] select(long[] keyHashes, int[] positions) {
    return Arrays.stream(positions).mapToLong(at -> keyHashes[at]).toArray();
  }

  /** Has all the keepers work at once. The answer of one that fails is empty. */
  private List<int[]> callEach(List<Member> keepers, IntFunction<ObjectLabelTask> taskOf) {
    List<Supplier<int[]>> answers = new ArrayList<>();
    for (int keeper = 0; keeper < keepers.size(); keeper++) {
      answers.add(start(keepers.get(keeper), taskOf.apply(keeper)));
    }
    return answers.stream().map(Supplier::get).toList();
  }

  private Supplier<int[]> start(Member keeper, ObjectLabelTask task) {
    if (keeper.localMember()) {
      return () -> task.runOn(own);
    }
    if (failed.getIfPresent(keeper.getUuid()) != null) {
      return () -> new int[0];
    }
    Future<int[]> call = hazelcast.getExecutorService(EXECUTOR).submitToMember(task, keeper);
    return () -> await(call, keeper);
  }

  private int[] await(Future<int[]> call, Member keeper) {
    try {
      return call.get(CALL_TIMEOUT_MILLIS, TimeUnit.MILLISECONDS);
    } catch (ExecutionException | TimeoutException e) {
      LOG.infof("Learning without the labels on %s for a while: %s", keeper.getAddress(), e);
      failed.put(keeper.getUuid(), true);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return new int[0];
  }
}
