package dev.shoal.node.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** Callers that outlive their fleet, and bring its lease tokens and versions to the next one. */
class ReplacedFleetTest extends AttachedScenario {
  @Test
  void aFillLeaseOfTheOldFleetStoresNothingInTheNewOne() {
    await(at(BLUE).set("key", "older"));
    await(at(BLUE).delete("key"));
    long slowReadersLease = fillLease(BLUE, "key");

    replaceFleet();
    fleet.settle();
    await(at("a").set("key", "new"));
    await(at("a").delete("key"));
    fillLease(GREEN, "key");
    await(at(BLUE).fill("key", slowReadersLease, "old"));

    assertThat(read("b", "key")).isNull();
  }

  @Test
  void aVersionOfTheOldFleetMatchesNoValueInTheNewOne() {
    await(at(BLUE).set("key", "old"));
    long oldVersion = await(at(BLUE).get("key", false)).getVersion();

    replaceFleet();
    fleet.settle();
    await(at("a").set("key", "new"));
    await(at(BLUE).compareAndSet("key", oldVersion, "made from old"));

    assertThat(read("b", "key")).isEqualTo("new");
  }
}
