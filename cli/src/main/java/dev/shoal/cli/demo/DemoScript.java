package dev.shoal.cli.demo;

import dev.shoal.cli.console.CommandFailure;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Locale;

/**
 * Takes a fleet through the four phases. Each is measured over one window of reads, and all but
 * {@code drifted} only once the local share has stopped rising. Windows are counted in reads, so a
 * slow machine takes longer and measures the same.
 */
final class DemoScript {
  /**
   * The reads in one window. They are those of about 400 result pages, which is more pages than a
   * traffic mix has.
   */
  static final long WINDOW_READS = 20_000;

  private static final Duration STEP_TIMEOUT = Duration.ofSeconds(90);

  /** What the demo reports. */
  record Result(List<DemoPhase> phases, int plans) {}

  private final DemoEnvironment environment;
  private final PrintWriter progress;

  DemoScript(DemoEnvironment environment, PrintWriter progress) {
    this.environment = environment;
    this.progress = progress;
  }

  Result run() {
    say("Visitors browse by category. Planning is off, so URLs are hashed to nodes.");
    environment.sendVisitors("categories");
    DemoPhase unplanned = measureSteady("unplanned");

    say("Planning is turned on.");
    environment.turnPlanningOn();
    awaitPlanAfter(0);
    DemoPhase planned = measureSteady("planned");

    say("Visitors now browse by region. Nobody tells the fleet.");
    int plansBeforeDrift = environment.plans();
    environment.sendVisitors("regions");
    DemoPhase drifted = measure("drifted");

    awaitPlanAfter(plansBeforeDrift);
    DemoPhase replanned = measureSteady("replanned");
    return new Result(List.of(unplanned, planned, drifted, replanned), environment.plans());
  }

  private DemoPhase measureSteady(String name) {
    SteadyStateDetector detector = new SteadyStateDetector(environment.elapsed());
    DemoReadCounts window;
    do {
      window = window();
      say(window.as("  settling").row());
    } while (!detector.isOverAfter(
        window.localShare(), environment.plans(), environment.elapsed()));
    return measure(name);
  }

  private DemoPhase measure(String name) {
    DemoPhase phase = window().as(name);
    say(phase.row());
    return phase;
  }

  private DemoReadCounts window() {
    Duration began = environment.elapsed();
    DemoReadCounts start = environment.awaitReads();
    DemoReadCounts window = DemoReadCounts.NONE;
    while (window.total() < WINDOW_READS) {
      checkTimeout(began, "the site made too few reads");
      window = environment.awaitReads().since(start);
    }
    return window;
  }

  private void awaitPlanAfter(int plans) {
    Duration began = environment.elapsed();
    while (environment.plans() <= plans) {
      checkTimeout(began, "the fleet made no new plan");
      environment.awaitReads();
    }
    say("The fleet has made a plan and put it in force.");
  }

  private void checkTimeout(Duration began, String what) {
    if (environment.elapsed().minus(began).compareTo(STEP_TIMEOUT) > 0) {
      throw CommandFailure.failed(
          "%s in %d s. If the machine is busy, try again when it is not."
              .formatted(what, STEP_TIMEOUT.toSeconds()));
    }
  }

  private void say(String text) {
    progress.printf(Locale.ROOT, "%3d s  %s%n", environment.elapsed().toSeconds(), text);
    progress.flush();
  }
}
