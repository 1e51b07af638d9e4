package dev.shoal.cli.simulate;

/**
 * The zones of a simulated fleet. The nodes are dealt out among them in turn.
 *
 * @param preferOwn whether sidecars and homes prefer the caller's zone
 */
record SimulatedZones(int count, boolean preferOwn) {
  static final SimulatedZones ONE = new SimulatedZones(1, false);

  int of(int node) {
    return node % count;
  }

  static String nameOf(int zone) {
    return "zone-" + zone;
  }
}
