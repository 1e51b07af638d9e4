package dev.shoal.cli.admin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.cli.ShoalCommand;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LocalPlansTest {
  @TempDir Path state;

  private final StringWriter printed = new StringWriter();

  @BeforeEach
  void writeWhatShoalUpWould() throws IOException {
    Files.writeString(
        state.resolve("fleet.json"),
        """
        {"nodes": [{"name": "shop-0", "pid": 1, "grpc": "", "memcached": "", "admin": ""}],
         "sidecar": {"http": "", "grpc": "", "memcached": ""}, "analyzer": {"url": ""}}\
        """);
    Files.writeString(
        state.resolve("control.json"),
        """
        {"format": 1, "plans": [
          {"phase": "PLAN_PHASE_APPLIED", "measured": {"local": 0.8},
           "proposal": {"number": 1, "reason": "FirstPlan", "before": {"local": 0.3}, "predicted": {"local": 0.9}, "bytesToMove": 512, "coverage": 0.974}},
          {"phase": "PLAN_PHASE_PROPOSED", "proposal": {"number": 2, "reason": "HitRatioFell"}}]}\
        """);
  }

  @Test
  void plansAreListedWithTheirFigures() {
    assertThat(shoal("plans")).isZero();

    assertThat(printed.toString())
        .containsPattern("shop-1 +Applied +FirstPlan +30% +90% +80% +512 +97%")
        .containsPattern("shop-2 +Proposed +HitRatioFell +0% +0% +- +0 +-");
  }

  @Test
  void coverageIsNullInJsonUnlessItWasMeasured() {
    assertThat(shoal("plans", "-o", "json")).isZero();

    assertThat(printed.toString()).containsSubsequence("\"coverage\":0.97}", "\"coverage\":null}");
  }

  @Test
  void onlyAPlanThatWaitsCanBeApproved() {
    assertThat(shoal("approve", "shop-1")).isOne();
    assertThat(shoal("approve", "shop-3")).isEqualTo(2);
    assertThat(printed.toString()).contains("plan shop-1 is Applied", "there is no plan shop-3");
    assertThat(state.resolve("approved-plan")).doesNotExist();

    assertThat(shoal("approve", "shop-2")).isZero();
    assertThat(state.resolve("approved-plan")).hasContent("2");
  }

  @Test
  void aFolderAndANamespaceTogetherAreRefused() {
    assertThat(shoal("status", "-n", "web")).isEqualTo(2);
    assertThat(printed.toString()).contains("--namespace=web is for Kubernetes");
  }

  private int shoal(String... words) {
    PrintWriter writer = new PrintWriter(printed, true);
    return ShoalCommand.commandLine()
        .setOut(writer)
        .setErr(writer)
        .execute(
            Stream.concat(Stream.of(words), Stream.of("--state=" + state)).toArray(String[]::new));
  }
}
