package dev.shoal.protocol.pod;

import java.util.List;
import java.util.stream.Stream;

/** The compiler flags of the JVMs that serve requests: the node's and the sidecar's. */
public final class JitFlags {
  /**
   * By default the optimizing compiler inlines whole call paths into many roots, and does so again
   * whenever traffic takes a new branch. These limits cut its work on a new node to about a third,
   * and the smaller code runs about as fast. bench/sidecar-flags reads this list.
   */
  private static final List<String> LESS_INLINING =
      List.of(
          "-XX:MaxInlineLevel=7",
          "-XX:FreqInlineSize=100",
          "-XX:InlineSmallCode=600",
          "-XX:LoopOptsCount=5");

  private JitFlags() {}

  /** Returns the given flags followed by these. */
  public static List<String> after(String... flags) {
    return Stream.concat(Stream.of(flags), LESS_INLINING.stream()).toList();
  }
}
