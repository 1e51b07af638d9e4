package dev.shoal.cli.demo;

import java.time.Duration;

/** What the demo's script can do and see. It has no way to ask for a plan. */
interface DemoEnvironment {
  /** Replaces the visitors by those of another mix. */
  void sendVisitors(String mix);

  /** Changes the strategy from None to Auto. */
  void turnPlanningOn();

  /** Waits a moment, and returns the totals so far. */
  DemoReadCounts awaitReads();

  /** How many plans have come into force. */
  int plans();

  Duration elapsed();
}
