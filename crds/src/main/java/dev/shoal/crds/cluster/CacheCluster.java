package dev.shoal.crds.cluster;

import static io.fabric8.crd.generator.annotation.AdditionalPrinterColumn.Type.DATE;
import static io.fabric8.crd.generator.annotation.AdditionalPrinterColumn.Type.INTEGER;

import com.fasterxml.jackson.annotation.JsonClassDescription;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.crd.generator.annotation.AdditionalPrinterColumn;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.Namespaced;
import io.fabric8.kubernetes.client.CustomResource;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.fabric8.kubernetes.model.annotation.Categories;
import io.fabric8.kubernetes.model.annotation.Group;
import io.fabric8.kubernetes.model.annotation.ShortNames;
import io.fabric8.kubernetes.model.annotation.Version;

/**
 * The custom resource that describes a cache fleet. Every default is in the CRD's schema, so a spec
 * that was read from the API server is always complete.
 */
@Group(CacheCluster.GROUP)
@Version(CacheCluster.VERSION)
@ShortNames("cc")
@Categories("shoal")
@JsonClassDescription(
    "A cache fleet that learns which requests read which objects, and keeps them together.")
@ValidationRule(
    value = "size(self.metadata.name) <= 52",
    message =
        "metadata.name can have at most 52 characters, because pods and Services are named after it: shorten it")
@ValidationRule(
    value = "self.metadata.name.matches('^[a-z]([-a-z0-9]*[a-z0-9])?$')",
    message =
        "metadata.name also names a Service: start it with a letter, and use only a-z, 0-9 and '-'")
@AdditionalPrinterColumn(
    name = "Ready",
    jsonPath = ".status.conditions[?(@.type==\"Ready\")].status")
@AdditionalPrinterColumn(
    name = "Status",
    jsonPath = ".status.conditions[?(@.type==\"Ready\")].reason")
@AdditionalPrinterColumn(name = "Replicas", jsonPath = ".status.replicas", type = INTEGER)
@AdditionalPrinterColumn(name = "Serving", jsonPath = ".status.readyReplicas", type = INTEGER)
@AdditionalPrinterColumn(name = "Local%", jsonPath = ".status.reads.localPercent", type = INTEGER)
@AdditionalPrinterColumn(name = "Miss%", jsonPath = ".status.reads.missPercent", type = INTEGER)
@AdditionalPrinterColumn(name = "Plan", jsonPath = ".status.plan")
@AdditionalPrinterColumn(name = "Endpoint", jsonPath = ".status.endpoint", priority = 1)
@AdditionalPrinterColumn(
    name = "Attached",
    jsonPath = ".status.attached.serving",
    type = INTEGER,
    priority = 1)
@AdditionalPrinterColumn(name = "Age", jsonPath = ".metadata.creationTimestamp", type = DATE)
public final class CacheCluster extends CustomResource<CacheClusterSpec, CacheClusterStatus>
    implements Namespaced {
  public static final String GROUP = "cache.shoal.dev";
  public static final String VERSION = "v1alpha1";

  private static final KubernetesSerialization JSON = new KubernetesSerialization();

  @Override
  @Default("{}")
  @JsonPropertyDescription(
      "The fleet that is wanted. Every field has a default, so it may be left out.")
  public CacheClusterSpec getSpec() {
    return super.getSpec();
  }

  /**
   * The status has a default in the schema, because Helm and Flux take a resource with no status
   * for healthy.
   */
  @Override
  @Default("{\"observedGeneration\": -1}")
  @JsonPropertyDescription("What the operator last saw.")
  public CacheClusterStatus getStatus() {
    return super.getStatus();
  }

  /** False if the spec holds a value that this release cannot represent. */
  public boolean hasReadableSpec() {
    return spec != null;
  }

  /** Never throws, because one resource that fails to parse would end the watch on all of them. */
  @JsonSetter("spec")
  void readSpec(JsonNode json) {
    try {
      setSpec(JSON.convertValue(json, CacheClusterSpec.class));
    } catch (IllegalArgumentException e) {
      System.getLogger(CacheCluster.class.getName())
          .log(System.Logger.Level.WARNING, "Cannot read a CacheCluster spec: {0}", e.getMessage());
    }
  }
}
