package dev.shoal.node.simulation;

import dev.shoal.control.MemoryFleetStore;
import dev.shoal.fleet.v1.View;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;

/** The members a, b and c, two attached nodes of one revision, and one of another. */
abstract class AttachedScenario extends RaceScenario {
  static final String BLUE = "blue/0";
  static final String OTHER_BLUE = "blue/1";
  static final String GREEN = "green/0";
  static final List<String> MEMBERS = List.of("a", "b", "c");

  @BeforeEach
  void attach() {
    List.of(BLUE, OTHER_BLUE, GREEN).forEach(fleet::start);
    fleet.settle();
  }

  View view() {
    return fleet.control.status().view();
  }

  /** Does what deleting the CacheCluster and creating it again does. */
  void replaceFleet() {
    fleet.store = new MemoryFleetStore();
    MEMBERS.forEach(fleet::start);
    fleet.restartControl();
  }
}
