package dev.shoal.crds.cluster;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The certificates of a fleet. */
@JsonIgnoreProperties(ignoreUnknown = true)
@JsonInclude(JsonInclude.Include.NON_EMPTY)
public record TlsSpec(
    @JsonPropertyDescription(
            "A Secret in this namespace with an authority's tls.crt and tls.key, under which the operator issues the certificates. Without it the operator makes an authority, and renews it.")
        @Size(max = 253)
        @ValidationRule(
            value = "self.matches('^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$')",
            message = "must be the name of a Secret in this namespace")
        @Nullable String authoritySecret,
    @JsonPropertyDescription(
            "Change this number to have the operator replace the authority that it made.")
        @Default("1")
        @Min(1)
        @Max(Integer.MAX_VALUE)
        int authorityRevision,
    @JsonPropertyDescription(
            "How long a certificate lasts. The operator's authority lasts ten times as long. Each is renewed after two thirds of its time.")
        @Default("90")
        @Min(1)
        @Max(825)
        int certificateDays,
    @JsonPropertyDescription(
            "How long a new authority is trusted before it signs, and the old one after. Every copy of the client Secret must be brought up to date within this time.")
        @Default("3600")
        @Min(1)
        @Max(2592000)
        int overlapSeconds,
    @JsonPropertyDescription(
            "More names for the nodes' certificate, such as that of a LoadBalancer.")
        @Size(max = 32)
        @Nullable List<String> dnsNames) {}
