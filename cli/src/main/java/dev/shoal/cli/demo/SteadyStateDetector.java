package dev.shoal.cli.demo;

import java.time.Duration;

/**
 * Decides when a phase has settled: the local share has stopped rising, and no plan has come. It
 * waits for both windows and time, as caches warm with reads and the analyzer works by the clock.
 */
final class SteadyStateDetector {
  private static final double LEAST_RISE = 0.02;
  private static final int CALM_WINDOWS = 2;

  /** On a slow machine a better plan waits for traffic to be made from. */
  private static final int CALM_WINDOWS_UNDER_A_PLAN = 5;

  /** Longer than the analyzer takes to follow a plan with a better one. */
  private static final Duration CALM = Duration.ofSeconds(5);

  private static final int GIVE_UP_WINDOWS = 15;
  private static final Duration GIVE_UP = Duration.ofSeconds(18);

  private final Duration began;
  private int windows;
  private int calmWindows;
  private Duration calmSince;
  private double level = -1;
  private int plans;

  SteadyStateDetector(Duration now) {
    began = now;
    calmSince = now;
  }

  /** Takes a window that has just ended, and says whether to measure the next. */
  boolean isOverAfter(double localShare, int plansNow, Duration now) {
    windows++;
    calmWindows++;
    if (localShare - level >= LEAST_RISE || plansNow != plans) {
      level = localShare;
      plans = plansNow;
      calmWindows = 0;
      calmSince = now;
    }
    int enough = plans == 0 ? CALM_WINDOWS : CALM_WINDOWS_UNDER_A_PLAN;
    return (calmWindows >= enough && now.compareTo(calmSince.plus(CALM)) >= 0)
        || (windows >= GIVE_UP_WINDOWS && now.compareTo(began.plus(GIVE_UP)) >= 0);
  }
}
