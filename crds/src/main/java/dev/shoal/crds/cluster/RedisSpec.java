package dev.shoal.crds.cluster;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;

/** The Redis protocol. */
@JsonIgnoreProperties(ignoreUnknown = true)
public record RedisSpec(
    @JsonPropertyDescription(
            "Serves Redis clients on localhost:6379, in fleet pods and in pods that get an injected sidecar from then on. A change restarts the fleet's pods.")
        @Default("false")
        boolean enabled) {}
