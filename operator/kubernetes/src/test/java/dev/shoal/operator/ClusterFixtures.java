package dev.shoal.operator;

import dev.shoal.control.FleetStatus;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.manifest.InvalidManifestException;
import dev.shoal.crds.manifest.ManifestReader;
import dev.shoal.fleet.v1.AnalyzerStatus;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.PlanRecord;
import dev.shoal.fleet.v1.View;
import dev.shoal.operator.children.AotCaches;
import dev.shoal.operator.children.AttachedContainer;
import dev.shoal.operator.children.ChildNames;
import dev.shoal.operator.children.ChildResources;
import dev.shoal.operator.children.HostPod;
import dev.shoal.operator.children.OperatorLocation;
import dev.shoal.operator.children.PodAddition;
import dev.shoal.operator.children.ShoalImage;
import dev.shoal.operator.children.Zones;
import dev.shoal.operator.rollout.FleetPod;
import dev.shoal.operator.rollout.LatestTemplate;
import dev.shoal.operator.rollout.MachineDeparture;
import dev.shoal.operator.rollout.ObservedFleet;
import dev.shoal.operator.rollout.PodRollout;
import dev.shoal.operator.rollout.RolloutRules;
import io.fabric8.kubernetes.api.model.ContainerStateBuilder;
import io.fabric8.kubernetes.api.model.ContainerStatus;
import io.fabric8.kubernetes.api.model.ContainerStatusBuilder;
import io.fabric8.kubernetes.api.model.OwnerReference;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodBuilder;
import io.fabric8.kubernetes.api.model.PodTemplateSpecBuilder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Resources, pods and control's statuses, in few words. */
public final class ClusterFixtures {
  public static final ShoalImage IMAGE =
      new ShoalImage("shoal:1", "IfNotPresent", List.of("chart-secret"), true, AotCaches.NONE);
  public static final OperatorLocation OPERATOR = new OperatorLocation("shoal-system", false);
  public static final Instant NOW = Instant.parse("2026-01-01T12:00:00Z");
  public static final Zones NO_ZONES = new Zones(Map.of());
  public static final String OLD = "old";
  public static final String LATEST = "latest";

  private ClusterFixtures() {}

  public static CacheCluster cluster(String spec) {
    try {
      return ManifestReader.parse(
          """
          apiVersion: cache.shoal.dev/v1alpha1
          kind: CacheCluster
          metadata: {name: shop, namespace: web, uid: uid-1, generation: 1, labels: {tracked-by: gitops}}
          spec: %s
          """
              .formatted(spec));
    } catch (InvalidManifestException e) {
      throw new AssertionError(e);
    }
  }

  public static <T> T child(Class<T> kind, String spec) {
    CacheCluster cluster = cluster(spec);
    return ChildResources.of(cluster, IMAGE, OPERATOR, cluster.getSpec().replicas()).stream()
        .filter(kind::isInstance)
        .map(kind::cast)
        .findFirst()
        .orElseThrow();
  }

  /** Ready pods from shop-0 on, one for each revision. */
  public static List<FleetPod> pods(String... revisions) {
    return IntStream.range(0, revisions.length)
        .mapToObj(ordinal -> pod(ordinal, revisions[ordinal]))
        .collect(Collectors.toCollection(ArrayList::new));
  }

  public static FleetPod pod(int ordinal, String revision) {
    return new FleetPod(
        new PodBuilder()
            .withNewMetadata()
            .withName("shop-" + ordinal)
            .withNamespace("web")
            .addToLabels("controller-revision-hash", revision)
            .endMetadata()
            .withNewSpec()
            .withNodeName("machine-" + ordinal)
            .endSpec()
            .withNewStatus()
            .withPodIP("192.0.2." + ordinal)
            .addNewCondition()
            .withType("Ready")
            .withStatus("True")
            .endCondition()
            .withInitContainerStatuses(running(ChildNames.NODE_CONTAINER))
            .withContainerStatuses(
                running(ChildNames.APPLICATION_CONTAINER), running(ChildNames.SIDECAR_CONTAINER))
            .endStatus()
            .build());
  }

