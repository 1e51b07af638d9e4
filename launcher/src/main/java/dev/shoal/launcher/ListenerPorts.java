package dev.shoal.launcher;

import dev.shoal.protocol.pod.Listener;
import dev.shoal.runtime.grpc.GrpcTransport;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.ToIntFunction;

/**
 * Where one program listens. The program is given a flag only for the listeners that are named
 * here, so an older release can be started without the flags that it does not know.
 *
 * @param host the address to bind
 */
public record ListenerPorts(String host, Map<Listener, Integer> ports) {
  /** The host that binds every address of the machine, as the programs in a pod do. */
  static final String ANY_HOST = "0.0.0.0";

  /** Gives each listener a free port on loopback. */
  public static ListenerPorts free(Collection<Listener> listeners) {
    return free(FreePorts.HOST, listeners);
  }

  /** Gives each listener a free port on {@code host}, such as {@link FreePorts#OTHER_POD_HOST}. */
  public static ListenerPorts free(String host, Collection<Listener> listeners) {
    return assign(host, listeners, _ -> FreePorts.next());
  }

  /** Gives each listener its default port, for a program that has {@code host} to itself. */
  public static ListenerPorts defaults(String host, Collection<Listener> listeners) {
    return assign(host, listeners, Listener::defaultPort);
  }

  public int port(Listener listener) {
    Integer port = ports.get(listener);
    if (port == null) {
      throw new IllegalArgumentException(listener + " is not among " + ports.keySet());
    }
    return port;
  }

  /** The listener's address as host:port. One that binds every address is reached on loopback. */
  public String address(Listener listener) {
    return GrpcTransport.address(host.equals(ANY_HOST) ? FreePorts.HOST : host, port(listener));
  }

  /** The flags that make a cache node or a sidecar listen here. */
  List<String> asFlags() {
    return settings("--listen=", Listener::argument);
  }

  /** The system properties that make an analyzer listen here. */
  List<String> asSystemProperties() {
    return settings(
        "-Dshoal.listen=", (listener, port) -> "-Dshoal." + listener.key() + "-port=" + port);
  }

  private List<String> settings(
      String hostPrefix, BiFunction<Listener, Integer, String> portSetting) {
    List<String> settings = new ArrayList<>(List.of(hostPrefix + host));
    ports.forEach((listener, port) -> settings.add(portSetting.apply(listener, port)));
    return settings;
  }

  private static ListenerPorts assign(
      String host, Collection<Listener> listeners, ToIntFunction<Listener> portOf) {
    Map<Listener, Integer> ports = new EnumMap<>(Listener.class);
    listeners.forEach(listener -> ports.put(listener, portOf.applyAsInt(listener)));
    return new ListenerPorts(host, Collections.unmodifiableMap(ports));
  }
}
