package dev.shoal.crds.cluster;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How sidecars treat HTTP requests. */
@JsonIgnoreProperties(ignoreUnknown = true)
@JsonInclude(JsonInclude.Include.NON_EMPTY)
public record RoutingSpec(
    @JsonPropertyDescription(
            "Query parameters that say nothing of what a request reads, such as a session id, and so are left out of request types. A name may end in *. The usual tracking parameters always are.")
        @Size(max = 64)
        @Nullable List<String> ignoredParameters,
    @JsonPropertyDescription(
            "A header whose value is the request type, where a request has it, such as a tenant or a GraphQL operation. The value of a credential, such as Authorization, is hashed.")
        @Size(max = 128)
        @ValidationRule(
            value = "self.matches('^[-_.A-Za-z0-9]+$')",
            message = "must be the name of a header, such as x-tenant")
        @Nullable String requestTypeHeader,
    @JsonPropertyDescription(
            "Up to 64 rules that take the request type from a cookie, a header, a query parameter or the start of the path. Those with the longest matching pathPrefix are tried in order. A request that has none of their values gets its type from requestTypeHeader or its URL.")
        @Size(max = 64)
        @Nullable List<RequestTypeRuleSpec> requestTypes,
    @JsonPropertyDescription(
            "A path that sidecars ask each application for, over HTTP/1.1. One that twice gives no status from 200 to 399 within 2 s is passed over until it does. Without it they go by readiness and by failed requests alone.")
        @Size(max = 1024)
        @ValidationRule(
            value = "self.matches('^/[!-~]*$')",
            message = "must be a path without spaces, such as /healthz")
        @Nullable String healthCheckPath,
    @JsonPropertyDescription(
            "Keeps a request in the zone at which it arrived, if a pod there can serve it. That saves traffic between zones, and costs local hits, as each zone then has to hold all that is read.")
        @Default("false")
        boolean preferOwnZone) {}
