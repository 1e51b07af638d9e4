package dev.shoal.architecture;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import java.util.List;
import org.junit.jupiter.api.Test;

/** The boundaries that keep logic apart from the libraries that do I/O. */
class SeamsTest {
  private static final String[] NODE_STATE_MACHINES = {
    "dev.shoal.node.coherence",
    "dev.shoal.node.holder",
    "dev.shoal.node.home",
    "dev.shoal.node.membership",
    "dev.shoal.node.messaging",
    "dev.shoal.node.snapshot"
  };

  @Test
  void theMemoryLayoutNeedsOnlyTheJdk() {
    classes()
        .that()
        .resideInAPackage("dev.shoal.memory")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage("dev.shoal.memory", "java..", "org.jspecify..")
        .because("it is part of the Java client, and so of users' applications")
        .check(MainClasses.ALL);
  }

  @Test
  void theNodesStateMachinesKnowNoThreadsOrSockets() {
    forbid(
        List.of(NODE_STATE_MACHINES),
        List.of(
            "io.netty..",
            "io.grpc.stub..",
            "java.net..",
            "dev.shoal.runtime..",
            "dev.shoal.node.cores"));
  }

  @Test
  void theNodesStateMachinesNeverReadTheSystemClock() {
    noClasses()
        .that()
        .resideInAnyPackage(NODE_STATE_MACHINES)
        .should()
        .callMethod(System.class, "nanoTime")
        .orShould()
        .callMethod(System.class, "currentTimeMillis")
        .orShould()
        .callMethod("dev.shoal.node.store.ClockReading", "now")
        .because("the simulation must control all time")
        .check(MainClasses.ALL);
  }

  @Test
  void theTcpFrontEndKnowsNoProtocol() {
    forbid(
        List.of("dev.shoal.frontend.tcp"),
        List.of(
            "dev.shoal.frontend.api",
            "dev.shoal.frontend.memcached",
            "dev.shoal.frontend.redis",
            "dev.shoal.*.v1"));
  }

  @Test
  void thePlannerKnowsNoWireFormatOrFramework() {
    forbid(
        List.of("dev.shoal.planner.."),
        List.of("dev.shoal.*.v1", "io.grpc..", "io.quarkus..", "com.hazelcast.."));
  }

  @Test
  void fleetControlAndTheProgramsInPodsKnowNoKubernetes() {
    forbid(
        List.of(
            "dev.shoal.control..",
            "dev.shoal.node..",
            "dev.shoal.sidecar..",
            "dev.shoal.attached..",
            "dev.shoal.analyzer.."),
        List.of("io.fabric8..", "io.javaoperatorsdk.."));
  }

  @Test
  void whatDecidesInTheOperatorNeverTalksToTheApiServer() {
    forbid(
        List.of(
            "dev.shoal.operator.children",
            "dev.shoal.operator.rollout",
            "dev.shoal.operator.status"),
        List.of(
            "io.fabric8.kubernetes.client.dsl..",
            "io.javaoperatorsdk..",
            "dev.shoal.operator.apiserver"));
  }

  /** Checks each package by itself, so that a rule fails if its package has been renamed. */
  private static void forbid(List<String> packages, List<String> forbidden) {
    for (String name : packages) {
      noClasses()
          .that()
          .resideInAPackage(name)
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(forbidden.toArray(String[]::new))
          .check(MainClasses.ALL);
    }
  }
}
