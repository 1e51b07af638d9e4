package dev.shoal.cli.demo;

import java.time.Duration;

/**
 * What the demo's script can do and see. It cannot ask for a plan, so every plan is the fleet's own
 * reaction to the traffic.
 */
interface DemoEnvironment {
  /** Stops the current traffic, and starts traffic of the named mix. */
  void sendVisitors(String mix);

  /** Changes the strategy from None to Auto. */
  void turnPlanningOn();

  /** Waits a moment, and returns the totals so far. */
  DemoReadCounts awaitReads();

  /** How many plans have come into force. */
  int plans();

  Duration elapsed();
}
