package dev.shoal.sidecar.upstream;

import com.google.common.net.HostAndPort;
import java.time.Duration;

/**
 * An application or peer sidecar that serves HTTP requests, with its health. The mutable fields are
 * guarded by the lock of {@link UpstreamSelector}.
 */
public final class Upstream {
  private static final int FAILURES_TO_EJECT = 5;
  private static final int FAILED_CHECKS_TO_AVOID = 2;
  private static final long FIRST_EJECTION_NANOS = Duration.ofSeconds(1).toNanos();
  private static final long MAX_EJECTION_NANOS = Duration.ofSeconds(16).toNanos();

  private final String name;
  private final HostAndPort address;
  private final boolean sidecar;
  private int inFlight;
  private int failuresInARow;
  private int failedChecks;
  private boolean beingChecked;
  private long ejectedAtNanos;
  private long ejectionNanos;

  Upstream(String name, HostAndPort address, boolean sidecar) {
    this.name = name;
    this.address = address;
    this.sidecar = sidecar;
  }

  public String name() {
    return name;
  }

  public HostAndPort address() {
    return address;
  }

  /** Whether it may be another pod's sidecar, as opposed to the application beside this one. */
  public boolean mayBeSidecar() {
    return sidecar;
  }

  int inFlight() {
    return inFlight;
  }

  boolean isEjected(long nowNanos) {
    return ejectionNanos > 0 && nowNanos - ejectedAtNanos < ejectionNanos;
  }

  boolean isUnhealthy() {
    return failedChecks >= FAILED_CHECKS_TO_AVOID;
  }

  boolean failedLastCheck() {
    return failedChecks > 0;
  }

  /** Marks a health check as begun. Returns false if the previous one is still under way. */
  boolean beginCheck() {
    boolean free = !beingChecked;
    beingChecked = true;
    return free;
  }

  void endCheck(boolean passed) {
    beingChecked = false;
    failedChecks = passed ? 0 : Math.min(failedChecks + 1, FAILED_CHECKS_TO_AVOID);
  }

  void started() {
    inFlight++;
  }

  void finished() {
    inFlight--;
  }

  /** Returns whether the upstream now deserves to be ejected. */
  boolean record(AttemptOutcome outcome, long nowNanos) {
    // An attempt that ends during an ejection most likely began before it, so it must not extend or
    // end the ejection.
    if (isEjected(nowNanos)) {
      return false;
    }
    if (outcome == AttemptOutcome.ANSWERED) {
      failuresInARow = 0;
      ejectionNanos = 0;
      return false;
    }
    return ++failuresInARow >= FAILURES_TO_EJECT || outcome == AttemptOutcome.UNREACHABLE;
  }

  void eject(long nowNanos) {
    ejectedAtNanos = nowNanos;
    ejectionNanos = Math.clamp(2 * ejectionNanos, FIRST_EJECTION_NANOS, MAX_EJECTION_NANOS);
  }
}
