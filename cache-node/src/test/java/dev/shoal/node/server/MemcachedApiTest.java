package dev.shoal.node.server;

import static dev.shoal.node.server.LoopbackFleet.lines;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.fleet.v1.Consistency;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

@ParameterizedClass
@EnumSource(value = Consistency.class, mode = EnumSource.Mode.EXCLUDE, names = "UNRECOGNIZED")
class MemcachedApiTest {
  private static LoopbackFleet fleet;

  @Parameter Consistency mode;

  @BeforeParameterizedClassInvocation
  static void start(Consistency mode, @TempDir Path directory) throws IOException {
    fleet = new LoopbackFleet(2, 2, mode, directory);
  }

  @AfterParameterizedClassInvocation
  static void stop() {
    fleet.close();
  }

  @Test
  void setGetAndDeleteAreCoherentAcrossNodes() {
    assertThat(talk(0, "set a 4294967295 0 4", "x\r\ny")).isEqualTo(lines("STORED"));
    assertThat(talk(1, "get a nothing")).isEqualTo(lines("VALUE a 4294967295 4", "x\r\ny", "END"));
    assertThat(talk(0, "delete a", "delete a")).isEqualTo(lines("DELETED", "NOT_FOUND"));
    assertReads(1, "get a", "END");
  }

  @Test
  void pipelinedCommandsTakeEffectInOrder() {
    assertThat(
            talk(
                0,
                "set p 0 0 1 noreply",
                "1",
                "get p",
                "set p 0 0 0",
                "",
                "get p",
                "delete p noreply",
                "get p"))
        .isEqualTo(lines("VALUE p 0 1", "1", "END", "STORED", "VALUE p 0 0", "", "END", "END"));
  }

  @Test
  void aKeyMayHoldControlCharactersOrBeTheWordNoreply() {
    String key = "\u0010\u0001\t\u00ff";

    assertThat(talk(0, "set " + key + " 0 0 1", "v", "get " + key, "delete noreply"))
        .isEqualTo(lines("STORED", "VALUE " + key + " 0 1", "v", "END", "NOT_FOUND"));
  }

  @Test
  void conditionalStoresSeeWhatOtherNodesHold() {
    assertThat(talk(0, "replace c 0 0 1", "r", "add c 7 0 1", "b"))
        .isEqualTo(lines("NOT_STORED", "STORED"));
    assertThat(talk(1, "add c 0 0 1", "x", "append c 0 0 1", "c", "prepend c 0 0 1", "a", "get c"))
        .isEqualTo(lines("NOT_STORED", "STORED", "STORED", "VALUE c 7 3", "abc", "END"));
    assertReads(0, "get c", "VALUE c 7 3", "abc", "END");
    String version = talk(0, "gets c").split("\\s+")[4];

    assertThat(
            talk(
                1,
                "cas c 0 0 1 " + version,
                "1",
                "cas c 0 0 1 " + version,
                "2",
                "cas d 0 0 1 1",
                "3"))
        .isEqualTo(lines("STORED", "EXISTS", "NOT_FOUND"));
  }

  @Test
  void countersWrapGoingUpAndStopAtZero() {
    assertThat(talk(0, "incr n 1", "set n 0 0 20", "18446744073709551615", "incr n 3", "decr n 9"))
        .isEqualTo(lines("NOT_FOUND", "STORED", "2", "0"));
    assertThat(talk(1, "set n 0 0 1", "x", "incr n 1"))
        .isEqualTo(lines("STORED", "CLIENT_ERROR cannot increment or decrement non-numeric value"));
  }

  @Test
  void expiryIsRelativeUpToThirtyDaysAndAUnixTimeBeyond() {
    talk(0, "set e1 0 2592000 1", "v", "set e2 0 2592001 1", "v", "set e3 0 -1 1", "v");

    assertThat(talk(1, "gat 100 e1 e2 e3", "touch e1 -1", "get e1"))
        .isEqualTo(lines("VALUE e1 0 1", "v", "END", "TOUCHED", "END"));
  }

  @Test
  @Tag("M5")
  void aGetThatExpiresItsItemStillReturnsIt() {
    talk(0, "set g 0 0 1", "v");
    assertThat(talk(1, "gat -1 g", "get g")).isEqualTo(lines("VALUE g 0 1", "v", "END", "END"));
  }

  @Test
  @Tag("M5")
  void theCasValueFromAGetAndTouchIsValid() {
    String version = talk(0, "set gs 0 0 1 noreply", "v", "gats 100 gs").split("\\s+")[4];
    assertThat(talk(1, "cas gs 0 0 1 " + version, "w")).isEqualTo(lines("STORED"));
  }

  @Test
  void flushAllEmptiesTheFleet() {
    talk(0, "set f 0 0 1", "v");

    assertThat(talk(1, "flush_all")).isEqualTo(lines("OK"));
    assertReads(0, "get f", "END");
  }

