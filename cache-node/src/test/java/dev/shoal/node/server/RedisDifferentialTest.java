package dev.shoal.node.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.fleet.v1.Consistency;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Sends the same seeded random commands to two nodes and to a real Redis, and compares the replies.
 */
class RedisDifferentialTest {
  /**
   * Expiries that are given as a time lie beyond this Unix second, and those given as a length
   * before it.
   */
  private static final long FAR_SECOND = 3_000_000_000L;

  private static final Map<String, String> PLACEHOLDERS =
      Map.of(
          "#key", "<a|b|c|n:1|n:2|{t}x|h1|h2>",
          "#text",
              "<|0|7|-3|010|+1|1.5|oak|a\r\nb|\u00ff\0|9223372036854775807|-9223372036854775808>",
          "#int", "<0|1|-1|2|5|-4|100|x|1.0|9223372036854775807|-9223372036854775808>",
          "#field", "<f|g|n|>",
          "#expiry",
              "<EX 5000|ex 90000|PX 7000500|EXAT 3100000000|PXAT 3200000000123|EXAT 1|EX 0|PX -1|EX x|EX 9223372036854775807>");

  private static final List<String> COMMANDS =
      List.of(
          "<GET|get|Get> #key",
          "GET #key",
          "MGET #key #key #key",
          "SET #key #text",
          "SET #key #text #expiry",
          "SET #key #text <NX|XX|GET|KEEPTTL|bogus|EX>",
          "SET #key #text <NX|XX|KEEPTTL> <GET|XX|KEEPTTL>",
          "SET #key #text <NX|XX|GET|KEEPTTL> #expiry",
          "<SETNX|GETSET|APPEND> #key #text",
          "<SETEX|PSETEX> #key <5000000|0|x> #text",
          "MSET #key #text #key #text",
          "MSET #key #text #key",
          "<GETDEL|STRLEN|INCR|DECR|TYPE|PERSIST|GETEX> #key",
          "GETEX #key <PERSIST|bogus>",
          "GETEX #key <EX 5000|PXAT 3200000000123|EXAT 1>",
          "<INCRBY|DECRBY> #key #int",
          "INCRBYFLOAT <f1|f2|f3> <0.5|-2|1e2|x|3.250>",
          "HSET f3 f 1",
          "GETRANGE #key <0|1|-1|-3|50|x> <0|1|-1|-2|50>",
          "SETRANGE #key <0|3|-1|x> #text",
          "<DEL|UNLINK|EXISTS|TOUCH> #key #key",
          "<TTL|PTTL|EXPIRETIME|PEXPIRETIME> #key",
          "<EXPIRE|PEXPIRE> #key <6000000|0|-5|x>",
          "EXPIRE #key 8000 <NX|XX|NX XX|GT LT|bogus>",
          "EXPIREAT #key <3100000000|3300000000|1> <GT|LT|XX GT>",
          "PEXPIREAT #key 3200000000789",
          "<HSET|HMSET> #key #field #text #field #text",
          "<HSET|HSETNX> #key #field #text",
          "HSET #key #field #text #field",
          "<HGET|HEXISTS|HSTRLEN|HDEL> #key #field",
          "<HMGET|HDEL> #key #field #field",
          "<HGETALL|HKEYS|HVALS|HLEN> #key",
          "HINCRBY #key #field #int",
          "HINCRBYFLOAT #key float <0.5|-2|x>",
          "HSCAN #key 0 MATCH <*|f*>",
          "<GET|SET|HGET|DEL|EXPIRE|ECHO>",
          "<PING|ECHO> #text",
          "SELECT <0|0|1|16|-1>");

  /** Each of these costs a pass over the fleet, so they are sent less often. */
  private static final List<String> FLEET_WIDE =
      List.of(
          "KEYS <*|n:*|?|[a-b]|[^a]*|*1|\\a|h[12>",
          "SCAN 0 COUNT 1000 <MATCH *:?|TYPE hash|TYPE string>",
          "<DBSIZE|DBSIZE|FLUSHDB|EXEC|DISCARD>");

