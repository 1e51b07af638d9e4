package dev.shoal.frontend.warmup;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes up the commonest memcached and Redis commands. */
public final class WarmUpCommands {
  /** There are more keys than a warm-up's node has room for, so that it also evicts. */
  private static final int KEYS = 1500;

  private static final int MAX_KEYS_READ = 19;
  private static final ReplyEnd ONE_LINE = (reply, length) -> true;

  /** Tells whether the lines that have come so far are the whole reply. */
  @FunctionalInterface
  interface ReplyEnd {
    boolean isReached(byte[] reply, int length);
  }

  @SuppressWarnings("ArrayRecordComponent") // Commands are never compared or changed.
  record Command(byte[] bytes, ReplyEnd replyEnd) {
    Command(String text, ReplyEnd replyEnd) {
      this(text.getBytes(StandardCharsets.US_ASCII), replyEnd);
    }
  }

  private WarmUpCommands() {}

  /**
   * Returns a key, of which a few are much more likely than the rest. The keys differ in form, so
   * that the compiled code covers each.
   */
  public static String key(SplittableRandom random) {
    int number = random.nextInt(random.nextBoolean() ? KEYS : KEYS / 20);
    return switch (number % 4) {
      case 0 -> "k" + number;
      case 1 -> "item:" + number;
      case 2 -> "{user:" + number + "}:cart";
      default -> "a-somewhat-longer-key-" + number;
    };
  }

  /**
   * Returns a value, which is usually small. It has no line break, so that it never looks like the
   * end of a reply.
   */
  public static String value(SplittableRandom random) {
    return "v".repeat(1 + random.nextInt(random.nextInt(16) == 0 ? 3000 : 300));
  }

  static Command memcached(SplittableRandom random) {
    int kind = random.nextInt(20);
    if (kind < 7) {
      String value = value(random);
      return new Command(
          "set %s %d %d %d\r\n%s\r\n"
              .formatted(key(random), kind % 2, kind % 3 * 600, value.length(), value),
          ONE_LINE);
    }
    if (kind == 7) {
      return new Command("delete " + key(random) + "\r\n", ONE_LINE);
    }
    List<String> keys = kind < 17 ? List.of(key(random)) : severalKeys(random);
    // The reply to a get ends with END, unless it is an error, which is one line like the others.
    return new Command(
        "get " + String.join(" ", keys) + "\r\n",
        (reply, length) -> reply[0] != 'V' || reply[length - 3] == 'D');
  }

  static Command redis(SplittableRandom random) {
    int kind = random.nextInt(20);
    if (kind < 4) {
      return new Command(resp("SET", List.of(key(random), value(random))), ONE_LINE);
    } else if (kind < 7) {
      return new Command(resp("SET", List.of(key(random), value(random), "EX", "600")), ONE_LINE);
    } else if (kind == 7) {
      return new Command(resp("DEL", List.of(key(random))), ONE_LINE);
    }
    List<String> keys = kind < 16 ? List.of(key(random)) : severalKeys(random);
    if (kind >= 18) {
      return new Command(
          resp("MGET", keys),
          (reply, length) -> reply[0] == '-' || countAnswers(reply, length) == keys.size());
    }
    String pipeline =
        keys.stream().map(key -> resp("GET", List.of(key))).collect(Collectors.joining());
    return new Command(pipeline, (reply, length) -> countAnswers(reply, length) == keys.size());
  }

  private static List<String> severalKeys(SplittableRandom random) {
    return Stream.generate(() -> key(random)).limit(random.nextInt(2, MAX_KEYS_READ + 1)).toList();
  }

  private static String resp(String name, List<String> arguments) {
    return Stream.concat(Stream.of(name), arguments.stream())
        .map(word -> "$" + word.length() + "\r\n" + word + "\r\n")
        .collect(Collectors.joining("", "*" + (arguments.size() + 1) + "\r\n", ""));
  }

  /** Counts the values, misses and errors in a Redis reply. Its other lines only give lengths. */
  private static long countAnswers(byte[] reply, int length) {
    return new String(reply, 0, length, StandardCharsets.US_ASCII)
        .lines()
        .filter(line -> line.startsWith("v") || line.startsWith("$-") || line.startsWith("-"))
        .count();
  }
}
