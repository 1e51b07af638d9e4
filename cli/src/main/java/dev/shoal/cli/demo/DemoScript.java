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
  /** About 400 result pages, which is more than a mix has. */
  static final long WINDOW_READS = 20_000;

  private static final Duration PATIENCE = Duration.ofSeconds(90);

  /** What the demo reports. */
  record Result(List<DemoPhase> phases, int plans) {}

  private final DemoEnvironment stage;
  private final PrintWriter progress;

  DemoScript(DemoEnvironment stage, PrintWriter progress) {
    this.stage = stage;
    this.progress = progress;
  }

  Result run() {
    say("Visitors browse by category. Planning is off, so URLs are hashed to nodes.");
    stage.sendVisitors("categories");
    DemoPhase unplanned = measureSteady("unplanned");

    say("Planning is turned on.");
    stage.turnPlanningOn();
    awaitPlanAfter(0);
    DemoPhase planned = measureSteady("planned");

    say("Visitors now browse by region. Nobody tells the fleet.");
    int plansBeforeDrift = stage.plans();
    stage.sendVisitors("regions");
    DemoPhase drifted = measure("drifted");

    awaitPlanAfter(plansBeforeDrift);
    DemoPhase replanned = measureSteady("replanned");
    return new Result(List.of(unplanned, planned, drifted, replanned), stage.plans());
  }

  private DemoPhase measureSteady(String name) {
    SteadyStateDetector settling = new SteadyStateDetector(stage.elapsed());
    DemoReadCounts window;
    do {
      window = window();
      say(window.as("  settling").row());
    } while (!settling.isOverAfter(window.localShare(), stage.plans(), stage.elapsed()));
    return measure(name);
  }

  private DemoPhase measure(String name) {
    DemoPhase phase = window().as(name);
    say(phase.row());
    return phase;
  }

  private DemoReadCounts window() {
    Duration began = stage.elapsed();
    DemoReadCounts start = stage.awaitReads();
    DemoReadCounts window = DemoReadCounts.NONE;
    while (window.total() < WINDOW_READS) {
      checkPatience(began, "the site made too few reads");
      window = stage.awaitReads().since(start);
    }
    return window;
  }

  private void awaitPlanAfter(int plans) {
    Duration began = stage.elapsed();
    while (stage.plans() <= plans) {
      checkPatience(began, "the fleet made no new plan");
      stage.awaitReads();
    }
    say("The fleet has made a plan and put it in force.");
  }

  private void checkPatience(Duration began, String what) {
    if (stage.elapsed().minus(began).compareTo(PATIENCE) > 0) {
      throw CommandFailure.failed(
          "%s in %d s. If the machine is busy, try again when it is not."
              .formatted(what, PATIENCE.toSeconds()));
    }
  }

  private void say(String text) {
    progress.printf(Locale.ROOT, "%3d s  %s%n", stage.elapsed().toSeconds(), text);
    progress.flush();
  }
}
