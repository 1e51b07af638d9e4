package dev.shoal.operator.apiserver;

import static dev.shoal.operator.ClusterFixtures.child;
import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class AppliedFingerprintTest {
  private static StatefulSet wanted(String spec) {
    return AppliedFingerprint.stamped(child(StatefulSet.class, spec));
  }

  @Test
  @Tag("K8")
  void respellingASpecCallsForNoWrite() {
    StatefulSet before =
        wanted(
            "{node: {memory: 1Gi}, application: {image: shop, env: [{name: A}], resources: {limits: {cpu: 1}}}}");
    StatefulSet after =
        wanted(
            "{node: {memory: 1073741824}, application: {image: shop, env: [{name: A, value: ''}], resources: {limits: {cpu: 1000m}}}}");

    assertThat(AppliedFingerprint.matches(after, before)).isTrue();
  }

  @Test
  @Tag("K8")
  void whatTheServerAddsOrRespellsCallsForNoWrite() {
    StatefulSet actual = wanted("{node: {memory: 1G}}");
    actual.getSpec().setRevisionHistoryLimit(10);
    actual
        .getSpec()
        .getTemplate()
        .getSpec()
        .getContainers()
        .getFirst()
        .getResources()
        .getLimits()
        .put("memory", new Quantity("1G"));

    assertThat(AppliedFingerprint.matches(wanted("{node: {memory: 1G}}"), actual)).isTrue();
  }

  @Test
  void aDroppedFieldCallsForAWrite() {
    assertThat(AppliedFingerprint.matches(wanted("{}"), wanted("{node: {capacityItems: 5}}")))
        .isFalse();
  }

  @Test
  void anEditBySomeoneElseCallsForAWrite() {
    StatefulSet actual = wanted("{}");
    actual.getSpec().setReplicas(7);

    assertThat(AppliedFingerprint.matches(wanted("{}"), actual)).isFalse();
  }
}
