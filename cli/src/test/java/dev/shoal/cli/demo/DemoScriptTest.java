package dev.shoal.cli.demo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shoal.cli.console.JsonRecords;
import java.io.PrintWriter;
import java.io.Writer;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class DemoScriptTest {
  private final Model fleet = new Model();
  private final DemoScript script = new DemoScript(fleet, new PrintWriter(Writer.nullWriter()));

  @Test
  void everyPhaseButTheDriftIsMeasuredWarm() {
    DemoScript.Result result = script.run();

    assertThat(result.phases())
        .extracting(DemoPhase::name)
        .containsExactly("unplanned", "planned", "drifted", "replanned");
    assertThat(result.phases()).extracting(DemoPhase::local).containsExactly(0.5, 0.9, 0.2, 0.9);
    assertThat(JsonRecords.write(result))
        .startsWith(
            "{\"phases\":[{\"name\":\"unplanned\",\"local\":0.5,\"remote\":0.5,\"miss\":0.0}")
        .endsWith("],\"plans\":2}");
  }

  @Test
  void aFleetThatDoesNotPlanAgainFailsTheDemo() {
    fleet.maxPlans = 1;

    assertThatThrownBy(script::run).hasMessageContaining("no new plan");
  }

  /** A fleet whose local share climbs ten points a second after each change. */
  private static final class Model implements DemoEnvironment {
    int maxPlans = Integer.MAX_VALUE;
    private DemoReadCounts reads = DemoReadCounts.NONE;
    private int seconds;
    private int secondsUnplanned;
    private int percent;
    private int plans;
    private boolean planning;
    private boolean planFits;

    @Override
    public void sendVisitors(String mix) {
      percent = 0;
      planFits = false;
    }

    @Override
    public void turnPlanningOn() {
      planning = true;
    }

    @Override
    public DemoReadCounts awaitReads() {
      seconds++;
      if (planning && !planFits && plans < maxPlans && ++secondsUnplanned % 5 == 0) {
        plans++;
        planFits = true;
      }
      percent = Math.min(percent + 10, planFits ? 90 : 50);
      long local = DemoScript.WINDOW_READS * percent / 100;
      reads = reads.plus(new DemoReadCounts(local, DemoScript.WINDOW_READS - local, 0));
      return reads;
    }

    @Override
    public int plans() {
      return plans;
    }

    @Override
    public Duration elapsed() {
      return Duration.ofSeconds(seconds);
    }
  }
}
