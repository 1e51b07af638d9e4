package dev.shoal.cli.console;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AtomicFileTest {
  @TempDir private Path folder;

  @Test
  void whoeverIsReadingKeepsTheOldTextWhole() throws IOException {
    Path file = Files.writeString(folder.resolve("plan.json"), "old");

    try (InputStream reading = Files.newInputStream(file)) {
      AtomicFile.replace(file, "new");
      assertThat(reading).hasContent("old");
    }

    assertThat(file).hasContent("new");
    assertThat(folder.toFile().list()).containsExactly("plan.json");
  }

  @Test
  void aLinkStaysALink() throws IOException {
    Path file = Files.writeString(folder.resolve("plan.json"), "old");
    Path link = Files.createSymbolicLink(folder.resolve("latest"), file);

    AtomicFile.replace(link, "new");

    assertThat(link).isSymbolicLink();
    assertThat(file).hasContent("new");
  }
}