  private final SplittableRandom random = new SplittableRandom(ReferenceServer.SEED);
  private final List<String> templates = new ArrayList<>(COMMANDS);

  @ParameterizedTest
  @EnumSource(names = {"CONSISTENCY_STRONG", "CONSISTENCY_SNAPSHOT"})
  void randomCommandsGetTheRepliesThatRedisGives(Consistency mode, @TempDir Path directory)
      throws IOException {
    String program = System.getProperty("shoal.redis", "redis-server");
    try (ReferenceServer redis =
            new ReferenceServer(directory, program, "--bind", "127.0.0.1", "--save", "", "--port");
        LoopbackFleet fleet = new LoopbackFleet(2, 2, mode, directory);
        RespClient realResp2 = new RespClient(redis.port);
        RespClient realResp3 = new RespClient(redis.port);
        RespClient ownResp2 = fleet.redis(0);
        RespClient ownResp3 = fleet.redis(1)) {
      realResp3.call("HELLO 3");
      ownResp3.call("HELLO 3");
      // Only Valkey has the commands that compare a value.
      if (realResp2.call("DELIFEQ a b").equals(":0")) {
        templates.addAll(
            List.of(
                "DELIFEQ #key #text",
                "SET #key #text IFEQ #text",
                "SET #key #text IFEQ #text <GET|NX|KEEPTTL>"));
      }
      for (int round = 0; round < ReferenceServer.ROUNDS; round++) {
        boolean resp3 = random.nextBoolean();
        List<String> commands = nextCommands();
        List<Object> expected = (resp3 ? realResp3 : realResp2).pipeline(commands);
        List<Object> actual = (resp3 ? ownResp3 : ownResp2).pipeline(commands);
        for (int i = 0; i < commands.size(); i++) {
          compare(
              commands.get(i),
              actual.get(i),
              expected.get(i),
              "round " + round + " of seed " + ReferenceServer.SEED + ": " + commands);
        }
      }
    }
  }

  private List<String> nextCommands() {
    int kind = random.nextInt(50);
    if (kind == 0) {
      return List.of(fill(FLEET_WIDE));
    }
    List<String> commands =
        new ArrayList<>(
            Stream.generate(() -> fill(templates)).limit(1 + random.nextInt(4)).toList());
    if (kind < 5) {
      commands.removeIf(RedisDifferentialTest::tellsTime);
      commands.addFirst("MULTI");
      commands.add(kind == 1 ? "DISCARD" : "EXEC");
    }
    return commands;
  }

  private String fill(List<String> choices) {
    String template = choices.get(random.nextInt(choices.size()));
    for (var placeholder : PLACEHOLDERS.entrySet()) {
      template = template.replace(placeholder.getKey(), placeholder.getValue());
    }
    return ReferenceServer.choose(template, random);
  }

  private static boolean tellsTime(String command) {
    return command.matches("P?(TTL|EXPIRETIME) .*");
  }

  private static void compare(String command, Object actual, Object expected, String context) {
    long unit = command.startsWith("P") ? 1000 : 1;
    long time = tellsTime(command) ? Long.parseLong(expected.toString().substring(1)) : 0;
    if (time > 0 && (command.contains("TTL") || time < FAR_SECOND * unit)) {
      // The two servers ran the commands at different moments.
      assertThat(Long.parseLong(actual.toString().substring(1)))
          .as(context)
          .isBetween(time - 30 * unit, time + 30 * unit);
    } else if (command.startsWith("KEYS") || command.startsWith("SCAN")) {
      assertThat(sorted(actual)).as(context).isEqualTo(sorted(expected));
    } else {
      assertThat(actual).as(context).isEqualTo(expected);
    }
  }

  private static String sorted(Object reply) {
    return reply instanceof List<?> all
        ? all.stream().map(RedisDifferentialTest::sorted).sorted().toList().toString()
        : reply.toString();
  }
}
