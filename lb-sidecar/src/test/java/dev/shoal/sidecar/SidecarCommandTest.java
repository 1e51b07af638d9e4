package dev.shoal.sidecar;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class SidecarCommandTest {
  @RegisterExtension final SidecarHarness harness = new SidecarHarness();

  private final StringWriter errors = new StringWriter();

  @ParameterizedTest
  @CsvSource({
    "--admin-port 0, Nothing to serve",
    "--peer-port 0, give --application",
    "--http-port 70000, 70000 is not a port",
    "--http-port 0 --application localhost, is not HOST:PORT",
    "--http-port 7480 --admin-port 7480, given twice"
  })
  void aMistakeIsExplained(String flags, String explanation) throws IOException {
    assertThat(run(flags)).isEqualTo(2);
    assertThat(errors.toString()).contains(explanation).doesNotContain("\tat ");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--http-port", "--grpc-port", "--memcached-port"})
  void aPortInUseIsNamed(String flag) throws IOException {
    int taken = harness.application().listener().getLocalPort();

    assertThat(run(flag + " " + taken)).isEqualTo(1);
    assertThat(errors.toString()).contains(taken + " (" + flag + ")").doesNotContain("\tat ");
  }

  private int run(String flags) throws IOException {
    return new CommandLine(new SidecarCommand())
        .setErr(new PrintWriter(errors, true))
        .execute((flags + " --node " + harness.node("a").address()).split(" "));
  }
}