  @Test
  void anOversizedValueIsRefusedAndTakesTheOldOneWithIt() {
    String value = "get x\r\n".repeat(CacheApiLimits.VALUE_BYTES / 7 + 1);

    assertThat(talk(0, "set big 0 0 1", "v", "set big 0 0 " + value.length(), value, "get big"))
        .isEqualTo(
            lines(
                "STORED",
                "SERVER_ERROR object too large for cache: the limit is 1048576 bytes",
                "END"));
  }

  @Test
  void aMistakeGetsAnErrorAndItsDataIsNotTakenForACommand() {
    assertThat(
            talk(
                0,
                "bogus",
                "",
                "set " + "k".repeat(251) + " 0 0 7",
                "version",
                "set k x 0 7",
                "version",
                "get k"))
        .isEqualTo(
            lines(
                "ERROR",
                "ERROR",
                "CLIENT_ERROR key is over the limit of 250 bytes",
                "CLIENT_ERROR bad command line format",
                "END"));
  }

  @Test
  void aGetAnswersTheSameFromMemoryAsThroughTheParser() {
    String large = "0123456789".repeat(1000);
    talk(0, "set q1 4294967295 100 0", "", "set q{t}:2 7 0 10000", large);

    // The second space is legal, and makes the server use the full parser instead of the fast path.
    assertThat(talk(0, "gets q1 q{t}:2 q1", "get q1\n"))
        .isEqualTo(talk(0, "gets  q1 q{t}:2 q1", "get  q1\n"))
        .contains("VALUE q1 4294967295 0 ", large);
  }

  @Test
  void metaCommandsAnswerWithWhatTheirFlagsAskFor() {
    assertThat(talk(0, "ms m 2 F7 T0 k O1", "hi", "ms m 1 ME", "x", "ms m 1 MA q", "!", "mn"))
        .isEqualTo(lines("HD km O1", "NS", "MN"));
    assertThat(talk(1, "mg m s v f t k", "mg m", "mg bQ== b k", "mg none v O2", "mg none v q"))
        .isEqualTo(lines("VA 3 s3 f7 t-1 km", "hi!", "HD", "HD kbQ== b", "EN O2"));
    assertThat(talk(1, "ma mc", "ma mc N0 J5 v", "ma mc D3 v", "ma mc MD D99 v", "ma mc q"))
        .isEqualTo(lines("NF", "VA 1", "5", "VA 1", "8", "VA 1", "0"));
    assertThat(talk(0, "md m q", "md m", "mg m x", "ms m 2 T", "mn", "mg m v v"))
        .isEqualTo(
            lines(
                "NF",
                "CLIENT_ERROR invalid flag",
                "CLIENT_ERROR bad token in command line format",
                "CLIENT_ERROR duplicate flag"));
  }

  @Test
  void metaCommandsCompareVersionsAcrossNodes() {
    String version = token(talk(0, "ms v 1 c", "a"));

    assertThat(talk(1, "md v C9", "ms v 1 C" + version, "b", "ms v 1 C" + version, "c", "mg v v"))
        .isEqualTo(lines("EX", "HD", "EX", "VA 1", "b"));
    assertReads(0, "mg v v", "VA 1", "b");
    assertThat(talk(0, "md v C" + token(talk(1, "mg v c")), "mg v")).isEqualTo(lines("HD", "EN"));
  }

  @Test
  void oneCallerInTheFleetWinsAFill() {
    String won = talk(0, "mg w c N30");

    assertThat(won).endsWith(" W\r\n");
    assertThat(talk(1, "mg w v N30 T60")).isEqualTo(lines("VA 0 Z", ""));
    assertThat(talk(0, "ms w 1 C" + token(won), "v")).isEqualTo(lines("HD"));
    assertThat(talk(1, "mg w v N30")).isEqualTo(lines("VA 1", "v"));
  }

  @Test
  @Tag("C1")
  void aWinnersFillIsRefusedAfterAWriteAndDoesNotHarmTheNextWinner() {
    String overtaken = token(talk(0, "mg l c N30"));
    talk(1, "md l I");
    String next = token(talk(1, "mg l c N30"));

    assertThat(talk(0, "ms l 3 C" + overtaken, "old", "mg l v")).isEqualTo(lines("NF", "EN"));
    assertThat(talk(1, "ms l 3 C" + next, "new", "mg l v")).isEqualTo(lines("HD", "VA 3", "new"));
  }

  private static String token(String reply) {
    return reply.split("\\s+")[1].substring(1);
  }

  /** Use this on a node that may hold a copy from before another node's write. */
  private static void assertReads(int node, String command, String... reply) {
    fleet.assertVisible(() -> assertThat(talk(node, command)).isEqualTo(lines(reply)));
  }

  private static String talk(int node, String... lines) {
    try {
      return fleet.talk(node, lines);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
