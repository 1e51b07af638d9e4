package dev.shoal.bench.speed;

import java.util.List;
import java.util.stream.Stream;

/**
 * The port that a load is sent to, and the processes whose CPU time is charged for it.
 *
 * @param name what a table calls the tier
 */
record ServerTier(String name, ServerProcess entry, List<ServerProcess> charged) {
  /** A proxy and the servers behind it. */
  static ServerTier behind(String name, ServerProcess proxy, List<ServerProcess> servers) {
    return new ServerTier(name, proxy, Stream.concat(Stream.of(proxy), servers.stream()).toList());
  }

  double cpuSeconds() {
    return ServerProcess.cpuSeconds(charged);
  }

  List<ProcessHandle> processes() {
    return charged.stream().map(ServerProcess::handle).toList();
  }
}
