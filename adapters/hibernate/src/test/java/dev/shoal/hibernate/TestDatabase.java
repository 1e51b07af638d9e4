package dev.shoal.hibernate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.shoal.node.server.SharedFleet;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** The database servers that the tests share. Each starts on first use, and stops with the JVM. */
public enum TestDatabase {
  POSTGRESQL {
    @Override
    String start() throws IOException {
      EmbeddedPostgres server =
          EmbeddedPostgres.builder().setPGStartupWait(STARTUP_TIMEOUT).start();
      return "jdbc:postgresql://127.0.0.1:" + server.getPort() + "/%s?user=postgres";
    }
  },

  /** Its default isolation level is REPEATABLE READ. */
  MARIADB {
    @Override
    String start() throws IOException, InterruptedException {
      Path program = Path.of("/usr/sbin/mariadbd");
      assumeTrue(Files.exists(program) || System.getenv("CI") != null, "MariaDB is not installed");
      Path folder = Files.createTempDirectory(Path.of("target").toAbsolutePath(), "mariadb");
      List<String> common =
          List.of(
              "--no-defaults", "--datadir=" + folder, "--user=" + System.getProperty("user.name"));
      assertThat(
              launch("mariadb-install-db", common, folder.resolveSibling("mariadb.log")).waitFor())
          .isZero();
      int port = SharedFleet.unusedPort();
      List<String> options = new ArrayList<>(common);
      options.addAll(
          List.of(
              "--bind-address=127.0.0.1",
              "--port=" + port,
              "--socket=mariadb.sock",
              "--skip-grant-tables",
              "--innodb-flush-log-at-trx-commit=0"));
      Process server = launch(program.toString(), options, folder.resolveSibling("mariadb.log"));
      Runtime.getRuntime().addShutdownHook(new Thread(server::destroyForcibly));
      return "jdbc:mariadb://127.0.0.1:" + port + "/%s?user=root";
    }
  };

  static final Duration STARTUP_TIMEOUT = Duration.ofMinutes(1);

  private static final AtomicInteger LAST_NUMBER = new AtomicInteger();
  private static final Map<TestDatabase, String> URL_PATTERNS = new ConcurrentHashMap<>();

  abstract String start() throws IOException, InterruptedException;

  /** Creates an empty database, and returns its JDBC URL. */
  public String newUrl() throws Exception {
    return urlOf(create("database"));
  }

  /**
   * Creates an empty schema, and returns its JDBC URL. Prefer it to {@link #newUrl}: a PostgreSQL
   * database is hundreds of files, which the JVM must delete as it exits.
   */
  public String newSchemaUrl() throws Exception {
    String name = create("schema");
    return this == POSTGRESQL ? urlOf("postgres") + "&currentSchema=" + name : urlOf(name);
  }

  private String create(String kind) throws Exception {
    String name = "test" + LAST_NUMBER.incrementAndGet();
    String server = urlOf(this == POSTGRESQL ? "postgres" : "");
    try (Connection connection =
        await()
            .atMost(STARTUP_TIMEOUT)
            .pollDelay(Duration.ZERO)
            .pollInSameThread()
            .ignoreExceptions()
            .until(() -> DriverManager.getConnection(server), Objects::nonNull)) {
      execute(connection, "create " + kind + " " + name);
    }
    return name;
  }

  private synchronized String urlOf(String database) throws IOException, InterruptedException {
    if (!URL_PATTERNS.containsKey(this)) {
      URL_PATTERNS.put(this, start());
    }
    return URL_PATTERNS.get(this).formatted(database);
  }

  static void execute(Connection connection, String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  private static Process launch(String program, List<String> options, Path log) throws IOException {
    return new ProcessBuilder(Stream.concat(Stream.of(program), options.stream()).toList())
        .redirectErrorStream(true)
        .redirectOutput(log.toFile())
        .start();
  }
}