  /** A ready pod of a Deployment, to which the webhook has added a node that routes HTTP. */
  public static Pod attachedPod(String name) {
    Pod pod = pod(1, LATEST).pod();
    pod.getMetadata().setName(name);
    pod.getMetadata().setLabels(new HashMap<>(Map.of(AttachedContainer.LABEL, "shop")));
    pod.getMetadata()
        .getOwnerReferences()
        .add(new OwnerReference("apps/v1", true, true, "ReplicaSet", "site-5d4f", "uid-2"));
    CacheCluster cluster = cluster("{attach: {port: 8080}}");
    PodAddition addition =
        AttachedContainer.of(
            ChildNames.of(cluster), cluster.getSpec(), new HostPod(pod.getSpec()), IMAGE, null);
    pod.getSpec().getInitContainers().add(addition.sidecar());
    return pod;
  }

  /** Leaves the pod's application waiting for this reason. */
  public static void breakApplication(FleetPod pod, String reason) {
    pod.pod().getStatus().getConditions().getFirst().setStatus("False");
    ContainerStatus application = pod.pod().getStatus().getContainerStatuses().getFirst();
    application.setReady(false);
    application.setState(new ContainerStateBuilder().withNewWaiting("", reason).build());
  }

  /** Has the application of a pod that was ready for an hour fail its readiness probe. */
  public static void failProbe(FleetPod pod) {
    neverReady(pod);
    pod.pod().getStatus().setStartTime(NOW.minusSeconds(3600).toString());
  }

  /** Leaves the pod's application running, and unready since the pod started. */
  public static void neverReady(FleetPod pod) {
    pod.pod().getStatus().setStartTime(NOW.toString());
    pod.pod().getStatus().getConditions().getFirst().setStatus("False");
    pod.pod().getStatus().getConditions().getFirst().setLastTransitionTime(NOW.toString());
    pod.pod().getStatus().getContainerStatuses().getFirst().setReady(false);
  }

  /** Records that the pod's application last crashed at this time. */
  public static void crash(FleetPod pod, Instant time) {
    pod.pod()
        .getStatus()
        .getContainerStatuses()
        .getFirst()
        .setLastState(
            new ContainerStateBuilder()
                .withNewTerminated()
                .withExitCode(1)
                .withFinishedAt(time.toString())
                .endTerminated()
                .build());
  }

  /** A settled fleet with a member for each letter: Active, draininG or Drained. */
  public static FleetStatus control(String states) {
    View.Builder view = View.newBuilder();
    Map<String, NodeStatus> nodes = new HashMap<>();
    for (int ordinal = 0; ordinal < states.length(); ordinal++) {
      String name = "shop-" + ordinal;
      view.addMembers(
          Member.newBuilder().setName(name).setStateValue("AGD".indexOf(states.charAt(ordinal))));
      nodes.put(name, NodeStatus.newBuilder().setName(name).setServing(true).build());
    }
    return new FleetStatus(
        view.build(),
        nodes,
        true,
        List.of(),
        Optional.of(AnalyzerStatus.getDefaultInstance()),
        Optional.empty(),
        Optional.empty(),
        Map.of());
  }

  public static FleetStatus withPlans(FleetStatus status, PlanRecord... plans) {
    return new FleetStatus(
        status.view(),
        status.nodes(),
        status.settled(),
        List.of(plans),
        status.analyzer(),
        status.problem(),
        status.demand(),
        status.attached());
  }

  public static PodRollout rollout(int wanted, List<FleetPod> pods, FleetStatus control) {
    return rollout(wanted, pods, control, rules(1, Map.of(), NOW));
  }

  public static PodRollout rollout(
      int wanted, List<FleetPod> pods, FleetStatus control, RolloutRules rules) {
    return new PodRollout(
        new ObservedFleet(wanted, pods, Optional.of(control)),
        Optional.of(
            new LatestTemplate(
                LATEST, new PodTemplateSpecBuilder().withNewMetadata().endMetadata().build())),
        rules);
  }

  public static RolloutRules rules(
      int maxUnavailable, Map<String, MachineDeparture> departures, Instant now) {
    return new RolloutRules(false, maxUnavailable, false, departures, now);
  }

  private static ContainerStatus running(String name) {
    return new ContainerStatusBuilder()
        .withName(name)
        .withImage("shop:1")
        .withContainerID("containerd://" + name)
        .withReady(true)
        .withNewState()
        .withNewRunning("")
        .endState()
        .build();
  }
}
