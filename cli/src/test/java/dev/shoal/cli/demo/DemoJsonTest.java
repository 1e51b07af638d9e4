package dev.shoal.cli.demo;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.shoal.cli.console.JsonRecords;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The demo is too slow for the guards in compatibility/ to run, so its JSON is guarded here. */
class DemoJsonTest {
  private static final ObjectMapper JSON = new ObjectMapper();

  static List<Path> releasedResults() throws IOException {
    try (Stream<Path> releases = Files.list(Path.of("../compatibility/releases"))) {
      return releases
          .filter(Files::isDirectory)
          .map(release -> release.resolve("fixtures/demo.json"))
          .toList();
    }
  }

  @ParameterizedTest
  @MethodSource("releasedResults")
  void theResultKeepsTheKeysThatAReleasePrinted(Path file) throws IOException {
    JsonNode released = JSON.readTree(file.toFile());
    DemoScript.Result result = new DemoScript.Result(List.of(new DemoPhase("any", 1, 0, 0)), 1);

    JsonNode current = JSON.readTree(JsonRecords.write(result));

    assertThat(keysAndTypes("", current))
        .as(
            "Scripts read the JSON of 'shoal demo'. Keep the old keys, with @JsonProperty if needed")
        .containsAll(keysAndTypes("", released).distinct().toList());
  }

  private static Stream<String> keysAndTypes(String path, JsonNode value) {
    if (value.isValueNode()) {
      return Stream.of(path + " " + value.getNodeType());
    }
    return value.isArray()
        ? value.valueStream().flatMap(item -> keysAndTypes(path + "[]", item))
        : value
            .propertyStream()
            .flatMap(it -> keysAndTypes(path + "." + it.getKey(), it.getValue()));
  }
}
