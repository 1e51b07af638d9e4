package dev.shoal.operator.children;

import static java.util.Objects.requireNonNullElse;

import dev.shoal.crds.cluster.AttachSpec;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.CacheClusterSpec;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.protocol.pod.NodeMemoryBudget;
import dev.shoal.runtime.tls.CertificateRole;
import dev.shoal.spec.NodeFlags;
import io.fabric8.kubernetes.api.model.ContainerBuilder;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.api.model.ResourceRequirements;
import io.fabric8.kubernetes.api.model.VolumeMount;
import io.fabric8.kubernetes.api.model.VolumeMountBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Builds what the webhook adds to a pod with the attach label: one JVM that is both cache node and
 * HTTP router. The names of its ports start with {@code shoal-}, so that a Service which names one
 * of the application's ports still finds that port.
 */
public final class AttachedContainer {
  public static final String LABEL = CacheCluster.GROUP + "/attach";
  public static final String NAME = "shoal-node";

  /** The container declares this port only if it routes HTTP. */
  public static final String HTTP_PORT_NAME = "shoal-http";

  static final String JAR = "shoal-attached-node.jar";

  private static final long DEFAULT_GRACE_SECONDS = 30;

  /** The node is told to stop only after the application has, which this leaves time for. */
  private static final long UNDRAINED_GRACE_SECONDS = 10;

  private static final long MAX_DRAIN_SECONDS = 60;

  private AttachedContainer() {}

  public static PodAddition of(
      ChildNames fleet,
      CacheClusterSpec spec,
      HostPod host,
      ShoalImage image,
      @Nullable Quantity cpu) {
    AttachSpec attach = spec.attachOrDefault();
    List<Listener> listeners =
        new ArrayList<>(Listener.withRedis(Listener.OF_NODE, spec.redis().enabled()));
    VolumeMount store =
        new VolumeMountBuilder()
            .withName(NodeContainer.STORE.getName())
            .withMountPath(NodeContainer.STORE_PATH)
            .build();
    ContainerBuilder container =
        image
            .container(NAME, JAR, NodeMemoryBudget.ofAttached(attach.memoryBytes()).jvmFlags())
            .addToEnv(PodTemplates.POD_NAME)
            .withArgs(
                "--name=$(POD_NAME)",
                "--node=" + fleet.nodesAddress(),
                "--listen=" + PodTemplates.ANY_ADDRESS,
                "--tls-dir=" + PodTemplates.TLS_PATH,
                "--data-dir=" + NodeContainer.STORE_PATH,
                "--drain-timeout=" + drainSeconds(host))
            .addAllToArgs(NodeFlags.ofAttached(attach))
            .addAllToArgs(PodListeners.arguments(listeners))
            .withPorts(
                PodTemplates.port("shoal-cache", Listener.CACHE_GRPC.defaultPort()),
                PodTemplates.port("shoal-admin", Listener.NODE_ADMIN.defaultPort()))
            .withResources(resources(attach, host, cpu == null ? attach.cpu() : cpu))
            .addToVolumeMounts(store);
    if (attach.port() != null) {
      addHttpRouting(container, attach.port());
      listeners.addAll(
          List.of(Listener.SIDECAR_HTTP, Listener.SIDECAR_PEER, Listener.SIDECAR_ADMIN));
    }
    return new PodAddition(
        host.sidecar(container, Listener.NODE_ADMIN.defaultPort()),
        listeners.stream().map(Listener::defaultPort).toList(),
        Stream.concat(
                PodTemplates.volumes(fleet.secretOf(CertificateRole.ATTACHED)).stream(),
                Stream.of(NodeContainer.STORE))
            .toList(),
        List.of(store.edit().withReadOnly(true).build()));
  }

  private static void addHttpRouting(ContainerBuilder container, int applicationPort) {
    container
        .addToArgs("--application=127.0.0.1:" + applicationPort)
        .addAllToArgs(PodListeners.arguments(List.of(Listener.SIDECAR_HTTP, Listener.SIDECAR_PEER)))
        .addToArgs("--sidecar-admin-port=" + Listener.SIDECAR_ADMIN.defaultPort())
        .addToPorts(
            PodTemplates.port(HTTP_PORT_NAME, Listener.SIDECAR_HTTP.defaultPort()),
            PodTemplates.port("shoal-peer", Listener.SIDECAR_PEER.defaultPort()),
            PodTemplates.port("shoal-lb-admin", Listener.SIDECAR_ADMIN.defaultPort()));
  }

  private static ResourceRequirements resources(
      AttachSpec attach, HostPod host, @Nullable Quantity cpu) {
    Quantity memory =
        new Quantity(
            Long.toString(attach.memoryBytes() + NodeMemoryBudget.ATTACHED_OVERHEAD_BYTES));
    return host.isGuaranteed()
        ? ContainerResources.guaranteed(
            requireNonNullElse(cpu, SidecarContainer.GUARANTEED_CPU), memory)
        : ContainerResources.shared(requireNonNullElse(cpu, NodeContainer.DEFAULT_CPU), memory);
  }

  private static long drainSeconds(HostPod host) {
    long grace =
        requireNonNullElse(host.spec().getTerminationGracePeriodSeconds(), DEFAULT_GRACE_SECONDS);
    return Math.clamp(grace - UNDRAINED_GRACE_SECONDS, 1, MAX_DRAIN_SECONDS);
  }
}
