package dev.shoal.bench.auction;

import dev.shoal.bench.auction.members.SiteReplicas.Ports;
import dev.shoal.launcher.ChildProcesses;
import java.util.List;

/**
 * A memcached for each member. Each has a single chunk size, so that it holds the same number of
 * objects as the other contenders, whatever their sizes.
 */
record MemcachedServers(ChildProcesses children, ContenderProcesses processes, int objectsPerMember)
    implements CacheServers {
  private static final int PAGE_BYTES = 1 << 20;
  private static final int MAX_OBJECT_BYTES = 512;

  @Override
  public List<Ports> start(List<Integer> httpPorts) {
    List<Ports> members = CacheServers.super.start(httpPorts);
    int pages = Math.ceilDiv(objectsPerMember * MAX_OBJECT_BYTES, PAGE_BYTES);
    int chunk = PAGE_BYTES / Math.ceilDiv(objectsPerMember, pages) / 8 * 8;
    for (Ports member : members) {
      String command =
          "memcached -u nobody -l 127.0.0.1 -U 0 -t 1 -I 512k -m %d -o slab_sizes=%d -p %d"
              .formatted(pages, chunk, member.cache());
      String name = "memcached-" + members.indexOf(member);
      processes
          .add("cache", children.start(name, List.of(command.split(" "))))
          .awaitListening(member.cache());
    }
    return members;
  }
}
