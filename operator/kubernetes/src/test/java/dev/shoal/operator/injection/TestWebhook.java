package dev.shoal.operator.injection;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shoal.operator.ClusterFixtures;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.fabric8.zjsonpatch.JsonPatch;
import java.util.Base64;
import java.util.Map;

/** Calls the webhook as the API server does, in a namespace that has these fleets. */
record TestWebhook(Map<String, FleetLookup> fleets) {
  private static final KubernetesSerialization JSON = new KubernetesSerialization();

  static FleetLookup found(String spec) {
    return new FleetLookup.Found(ClusterFixtures.cluster(spec).getSpec());
  }

  SidecarInjector injector() {
    return new SidecarInjector(
        ClusterFixtures.IMAGE,
        fleet -> fleets.getOrDefault(fleet.cluster(), new FleetLookup.Absent()));
  }

  JsonNode review(JsonNode pod) {
    String request =
        "{\"request\": {\"uid\": \"7\", \"namespace\": \"web\", \"object\": %s}}".formatted(pod);
    return JSON.unmarshal(injector().answer(request), JsonNode.class).get("response");
  }

  JsonNode injected(JsonNode pod) {
    String patch = new String(Base64.getDecoder().decode(review(pod).get("patch").asText()), UTF_8);
    return JsonPatch.apply(JSON.unmarshal(patch, JsonNode.class), pod);
  }
}
