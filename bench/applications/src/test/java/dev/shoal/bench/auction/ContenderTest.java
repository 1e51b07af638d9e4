package dev.shoal.bench.auction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shoal.bench.auction.members.CacheRoom;
import dev.shoal.bench.auction.members.SiteReplicas.Kind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tests how contenders are named, and how their memory is split. */
class ContenderTest {
  @Test
  void everyContenderIsReadBackFromItsName() {
    for (Kind kind : Kind.values()) {
      assertThat(Contender.parse(kind.name())).isEqualTo(Contender.of(kind));
      for (Contender split : Contender.splitsOf(kind)) {
        assertThat(Contender.parse(split.toString())).isEqualTo(split);
      }
    }
  }

  @Test
  void anUnknownNameOrAnImpossibleSplitIsRefused() {
    for (String text :
        List.of("", "redis", "shoal:50", "valkey:100", "valkey:", "valkey:-1", "hazelcast:0")) {
      assertThatThrownBy(() -> Contender.parse(text))
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageStartingWith("'" + text + "'");
    }
  }

  @Test
  void aSplitNeitherAddsNorLosesRoom() {
    CacheRoom room = new CacheRoom(1680, 33);

    assertThat(room.local()).isEqualTo(554);
    assertThat(room.shared()).isEqualTo(1126);
  }

  @Test
  void aRivalNeedsOnlyItsOwnProgram(@TempDir Path folder) throws IOException {
    assertThat(Files.createFile(folder.resolve("memcached")).toFile().setExecutable(true)).isTrue();

    assertThat(Contender.parse("memcached").missingProgram(folder.toString())).isEmpty();
    assertThat(Contender.parse("valkey").missingProgram(folder.toString()))
        .contains("valkey-server");
  }
}
