package dev.shoal.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.shoal.node.server.SharedFleet;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.springframework.util.FileSystemUtils;

/** One running instance of {@code examples/spring-boot}. */
final class ExampleApplication implements AutoCloseable {
  private static final Path ROOT = Path.of("../..").toAbsolutePath().normalize();
  private static final HttpClient HTTP = HttpClient.newHttpClient();

  private final Process process;
  private final Path log;
  private final int port = SharedFleet.unusedPort();

  /** The node's address is given as a pod's environment gives it. */
  ExampleApplication(Path jar, String database, String node, String... arguments)
      throws IOException {
    log = jar.resolveSibling(port + ".log");
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin/java").toString());
    Collections.addAll(command, "-XX:TieredStopAtLevel=1", "-jar", jar.toString());
    Collections.addAll(command, "--server.address=127.0.0.1", "--server.port=" + port);
    command.add("--spring.datasource.url=" + database);
    Collections.addAll(command, arguments);
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
    builder.environment().put("SHOAL_ADDRESS", node);
    process = builder.start();
  }

  /**
   * Builds a copy of the example, as a user would who has installed the starter. The starter goes
   * into a Maven repository of its own, which takes all else from the usual one.
   */
  static Path build(String bootVersion, Path folder) throws IOException, InterruptedException {
    Path repository = Path.of("target/example-repository").toAbsolutePath();
    install(repository, "shoal-client", "client");
    install(repository, "shoal-hibernate", "adapters/hibernate");
    install(repository, "shoal-spring-boot-starter", "adapters/spring-boot");
    FileSystemUtils.copyRecursively(
        ROOT.resolve("examples/spring-boot/src"), folder.resolve("src"));
    Files.copy(ROOT.resolve("examples/spring-boot/pom.xml"), folder.resolve("pom.xml"));
    Path log = folder.resolve("build.log");
    Process maven =
        new ProcessBuilder(
                ROOT.resolve("scripts/maven").toString(),
                "--batch-mode",
                "--quiet",
                "-Dmaven.repo.local=" + repository,
                "-Dmaven.repo.local.tail=" + System.getProperty("shoal.maven.repository"),
                "-Dspring-boot.version=" + bootVersion,
                "-Dshoal.version=" + System.getProperty("shoal.version"),
                "package")
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    assertThat(maven.waitFor()).as(Files.readString(log)).isZero();
    return folder.resolve("target/bookshop.jar");
  }

  ExampleApplication awaitReady() {
    await()
        .atMost(Duration.ofMinutes(5))
        .failFast(() -> assertThat(process.isAlive()).as(log()).isTrue())
        .ignoreExceptionsInstanceOf(IOException.class)
        .until(() -> send("GET", "/actuator/health/readiness").statusCode() == 200);
    return this;
  }

  String get(String path) throws IOException, InterruptedException {
    return bodyOf(send("GET", path));
  }

  String post(String path) throws IOException, InterruptedException {
    return bodyOf(send("POST", path));
  }

  HttpResponse<String> send(String method, String path) throws IOException, InterruptedException {
    return HTTP.send(
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
            .method(method, HttpRequest.BodyPublishers.noBody())
            .build(),
        HttpResponse.BodyHandlers.ofString());
  }

  String log() throws IOException {
    return Files.readString(log);
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }

  private String bodyOf(HttpResponse<String> response) throws IOException {
    assertThat(response.statusCode()).as(log()).isEqualTo(200);
    return response.body();
  }

  private static void install(Path repository, String artifact, String module) throws IOException {
    String version = System.getProperty("shoal.version");
    String name = artifact + "-" + version;
    Path folder =
        Files.createDirectories(repository.resolve("dev/shoal/" + artifact + "/" + version));
    Path source = ROOT.resolve(module);
    Files.copy(
        source.resolve("target/flattened-pom.xml"),
        folder.resolve(name + ".pom"),
        StandardCopyOption.REPLACE_EXISTING);
    Files.copy(
        source.resolve("target/" + name + ".jar"),
        folder.resolve(name + ".jar"),
        StandardCopyOption.REPLACE_EXISTING);
  }
}
