package dev.shoal.node.server;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.base.Splitter;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A real memcached or Redis on a loopback port, and the settings of the tests that compare with it.
 */
final class ReferenceServer implements AutoCloseable {
  static final int ROUNDS = Integer.getInteger("shoal.rounds", 500);
  static final long SEED = Long.getLong("shoal.seed", 1);

  final int port = SharedFleet.unusedPort();
  private final Process process;

  /**
   * The command's last word is the option that takes the port. Outside CI a missing program skips
   * the test.
   */
  ReferenceServer(Path directory, String... command) throws IOException {
    List<String> words = new ArrayList<>(List.of(command));
    words.add(Integer.toString(port));
    try {
      process =
          new ProcessBuilder(words)
              .directory(directory.toFile())
              .redirectErrorStream(true)
              .redirectOutput(directory.resolve("reference.log").toFile())
              .start();
    } catch (IOException missing) {
      assumeTrue(System.getenv("CI") != null, command[0] + " is not installed");
      throw missing;
    }
    await()
        .atMost(Duration.ofMinutes(1))
        .ignoreExceptions()
        .untilAsserted(() -> new Socket("127.0.0.1", port).close());
  }

  /** Replaces each placeholder such as {@code <a|b>} by one of its choices. */
  static String choose(String template, SplittableRandom random) {
    return Pattern.compile("<([^>]*)>")
        .matcher(template)
        .replaceAll(choices -> {
          List<String> all = Splitter.on('|').splitToList(choices.group(1));
          return Matcher.quoteReplacement(all.get(random.nextInt(all.size())));
        });
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
