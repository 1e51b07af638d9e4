package dev.shoal.bench.auction;

import dev.shoal.node.CacheNodeCommand;

/**
 * Several cache nodes in one JVM, as Hazelcast's members are, so that a small machine compiles
 * their code once. They share nothing else, and talk over TCP.
 */
public final class SharedJvmNodes {
  private SharedJvmNodes() {}

  /** Takes the flags of one node after another. Each node's flags begin with {@code --name=}. */
  public static void main(String[] arguments) {
    for (String flags : String.join("\n", arguments).split("\n(?=--name=)")) {
      new Thread(() -> CacheNodeCommand.main(flags.split("\n"))).start();
    }
  }
}
