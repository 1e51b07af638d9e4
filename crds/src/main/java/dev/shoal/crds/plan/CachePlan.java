package dev.shoal.crds.plan;

import static io.fabric8.crd.generator.annotation.AdditionalPrinterColumn.Type.DATE;
import static io.fabric8.crd.generator.annotation.AdditionalPrinterColumn.Type.INTEGER;

import com.fasterxml.jackson.annotation.JsonClassDescription;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.shoal.crds.cluster.CacheCluster;
import io.fabric8.crd.generator.annotation.AdditionalPrinterColumn;
import io.fabric8.generator.annotation.Required;
import io.fabric8.kubernetes.api.model.Namespaced;
import io.fabric8.kubernetes.client.CustomResource;
import io.fabric8.kubernetes.model.annotation.Categories;
import io.fabric8.kubernetes.model.annotation.Group;
import io.fabric8.kubernetes.model.annotation.Version;

/**
 * The custom resource that records one plan. The plan's tables are not in it: they are too large
 * for etcd, and travel by gRPC.
 */
@Group(CacheCluster.GROUP)
@Version(CacheCluster.VERSION)
@Categories("shoal")
@JsonClassDescription(
    "One plan for a CacheCluster: why it was made, what it should gain, and what it gained. The operator creates and removes these.")
@AdditionalPrinterColumn(name = "Cluster", jsonPath = ".spec.cluster")
@AdditionalPrinterColumn(name = "Phase", jsonPath = ".status.phase")
@AdditionalPrinterColumn(name = "Reason", jsonPath = ".status.reason")
@AdditionalPrinterColumn(
    name = "Before%",
    jsonPath = ".status.before.reads.localPercent",
    type = INTEGER)
@AdditionalPrinterColumn(
    name = "Predicted%",
    jsonPath = ".status.predicted.reads.localPercent",
    type = INTEGER)
@AdditionalPrinterColumn(
    name = "Measured%",
    jsonPath = ".status.measured.reads.localPercent",
    type = INTEGER)
@AdditionalPrinterColumn(name = "Bytes", jsonPath = ".status.bytesToMove", type = INTEGER)
@AdditionalPrinterColumn(name = "Age", jsonPath = ".metadata.creationTimestamp", type = DATE)
public final class CachePlan extends CustomResource<CachePlanSpec, CachePlanStatus>
    implements Namespaced {
  @Override
  @Required
  @JsonPropertyDescription("Which plan this is, and whether it is approved.")
  public CachePlanSpec getSpec() {
    return super.getSpec();
  }

  @Override
  @JsonPropertyDescription("What the analyzer proposed, and what became of it.")
  public CachePlanStatus getStatus() {
    return super.getStatus();
  }
}
