package dev.shoal.operator.injection;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.shoal.crds.cluster.CacheClusterSpec;
import dev.shoal.crds.cluster.ConsistencySpec;
import dev.shoal.operator.children.AttachedContainer;
import dev.shoal.operator.children.ChildNames;
import dev.shoal.operator.children.HostPod;
import dev.shoal.operator.children.InjectedSidecar;
import dev.shoal.operator.children.PodAddition;
import dev.shoal.operator.children.ShoalImage;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.net.HttpURLConnection;
import java.util.Base64;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Answers the AdmissionReview of a pod with a patch that adds what its label asks for: a sidecar,
 * or an attached node.
 */
record SidecarInjector(ShoalImage image, Function<ChildNames, FleetLookup> lookUpFleet) {
  private static final KubernetesSerialization JSON = new KubernetesSerialization();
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
        JsonNodeFactory.instance
            .objectNode()
            .put("apiVersion", "admission.k8s.io/v1")
            .put("kind", "AdmissionReview");
    ObjectNode response =
        answer.putObject("response").put("uid", request.path("uid").asText()).put("allowed", true);
    JsonNode labels = request.at("/object/metadata/labels");
    boolean attach = labels.has(AttachedContainer.LABEL);
    String label = attach ? AttachedContainer.LABEL : InjectedSidecar.LABEL;
    try {
      if (attach && labels.has(InjectedSidecar.LABEL)) {
        throw new PodRefusedException(
            "an attached pod already has all that a sidecar gives: remove the label "
                + InjectedSidecar.LABEL);
      }
      if (labels.path(label).isTextual()
          && !hasContainer(pod, attach ? AttachedContainer.NAME : InjectedSidecar.CONTAINER)) {
        ChildNames fleet =
            fleetNamed(labels.get(label).asText(), request.path("namespace").asText());
        PodAddition addition = attach ? attachedNode(fleet, pod) : sidecar(fleet, pod, response);
        String patch = PodPatch.of(pod, addition, image.pullSecrets());
        response
            .put("patchType", "JSONPatch")
            .put("patch", Base64.getEncoder().encodeToString(patch.getBytes(UTF_8)));
      }
    } catch (PodRefusedException e) {
      response
          .put("allowed", false)
          .putObject("status")
          .put("code", HttpURLConnection.HTTP_BAD_REQUEST)
          .put("message", e.getMessage() + ", or remove the label " + label);
    }
    return answer.toString();
  }

  private PodAddition sidecar(ChildNames fleet, Pod pod, ObjectNode response)
      throws PodRefusedException {
    boolean redis = false;
    switch (lookUpFleet.apply(fleet)) {
      case FleetLookup.Found found -> redis = found.spec().redis().enabled();
      case FleetLookup.Absent _ ->
          warn(response, fleet, "is not in this namespace, so the pod waits until it is");
      case FleetLookup.Unreadable _ ->
          warn(response, fleet, "could not be read, so the sidecar has no Redis port");
    }
    return InjectedSidecar.of(fleet, new HostPod(pod.getSpec()), image, redis, cpuOf(pod));
  }

  /**
   * A pod is refused while the spec is unknown, and its workload then tries again. With default
   * settings it might lack the HTTP port that its Service sends to, for as long as it lived.
   */
  private PodAddition attachedNode(ChildNames fleet, Pod pod) throws PodRefusedException {
    CacheClusterSpec spec =
        switch (lookUpFleet.apply(fleet)) {
          case FleetLookup.Found found -> found.spec();
          case FleetLookup.Absent _ ->
              throw refusal(fleet, "is not in this namespace: create it first");
          case FleetLookup.Unreadable _ ->
              throw refusal(fleet, "could not be read: see its status and try again");
        };
    if (spec.consistency().mode() == ConsistencySpec.Mode.SNAPSHOT) {
      throw refusal(
          fleet,
          "is in Snapshot mode, in which attached pods do not work: use the label %s instead"
              .formatted(InjectedSidecar.LABEL));
    }
    return AttachedContainer.of(fleet, spec, new HostPod(pod.getSpec()), image, cpuOf(pod));
  }

  private static ChildNames fleetNamed(String name, String namespace) throws PodRefusedException {
    if (!name.matches("[a-z]([-a-z0-9]{0,50}[a-z0-9])?")) {
      throw new PodRefusedException(
          "'%s' cannot be a CacheCluster: name one in the pod's namespace".formatted(name));
    }
    return new ChildNames(name, namespace);
  }

  private static @Nullable Quantity cpuOf(Pod pod) throws PodRefusedException {
    String given = pod.getMetadata().getAnnotations().get(InjectedSidecar.CPU_ANNOTATION);
    if (given != null && !CPU_AMOUNT.matcher(given).matches()) {
      throw new PodRefusedException(
          "%s is '%s': write an amount of CPU, such as 250m or 1"
              .formatted(InjectedSidecar.CPU_ANNOTATION, given));
    }
    return given == null ? null : new Quantity(given);
  }

  private static boolean hasContainer(Pod pod, String name) {
    return new HostPod(pod.getSpec()).containers().anyMatch(it -> name.equals(it.getName()));
  }

  private static PodRefusedException refusal(ChildNames fleet, String problem) {
    return new PodRefusedException("CacheCluster " + fleet.cluster() + " " + problem);
  }

  private static void warn(ObjectNode response, ChildNames fleet, String problem) {
    response.putArray("warnings").add("CacheCluster " + fleet.cluster() + " " + problem);
  }

  private static JsonNode parse(String text) {
    try {
      return new ObjectMapper().readTree(text);
    } catch (JsonProcessingException e) {
      throw new IllegalArgumentException("this is not JSON", e);
    }
  }
}
