package dev.shoal.analyzer.learning;

import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.protocol.routing.GroupTable;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Sorts the request types and objects of a large workload into groups, one sampled call at a time.
 * A call takes the label that most of its objects have, and then votes for that label on each of
 * them. This is label propagation (Raghavan, Albert and Kumara, 2007) run over a stream, as in
 * Nishimura and Ugander, <i>Restreaming Graph Partitioning</i> (KDD 2013). What it learns builds up
 * for as long as it runs, in memory that is bounded by its two {@link LabelTable}s.
 *
 * <p>Any thread may use it.
 */
public final class GroupLearner {
  private final ObjectLabels objects;
  private volatile Optional<LearnerSettings> settings = Optional.empty();
  private @Nullable StreamingLabeler labeler;

  public GroupLearner(ObjectLabels objects) {
    this.objects = objects;
  }

  /**
   * Turns learning on, or with empty settings turns it off and drops what was learned. It takes
   * effect at the next report, so that the caller never waits for another replica.
   */
  public void follow(Optional<LearnerSettings> wanted) {
    settings = wanted;
  }

  /** Learns from a report's samples, if learning is on. */
  public synchronized void learn(NodeReport report) {
    Optional<LearnerSettings> wanted = settings;
    if (wanted.isEmpty()) {
      if (labeler != null) {
        labeler = null;
        objects.clear();
      }
      return;
    }
    if (labeler == null || !labeler.suits(wanted.get())) {
      // The old table is let go first, so that the two need not fit in memory together.
      labeler = null;
      labeler = new StreamingLabeler(wanted.get(), objects);
    }
    labeler.learn(report, wanted.get());
  }

  /** Empty while learning is off. */
  public synchronized Optional<GroupEvidence> evidence() {
    return Optional.ofNullable(labeler).map(StreamingLabeler::evidence);
  }

  /** Notes that a plan is being searched for, so that the next search waits for other calls. */
  public synchronized void noteSearch() {
    if (labeler != null) {
      labeler.noteSearch();
    }
  }

  /** Returns the labels that a plan routes by, as they are now. */
  public synchronized GroupTable export() {
    return labeler == null ? GroupTable.EMPTY : labeler.export();
  }
}
