package dev.shoal.analyzer.grid;

import com.hazelcast.cluster.Member;
import com.hazelcast.config.Config;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.map.IMap;
import dev.shoal.analyzer.learning.InMemoryObjectLabels;
import dev.shoal.analyzer.learning.ObjectLabels;
import dev.shoal.analyzer.sampling.AnalyzerBounds;
import dev.shoal.analyzer.sampling.SampleCodec;
import dev.shoal.analyzer.sampling.WorkloadSample;
import dev.shoal.runtime.grpc.GrpcTransport;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/**
 * One analyzer replica's membership of the Hazelcast cluster, and the maps that the replicas share.
 * The oldest replica leads, and every entry of a map has a backup on a second replica. Two leaders
 * at once, as in a network partition, do no harm, because fleet control records only one proposal
 * for each plan number.
 */
public final class HazelcastGrid implements AutoCloseable {
  private static final String GRPC_PORT = "grpc-port";

  /**
   * These names include the version of the format that is stored under them, so that a release with
   * another format finds nothing rather than bytes that it would misread.
   */
  private static final String REVIEWED = "reviewed-1";

  private static final String PARTS = "parts-1";
  private static final String GROUP_CHANGES = "group-changes-1";

  private final HazelcastInstance hazelcast;
  private final GridPlans plans;
  private final ObjectLabels objectLabels;
  private final IMap<String, byte[]> evidenceMap;
  private final GridIntervalSamples intervalSamples;

  private HazelcastGrid(
      HazelcastInstance hazelcast, AnalyzerBounds bounds, ObjectLabels ownLabels) {
    this.hazelcast = hazelcast;
    plans = new GridPlans(hazelcast.getMap("plans"), hazelcast.getMap(GROUP_CHANGES));
    objectLabels = new GridObjectLabels(hazelcast, ownLabels);
    evidenceMap = hazelcast.getMap("windows");
    intervalSamples = new GridIntervalSamples(hazelcast.getMap(PARTS), bounds.samples());
  }

  /** Blocks until this replica has joined the others, or has found none. */
  public static HazelcastGrid join(
      HazelcastGridSettings settings, int grpcPort, AnalyzerBounds bounds) {
    Config config = settings.toConfig();
    config.getMemberAttributeConfig().setAttribute(GRPC_PORT, String.valueOf(grpcPort));
    ObjectLabels ownLabels = new InMemoryObjectLabels(bounds.objectLabels());
    config.getMemberAttributeConfig().setAttribute(GridObjectLabels.ATTRIBUTE, "kept");
    config.getUserContext().put(ObjectLabelTask.CONTEXT_KEY, ownLabels);
    config.getExecutorConfig(GridObjectLabels.EXECUTOR).setPoolSize(1);
    config
        .getSerializationConfig()
        .addDataSerializableFactory(
            ObjectLabelTask.FACTORY_ID, _ -> new ObjectLabelTask(ObjectLabelTask.LOOK_UP));
    return new HazelcastGrid(Hazelcast.newHazelcastInstance(config), bounds, ownLabels);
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

  public GridPlans plans() {
    return plans;
  }

  /** The labels of objects, of which each replica keeps a part. */
  public ObjectLabels objectLabels() {
    return objectLabels;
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
}
