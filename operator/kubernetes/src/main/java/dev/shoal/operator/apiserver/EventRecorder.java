package dev.shoal.operator.apiserver;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.operator.children.ChildNames;
import dev.shoal.operator.children.ChildOwnership;
import dev.shoal.operator.status.ConditionReason;
import dev.shoal.operator.status.EventNotice;
import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.api.model.EventBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jboss.logging.Logger;

/** Records Events about a CacheCluster, and logs them. */
public final class EventRecorder {
  private static final Logger LOG = Logger.getLogger(EventRecorder.class);

  private EventRecorder() {}

  /** Events are only informative, so a failure to record one is logged and not thrown. */
  public static void record(
      KubernetesClient client, CacheCluster cluster, EventNotice notice, Instant now) {
    ChildNames names = ChildNames.of(cluster);
    ConditionReason cause = notice.cause();
    String time = now.truncatedTo(ChronoUnit.SECONDS).toString();
    LOG.infof("%s/%s %s: %s", names.namespace(), names.cluster(), cause.reason(), cause.message());
    Event event =
        new EventBuilder()
            .withNewMetadata()
            .withGenerateName(names.cluster() + "-")
            .withNamespace(names.namespace())
            .addToLabels(ChildOwnership.CLUSTER_LABEL, names.cluster())
            .endMetadata()
            .withNewInvolvedObject()
            .withApiVersion(cluster.getApiVersion())
            .withKind(cluster.getKind())
            .withNamespace(names.namespace())
            .withName(names.cluster())
            .withUid(cluster.getMetadata().getUid())
            .endInvolvedObject()
            .withType(notice.warning() ? "Warning" : "Normal")
            .withReason(cause.reason())
            .withMessage(cause.message())
            .withNewSource()
            .withComponent("shoal")
            .endSource()
            .withFirstTimestamp(time)
            .withLastTimestamp(time)
            .withCount(1)
            .build();
    try {
      client.resource(event).create();
    } catch (KubernetesClientException e) {
      LOG.warnf("Cannot record an Event in %s: %s", names.namespace(), e.getMessage());
    }
  }
}
