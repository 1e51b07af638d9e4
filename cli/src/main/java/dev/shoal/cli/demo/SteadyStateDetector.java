package dev.shoal.cli.demo;

import java.time.Duration;

/**
 * Decides when a phase has settled: the local share has stopped rising, and no new plan has come.
 * It requires both a number of windows and a length of time, because caches warm up with reads
 * while the analyzer works by the clock.
 */
final class SteadyStateDetector {
  private static final double MIN_RISE = 0.02;
  private static final int STEADY_WINDOWS = 2;

  /**
   * More windows are needed once there is a plan. On a slow machine, the analyzer may still be
   * collecting the traffic for a better one.
   */
  private static final int STEADY_WINDOWS_UNDER_A_PLAN = 5;

  /**
   * The time without change that is required. It is longer than the analyzer takes to follow one
   * plan with a better one.
   */
  private static final Duration STEADY_TIME = Duration.ofSeconds(5);

  private static final int GIVE_UP_WINDOWS = 15;
  private static final Duration GIVE_UP_TIME = Duration.ofSeconds(18);

  private final Duration began;
  private int windows;
  private int steadyWindows;
  private Duration steadySince;
  private double level = -1;
  private int plans;

  SteadyStateDetector(Duration now) {
    began = now;
    steadySince = now;
  }

  /**
   * Records a window that has just ended. Returns true if the phase has settled, or has run so long
   * that it should be measured anyway.
   */
  boolean isOverAfter(double localShare, int plansNow, Duration now) {
    windows++;
    steadyWindows++;
    if (localShare - level >= MIN_RISE || plansNow != plans) {
      level = localShare;
      plans = plansNow;
      steadyWindows = 0;
      steadySince = now;
    }
    int enough = plans == 0 ? STEADY_WINDOWS : STEADY_WINDOWS_UNDER_A_PLAN;
    return (steadyWindows >= enough && now.compareTo(steadySince.plus(STEADY_TIME)) >= 0)
        || (windows >= GIVE_UP_WINDOWS && now.compareTo(began.plus(GIVE_UP_TIME)) >= 0);
  }
}
