package dev.shoal.crds.cluster;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;

/** What a read may return after a write. */
@JsonIgnoreProperties(ignoreUnknown = true)
public record ConsistencySpec(
    @JsonPropertyDescription(
            "Strong: once a write returns, no node serves the old value. Eventual: a write does not wait for the other copies, which are stale for a bounded time.")
        @Default("Strong")
        Mode mode) {

  /** Whether a write waits for every copy. */
  public enum Mode {
    @JsonProperty("Strong")
    STRONG,
    @JsonProperty("Eventual")
    EVENTUAL
  }
}
