package dev.shoal.analyzer.grid;

import com.hazelcast.cluster.Member;
import com.hazelcast.config.Config;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.map.IMap;
import dev.shoal.analyzer.sampling.SampleCodec;
import dev.shoal.analyzer.sampling.WorkloadSample;
import dev.shoal.fleet.v1.PlanChunk;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.runtime.grpc.GrpcTransport;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/**
 * One analyzer replica's membership of the Hazelcast cluster, and the maps that the replicas share.
 * The oldest replica leads, and every entry has a backup on a second replica. Two leaders at once,
 * as in a network partition, do no harm, because fleet control records only one proposal for each
 * plan number.
 */
public final class HazelcastGrid implements AutoCloseable {
  private static final String GRPC_PORT = "grpc-port";

  /**
   * These names include the version of the format that is stored under them, so that a release with
   * another format finds nothing rather than bytes that it would misread.
   */
  private static final String REVIEWED = "reviewed-1";

  private static final String PARTS = "parts-1";

  private final HazelcastInstance hazelcast;
  private final IMap<Integer, byte[]> plans;
  private final IMap<String, byte[]> evidenceMap;
  private final GridIntervalSamples intervalSamples;

  private HazelcastGrid(HazelcastInstance hazelcast) {
    this.hazelcast = hazelcast;
    plans = hazelcast.getMap("plans");
    evidenceMap = hazelcast.getMap("windows");
    intervalSamples = new GridIntervalSamples(hazelcast.getMap(PARTS));
  }

  /** Blocks until this replica has joined the others, or has found none. */
  public static HazelcastGrid join(HazelcastGridSettings settings, int grpcPort) {
    Config config = settings.toConfig();
    config.getMemberAttributeConfig().setAttribute(GRPC_PORT, String.valueOf(grpcPort));
    return new HazelcastGrid(Hazelcast.newHazelcastInstance(config));
  }

  /** The leader's gRPC port as host:port, or empty if this replica leads. */
  public Optional<String> otherLeader() {
    Member oldest = hazelcast.getCluster().getMembers().iterator().next();
    if (oldest.localMember()) {
      return Optional.empty();
    }
    int port = Integer.parseInt(oldest.getAttribute(GRPC_PORT));
    return Optional.of(GrpcTransport.address(oldest.getAddress().getHost(), port));
  }

  public boolean isRunning() {
    return hazelcast.getLifecycleService().isRunning();
  }

  public void putPlan(PlanTable plan) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      for (PlanChunk chunk : plan.toChunks()) {
        chunk.writeDelimitedTo(bytes);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    plans.set(plan.number(), bytes.toByteArray());
  }

  public Optional<PlanTable> plan(int number) {
    return Optional.ofNullable(plans.get(number)).map(HazelcastGrid::decode);
  }

  public void retainPlans(Set<Integer> numbers) {
    plans.keySet().stream().filter(number -> !numbers.contains(number)).forEach(plans::delete);
  }

  /** The samples of the intervals that are being gathered or reviewed. */
  public GridIntervalSamples intervalSamples() {
    return intervalSamples;
  }

  /**
   * Stores a review's evidence, so that a replica which takes over as leader within the given time
   * can start from it.
   */
  public void putReviewed(WorkloadSample evidence, long lifetimeMillis) {
    evidenceMap.set(REVIEWED, SampleCodec.encode(evidence), lifetimeMillis, TimeUnit.MILLISECONDS);
  }

  public WorkloadSample reviewed() {
    byte[] bytes = evidenceMap.get(REVIEWED);
    return bytes == null ? WorkloadSample.EMPTY : SampleCodec.decode(bytes);
  }

  @Override
  public void close() {
    hazelcast.shutdown();
  }

  private static PlanTable decode(byte[] bytes) {
    ByteArrayInputStream in = new ByteArrayInputStream(bytes);
    List<PlanChunk> chunks = new ArrayList<>();
    try {
      while (in.available() > 0) {
        chunks.add(PlanChunk.parseDelimitedFrom(in));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return PlanTable.fromChunks(chunks.iterator());
  }
}
