package dev.shoal.bench.auction;

import dev.shoal.bench.auction.members.SiteReplicas.Ports;
import dev.shoal.launcher.FreePorts;
import java.net.InetSocketAddress;
import java.util.List;

/** The processes that a contender's cache needs beside the site. By default there are none. */
interface CacheServers {
  CacheServers NONE = new CacheServers() {};

  /**
   * Starts the processes for members that will serve HTTP on these ports, and returns the members'
   * ports once the cache can be called.
   */
  default List<Ports> start(List<Integer> httpPorts) {
    return httpPorts.stream().map(http -> new Ports(http, FreePorts.next())).toList();
  }

  /** Where the Service sends the connections for a member's pod. */
  default InetSocketAddress entranceOf(Ports member) {
    return new InetSocketAddress(FreePorts.HOST, member.http());
  }

  /** Whether the cache has done all that it must do before it is measured. */
  default boolean isPrepared() {
    return true;
  }

  /** Cuts back a cache that cannot limit itself. It is called before each period of traffic. */
  default void trim() {}

  /** A sentence on what the cache holds, or has done since the last call. It may be empty. */
  default String describeSinceLast() {
    return "";
  }
}
