package dev.shoal.crds.cluster;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;

/** What a read may return after a write. */
@JsonIgnoreProperties(ignoreUnknown = true)
public record ConsistencySpec(
    @JsonPropertyDescription(
            "Strong: once a write returns, no node serves the old value. Eventual: a write does not wait for the other copies, which are stale for a bounded time. Snapshot: transactions over many keys; a change to or from it restarts every pod, and empties the cache.")
        @Default("Strong")
        Mode mode,
    @JsonPropertyDescription(
            "In Snapshot mode, when a node hears that a version which it has cached is replaced. Eager: after each commit. Batch: every 50 ms. Lazy: when it next asks that home. None: it caches nothing.")
        @Default("Eager")
        Invalidation invalidation) {

  /** The consistency guarantee of the fleet. */
  public enum Mode {
    @JsonProperty("Strong")
    STRONG,
    @JsonProperty("Eventual")
    EVENTUAL,
    @JsonProperty("Snapshot")
    SNAPSHOT
  }

  /** How, in Snapshot mode, homes tell other nodes of their commits. */
  public enum Invalidation {
    @JsonProperty("Eager")
    EAGER,
    @JsonProperty("Batch")
    BATCH,
    @JsonProperty("Lazy")
    LAZY,
    @JsonProperty("None")
    NONE
  }
}
