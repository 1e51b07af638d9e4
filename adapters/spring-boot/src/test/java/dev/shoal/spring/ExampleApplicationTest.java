package dev.shoal.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.shoal.hibernate.TestDatabase;
import dev.shoal.node.server.LoopbackFleet;
import dev.shoal.node.server.SharedFleet;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The example, built outside this build for each Spring Boot, as two instances on two nodes. */
@Tag("example")
@Tag("J6")
@Tag("H9")
class ExampleApplicationTest {
  static Stream<String> bootVersions() {
    return Stream.of(System.getProperty("shoal.boot.versions").split(" "));
  }

  @ParameterizedTest
  @MethodSource("bootVersions")
  void theStarterIsAllThatItNeeds(String boot, @TempDir Path folder) throws Exception {
    Path jar = ExampleApplication.build(boot, folder);
    String database = TestDatabase.POSTGRESQL.newUrl();
    // Each version has a fleet of its own, because the application sets no prefix.
    try (LoopbackFleet fleet =
            new LoopbackFleet(2, Files.createDirectory(folder.resolve("fleet")));
        ExampleApplication one = new ExampleApplication(jar, database, addressOf(fleet, 0))) {
      one.awaitReady().post("/publishers/1?name=First");
      one.post("/books?title=Oak&publisher=1&subjects=trees");
      try (ExampleApplication other = new ExampleApplication(jar, database, addressOf(fleet, 1))) {
        other.awaitReady();
        assertEachReadsWhatTheOtherCached(one, other, database);
        assertEachSeesTheOthersChangesAtOnce(one, other);
        assertThat(other.get("/actuator/health")).contains("\"shoal\":{\"status\":\"UP\"");
        assertThat(other.get("/actuator/metrics/cache.gets?tag=cache:books&tag=result:hit"))
            .doesNotContain("\"value\":0.0");
        assertThat(other.log())
            .contains("Spring Boot ::", "v" + boot)
            .doesNotContainPattern("WARN .*shoal");
      }
    }
    assertWorksWithoutAFleet(jar, database);
  }

  /** A change that bypasses the cache shows that an answer came from it. */
  private static void assertEachReadsWhatTheOtherCached(
      ExampleApplication one, ExampleApplication other, String database) throws SQLException {
    List<String> pages = List.of("/books", "/books/1", "/publishers/1");
    AtomicInteger bypasses = new AtomicInteger();
    try (Connection connection = DriverManager.getConnection(database);
        Statement statement = connection.createStatement()) {
      // The first calls of a new JVM can outlast the read timeout, and then store nothing.
      await()
          .atMost(Duration.ofMinutes(1))
          .untilAsserted(() -> {
            for (String page : pages) {
              String cached = one.get(page);
              String name = "bypassed " + bypasses.incrementAndGet();
              statement.execute(
                  "update book set title = '%1$s'; update publisher set name = '%1$s'"
                      .formatted(name));
              assertThat(other.get(page)).isEqualTo(cached);
            }
          });
    }
  }

  private static void assertEachSeesTheOthersChangesAtOnce(
      ExampleApplication one, ExampleApplication other) throws Exception {
    for (int i = 0; i < 20; i++) {
      ExampleApplication writer = i % 2 == 0 ? one : other;
      String name = "name" + i + "x";
      writer.post("/books/1?title=" + name);
      writer.post("/publishers/1?name=" + name);
      for (ExampleApplication reader : List.of(one, other)) {
        assertThat(reader.get("/books/1")).contains(name, "trees");
        assertThat(reader.get("/books")).contains(name, "trees", "\"publisher\":1");
        assertThat(reader.get("/publishers/1")).contains(name);
      }
    }
    assertThat(other.send("GET", "/books/2").statusCode()).isEqualTo(404);
    one.post("/books?title=Elm&publisher=1&subjects=trees");
    assertThat(other.get("/books/2")).contains("Elm");
    assertThat(other.get("/books")).contains("Elm");
  }

  private static void assertWorksWithoutAFleet(Path jar, String database) throws Exception {
    String nowhere = "127.0.0.1:" + SharedFleet.unusedPort();
    try (ExampleApplication cutOff = new ExampleApplication(jar, database, nowhere);
        ExampleApplication laptop =
            new ExampleApplication(jar, database, nowhere, "--shoal.enabled=false")) {
      assertThat(cutOff.awaitReady().get("/actuator/health"))
          .contains("UNKNOWN", "does not answer");
      assertThat(cutOff.send("POST", "/books/1?title=Refused").statusCode()).isEqualTo(500);
      assertThat(cutOff.get("/books")).contains("Elm").doesNotContain("Refused");

      laptop.awaitReady().post("/books/1?title=Ash");
      laptop.post("/publishers/1?name=Last");
      assertThat(laptop.get("/books/1") + laptop.get("/publishers/1")).contains("Ash", "Last");
    }
  }

  private static String addressOf(LoopbackFleet fleet, int node) {
    return "127.0.0.1:" + fleet.node(node).grpcPort();
  }
}
