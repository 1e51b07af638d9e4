package dev.shoal.bench.social;

import dev.shoal.client.Codec;
import java.util.Arrays;
import java.util.List;

/**
 * One cached object at one commit.
 *
 * @param version from a database sequence, under the member's row lock, so it grows with each
 *     commit
 * @param content numbers, with commas between
 */
record VersionedRow(long version, String content) {
  static final Codec<VersionedRow> CODEC =
      Codec.strings().map(row -> row.version + " " + row.content, VersionedRow::parse);

  /** The three objects of a member. */
  enum Kind {
    PROFILE,
    FRIENDS,
    PENDING
  }

  record Key(Kind kind, long member) {}

  List<Long> numbers() {
    return content.isEmpty()
        ? List.of()
        : Arrays.stream(content.split(",")).map(Long::valueOf).toList();
  }

  private static VersionedRow parse(String text) {
    int space = text.indexOf(' ');
    return new VersionedRow(Long.parseLong(text.substring(0, space)), text.substring(space + 1));
  }
}
