package dev.shoal.operator.apiserver;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.operator.children.Names;
import dev.shoal.operator.children.Ownership;
import dev.shoal.operator.status.Finding;
import dev.shoal.operator.status.Notice;
import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.api.model.EventBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jboss.logging.Logger;

/** Records Events about a CacheCluster, and logs them. */
public final class Events {
  private static final Logger LOG = Logger.getLogger(Events.class);

  private Events() {}

  /** An Event is a courtesy, so failing to record one fails nothing else. */
  public static void record(
      KubernetesClient client, CacheCluster cluster, Notice notice, Instant now) {
    Names names = Names.of(cluster);
    Finding finding = notice.finding();
    String time = now.truncatedTo(ChronoUnit.SECONDS).toString();
    LOG.infof(
        "%s/%s %s: %s", names.namespace(), names.cluster(), finding.reason(), finding.message());
    Event event =
        new EventBuilder()
            .withNewMetadata()
            .withGenerateName(names.cluster() + "-")
            .withNamespace(names.namespace())
            .addToLabels(Ownership.CLUSTER_LABEL, names.cluster())
            .endMetadata()
            .withNewInvolvedObject()
            .withApiVersion(cluster.getApiVersion())
            .withKind(cluster.getKind())
            .withNamespace(names.namespace())
            .withName(names.cluster())
            .withUid(cluster.getMetadata().getUid())
            .endInvolvedObject()
            .withType(notice.warning() ? "Warning" : "Normal")
            .withReason(finding.reason())
            .withMessage(finding.message())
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
