package dev.shoal.client;

import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * The client's own timer thread. The JDK's delay thread is shared with the application, whose
 * callbacks may block it, and a write lease that is not renewed in time allows a stale read. No
 * task on this thread may block.
 */
final class ClientTimer {
  private static final long IDLE_TIMEOUT_SECONDS = 10;
  private static final ScheduledThreadPoolExecutor THREAD = start();

  private ClientTimer() {}

  static Future<?> after(long delayNanos, Runnable task) {
    return THREAD.schedule(task, delayNanos, TimeUnit.NANOSECONDS);
  }

  /** Runs the task after each interval, until the returned future is cancelled. */
  static Future<?> every(long intervalNanos, Runnable task) {
    return THREAD.scheduleWithFixedDelay(task, intervalNanos, intervalNanos, TimeUnit.NANOSECONDS);
  }

  private static ScheduledThreadPoolExecutor start() {
    ScheduledThreadPoolExecutor timer =
        new ScheduledThreadPoolExecutor(
            1,
            task -> {
              Thread thread = new Thread(task, "shoal-timer");
              thread.setDaemon(true);
              return thread;
            });
    timer.setRemoveOnCancelPolicy(true);
    timer.setKeepAliveTime(IDLE_TIMEOUT_SECONDS, TimeUnit.SECONDS);
    timer.allowCoreThreadTimeOut(true);
    return timer;
  }
}
