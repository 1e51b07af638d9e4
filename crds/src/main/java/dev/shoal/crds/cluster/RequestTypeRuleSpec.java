package dev.shoal.crds.cluster;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import org.jspecify.annotations.Nullable;

/** Where the requests under one path prefix take their request type from. */
@JsonIgnoreProperties(ignoreUnknown = true)
@JsonInclude(JsonInclude.Include.NON_NULL)
@ValidationRule(
    value =
        "[has(self.cookie), has(self.header), has(self.queryParameter), has(self.pathSegments)].exists_one(given, given)",
    message =
        "set exactly one of cookie, header, queryParameter and pathSegments. To try several in turn, write a rule for each with the same pathPrefix")
public record RequestTypeRuleSpec(
    @JsonPropertyDescription(
            "The paths that the rule is for, by whole segments: /me matches /me and /me/orders, but not /menu.")
        @Default("/")
        @Size(max = 256)
        @ValidationRule(
            value = "self.matches('^/[^?#*{}[:space:][:cntrl:]]*$')",
            message =
                "must be the start of a path, such as /users, without spaces, wildcards or a query")
        String pathPrefix,
    @JsonPropertyDescription("The type is a hash of this cookie's value. The name's case matters.")
        @Size(max = 128)
        @ValidationRule(
            value = "self.matches('^[!-~]+$') && !self.matches('[=;,]')",
            message = "must be the name of one cookie, such as session")
        @Nullable String cookie,
    @JsonPropertyDescription(
            "The type is a hash of this header's value. The name's case does not matter.")
        @Size(max = 128)
        @ValidationRule(
            value = "self.matches('^[-_.A-Za-z0-9]+$')",
            message = "must be the name of a header, such as x-tenant")
        @Nullable String header,
    @JsonPropertyDescription(
            "The type is a hash of this query parameter's value. On every path, request types and the access log show only that hash.")
        @Size(max = 128)
        @ValidationRule(
            value = "self.matches('^[^?#&=*[:space:][:cntrl:]]+$')",
            message = "must be the name of one query parameter, such as user, without wildcards")
        @Nullable String queryParameter,
    @JsonPropertyDescription(
            "The type is this many segments from the start of the path: with 2, /users/42/posts has the type /users/42.")
        @Min(1)
        @Max(32)
        @Nullable Integer pathSegments) {}
