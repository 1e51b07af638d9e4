package dev.shoal.operator.injection;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.shoal.operator.children.ChildNames;
import dev.shoal.operator.children.EvictableVolumes;
import dev.shoal.operator.children.InjectedSidecar;
import dev.shoal.operator.children.ShoalImage;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerPort;
import io.fabric8.kubernetes.api.model.LocalObjectReference;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.net.HttpURLConnection;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Answers the AdmissionReview of a pod with a JSON Patch that injects the sidecar. The patch only
 * adds, so pod fields that this release does not know are kept.
 */
record SidecarInjector(ShoalImage image, Function<ChildNames, FleetLookup> lookUpFleet) {
  /** What is known of the CacheCluster that a pod names. */
  enum FleetLookup {
    ABSENT,
    UNREADABLE,
    WITHOUT_REDIS,
    WITH_REDIS
  }

  private static final KubernetesSerialization JSON = new KubernetesSerialization();
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
  private static final Pattern CPU_AMOUNT =
      Pattern.compile("(?=.*[1-9])([0-9]{1,6}m|[0-9]{1,3}(\\.[0-9]{1,3})?)");

  /**
   * Returns the answering AdmissionReview. Throws an {@link IllegalArgumentException} if the text
   * is not an AdmissionReview of a pod.
   */
  String answer(String review) {
    JsonNode request = parse(review).path("request");
    if (!request.path("object").path("spec").isObject()) {
      throw new IllegalArgumentException("this is not an AdmissionReview of a pod");
    }
    Pod pod = JSON.convertValue(request.get("object"), Pod.class);
    ObjectNode answer =
        NODES.objectNode().put("apiVersion", "admission.k8s.io/v1").put("kind", "AdmissionReview");
    ObjectNode response =
        answer.putObject("response").put("uid", request.path("uid").asText()).put("allowed", true);
    JsonNode fleet = request.at("/object/metadata/labels").path(InjectedSidecar.LABEL);
    if (fleet.isTextual()
        && containers(pod.getSpec())
            .noneMatch(it -> InjectedSidecar.CONTAINER.equals(it.getName()))) {
      inject(
          new ChildNames(fleet.asText(), request.path("namespace").asText()),
          pod.getSpec(),
          pod.getMetadata().getAnnotations(),
          response);
    }
    return answer.toString();
  }

  private void inject(
      ChildNames fleet, PodSpec pod, Map<String, String> annotations, ObjectNode response) {
    FleetLookup found = isValidName(fleet) ? lookUpFleet.apply(fleet) : FleetLookup.ABSENT;
    boolean redis = found == FleetLookup.WITH_REDIS;
    Optional<String> cpu = Optional.ofNullable(annotations.get(InjectedSidecar.CPU_ANNOTATION));
    Optional<String> obstacle =
        obstacle(fleet, pod, redis)
            .or(() ->
                cpu.filter(CPU_AMOUNT.asMatchPredicate().negate())
                    .map(given ->
                        "%s is '%s': write an amount of CPU, such as 250m or 1"
                            .formatted(InjectedSidecar.CPU_ANNOTATION, given)));
    if (obstacle.isPresent()) {
      response
          .put("allowed", false)
          .putObject("status")
          .put("code", HttpURLConnection.HTTP_BAD_REQUEST)
          .put("message", obstacle.get() + ", or remove the label " + InjectedSidecar.LABEL);
      return;
    }
    InjectedSidecar sidecar =
        InjectedSidecar.of(fleet, pod, image, redis, cpu.map(Quantity::new).orElse(null));
    ArrayNode patch = NODES.arrayNode();
    if (annotations.isEmpty()) {
      patch.addObject().put("op", "add").put("path", "/metadata/annotations").putObject("value");
    }
    patch
        .addObject()
        .put("op", "add")
        .put("path", "/metadata/annotations/" + EvictableVolumes.ANNOTATION.replace("/", "~1"))
        .put("value", EvictableVolumes.valueFor(annotations));
    // The sidecar is the first init container, so that the pod's own init containers can use the
    // cache.
    add(patch, "initContainers", pod.getInitContainers(), List.of(sidecar.container()));
    add(patch, "volumes", pod.getVolumes(), sidecar.volumes());
    add(
        patch,
        "imagePullSecrets",
        pod.getImagePullSecrets(),
        image.pullSecrets().stream()
            .map(LocalObjectReference::new)
            .filter(secret -> !pod.getImagePullSecrets().contains(secret))
            .toList());
    response
        .put("patchType", "JSONPatch")
        .put("patch", Base64.getEncoder().encodeToString(patch.toString().getBytes(UTF_8)));
    if (found == FleetLookup.UNREADABLE) {
      response
          .putArray("warnings")
          .add(
              "CacheCluster %s could not be read, so the sidecar has no Redis port"
                  .formatted(fleet.cluster()));
    } else if (found == FleetLookup.ABSENT) {
      response
          .putArray("warnings")
          .add(
              "CacheCluster %s is not in this namespace, so the pod waits until it is"
                  .formatted(fleet.cluster()));
    }
  }

  private static boolean isValidName(ChildNames fleet) {
    return fleet.cluster().matches("[a-z]([-a-z0-9]{0,50}[a-z0-9])?");
  }

  private static Optional<String> obstacle(ChildNames fleet, PodSpec pod, boolean redis) {
    if (!isValidName(fleet)) {
      return Optional.of(
          "'%s' cannot be a CacheCluster: name one in the pod's namespace"
              .formatted(fleet.cluster()));
    }
    if (Objects.equals(pod.getHostNetwork(), true)) {
      return Optional.of(
          "with hostNetwork the sidecar would open the cache to the whole machine: turn it off");
    }
    return containers(pod)
        .flatMap(container -> container.getPorts().stream())
        .map(ContainerPort::getContainerPort)
        .filter(port -> port != null && InjectedSidecar.ports(redis).contains(port))
        .findFirst()
        .map(port -> "Shoal's sidecar needs port %d in the pod: serve on another".formatted(port));
  }

  private static void add(ArrayNode patch, String field, List<?> present, List<?> more) {
    if (present.isEmpty() && !more.isEmpty()) {
      patch.addObject().put("op", "add").put("path", "/spec/" + field).putArray("value");
    }
    for (Object item : more.reversed()) {
      patch
          .addObject()
          .put("op", "add")
          .put("path", "/spec/" + field + "/0")
          .set("value", JSON.convertValue(item, JsonNode.class));
    }
  }

  private static Stream<Container> containers(PodSpec pod) {
    return Stream.concat(pod.getInitContainers().stream(), pod.getContainers().stream());
  }

  private static JsonNode parse(String text) {
    try {
      return new ObjectMapper().readTree(text);
    } catch (JsonProcessingException e) {
      throw new IllegalArgumentException("this is not JSON", e);
    }
  }
}
