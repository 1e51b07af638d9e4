package dev.shoal.frontend.redis;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.shoal.frontend.testing.EmbeddedServer;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.time.Duration;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RedisProtocolTest {
  private final EmbeddedServer server =
      new EmbeddedServer(CacheApiLimits.KEY_BYTES, RedisProtocol::new);

  @Test
  void aValueExpiresAtItsMillisecond() {
    server.talk("SET k v PX 1250\r\n");

    server.advanceClock(Duration.ofMillis(1249));
    assertThat(server.talk("PTTL k\r\nTTL k\r\n")).isEqualTo(":1\r\n:0\r\n");
    server.advanceClock(Duration.ofMillis(1));
    assertThat(server.talk("GET k\r\nINCR k\r\nTTL k\r\n")).isEqualTo("$-1\r\n:1\r\n:-1\r\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"EXPIRE k 9", "PERSIST k", "GETEX k EX 9", "SET k w XX", "DELIFEQ k v"})
  void anUpdateThatFindsAValueExpiredDeletesIt(String command) {
    server.talk("SET k v PX 1250\r\n");
    server.advanceClock(Duration.ofMillis(1250));

    assertThat(server.talk(command + "\r\n")).isIn(":0\r\n", "$-1\r\n");

    assertThat(server.cache.holds("k")).isFalse();
  }

  @Test
  void anExpireThatLosesARaceDoesNotShortenTheWinnersExpiry() {
    server.talk("SET k v EX 50\r\n");
    server.cache.beforeNextSwap(() -> {
      server.advanceClock(Duration.ofMillis(5));
      server.talk("SET k v EX 100\r\n");
    });

    assertThat(server.talk("EXPIRE k 100\r\nPTTL k\r\n")).isEqualTo(":1\r\n:100000\r\n");
  }

  @Test
  void aValueIsReplacedOrDeletedOnlyIfItIsEqual() {
    assertThat(
            server
                .talk(
                    "SET k a IFEQ a\nSET k a\nSET k b IFEQ x\nSET k b IFEQ a\nDELIFEQ k a\nDELIFEQ k b\nEXISTS k\n")
                .lines())
        .containsExactly("$-1", "+OK", "$-1", "+OK", ":0", ":1", ":0");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"LPUSH l a", "SADD s a", "XADD s * a b", "SUBSCRIBE c", "WATCH k", "EVAL x 0"})
  void whatIsNotForCachingIsRefusedInWords(String command) {
    assertThat(server.talk(command + "\r\nPING\r\n"))
        .startsWith("-ERR unknown command")
        .contains("Shoal is a cache")
        .endsWith("\r\n+PONG\r\n");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "*x",
        "*200000",
        "*1\r\n:1",
        "*1\r\n$-2",
        "*1\r\n$9000000",
        "*1\r\n$1\r\nab",
        "GET \"a",
        "GET 'a'b"
      })
  void malformedOrOversizedInputGetsOneErrorAndAClose(String input) {
    assertThat(server.talk(input + "\r\nPING\r\n")).matches("-ERR Protocol error: .*\r\n");
  }

  @Test
  void anInlineCommandMayHaveQuotesAndEscapes() {
    assertThat(server.talk("\r\n ECHO  \"a b\\x41\\n\"\nECHO 'it\\'s\\n'\n"))
        .isEqualTo("$5\r\na bA\n\r\n$6\r\nit's\\n\r\n");
  }

  @Test
  @Tag("M4")
  void theBodyOfAnHttpRequestIsNotRun() {
    server.talk("POST / HTTP/1.1\r\nHost: x\r\n\r\nSET k v\r\n");
    server.talk("PUT / HTTP/1.1\r\nHost: x\r\n\r\nSET k v\r\n");

    assertThat(server.talk("EXISTS k\r\n")).isEqualTo(":0\r\n");
  }

  @Test
  void anOversizedValueIsRefusedAndTakesTheOldOneWithIt() {
    assertThat(
            server
                .talk(
                    "SET k v\r\n"
                        + array("SET", "k", "x".repeat(CacheApiLimits.VALUE_BYTES + 1))
                        + "GET k\r\n")
                .lines())
        .containsExactly(
            "+OK", "-ERR a value of 1048577 bytes is over the limit of 1048576", "$-1");
  }

  @ParameterizedTest
  @CsvSource({"KEEPTTL, :0", "GET, :0", "NX, :1"})
  void anOversizedSetWithAnOptionKeepsTheOldValueOnlyIfItIsConditional(
      String option, String exists) {
    String set = array("SET", "k", "x".repeat(CacheApiLimits.VALUE_BYTES + 1), option);

    assertThat(server.talk("SET k v\r\n" + set + "EXISTS k\r\n")).endsWith(exists + "\r\n");
  }

  @Test
  void aShortCommandCannotAskForAHugeReply() {
    server.talk(array("HSET", "h", "f", "x".repeat(1_000_000)));

    assertThat(server.talk("HMGET h" + " f".repeat(5000) + "\r\n"))
        .startsWith("-ERR the reply would be over the limit");
    assertThat(server.talk("MULTI\r\n" + "HGET h f\r\n".repeat(40) + "EXEC\r\n").length())
        .isBetween(16_000_000, 17_000_000);
  }

  @Test
  void aBatchThatIsOverItsLimitOrHasAnUnknownCommandRunsNothing() {
    assertThat(server.talk("MULTI\n" + "INCR n\n".repeat(20_001) + "EXEC\n"))
        .contains("over the limit", "-EXECABORT");
    assertThat(server.talk("MULTI\nINCR n\nLPUSH l a\nEXEC\nEXISTS n\n"))
        .contains("-EXECABORT")
        .endsWith(":0\r\n");
  }

  @Test
  void noDatabaseCanReachAnothersKeys() {
    assertThat(
            server.talk(
                "SELECT 1\nSET k v\nSELECT 0\nFLUSHDB\nGET \"\\x00redis-db1:k\"\nSELECT 1\nEXISTS k\n"))
        .contains("-ERR keys that begin")
        .endsWith(":1\r\n");
  }

  @Test
  void aConnectionKeepsItsRequestTypeUntilItNamesAnother() {
    server.talk(
        "SET shoal:request-type \"GET /a\"\nGET x\nSELECT 3\nMGET x y\nSET shoal:request-type ''\nGET x\n");
    server.talk("SET shoal:request-type b\n");

    assertThat(server.talk("GET shoal:request-type\n")).isEqualTo("$-1\r\n");
    assertThat(server.cache.requestTypesRead()).containsExactly("GET /a", "GET /a", "", "");
  }

  @Test
  void garbledSessionsGetRepliesAndNothingWorse() {
    String session =
        array("SET", "k", "12", "PX", "5000")
            + array("GET", "k")
            + array("MGET", "k", "j")
            + "MULTI\r\nINCRBYFLOAT k 1e3\r\nHSET h \"a\\x20\" 'b'\r\nEXEC\r\n"
            + array("GETRANGE", "k", "1", "-1")
            + array("EXPIRE", "h", "9", "NX")
            + array("SCAN", "0", "MATCH", "[a-k]*")
            + "PING\r\n";
    assertThat(server.talk(session)).doesNotContain("-ERR").endsWith("+PONG\r\n");
    SplittableRandom random = new SplittableRandom(1);
    for (int round = 0; round < 600; round++) {
      byte[] input = EmbeddedServer.garbled(session, random);
      assertThatCode(() -> RedisFuzzTarget.fuzzerTestOneInput(input))
          .as(new String(input, ISO_8859_1))
          .doesNotThrowAnyException();
    }
  }

  private static String array(String... words) {
    return Stream.of(words)
        .map(word -> "$" + word.length() + "\r\n" + word + "\r\n")
        .collect(Collectors.joining("", "*" + words.length + "\r\n", ""));
  }
}
