package dev.shoal.client;

import com.google.common.base.Splitter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Where the client finds the fleet: what its builder was given, and otherwise the environment.
 *
 * @param own the client's own node or sidecar, or null if the builder was given none
 * @param fallbacks likewise the other nodes
 * @param tlsDirectory likewise the folder of the client's certificates
 */
record NodeAddresses(
    @Nullable String own,
    @Nullable List<String> fallbacks,
    @Nullable Path tlsDirectory,
    Map<String, String> environment) {
  private static final String ADDRESS_VARIABLE = "SHOAL_ADDRESS";
  private static final String TLS_VARIABLE = "SHOAL_TLS_DIR";
  private static final String FALLBACK_VARIABLE = "SHOAL_FALLBACK_ADDRESSES";
  private static final String FALLBACK_TLS_VARIABLE = "SHOAL_FALLBACK_TLS_DIR";

  /**
   * Returns a transport for each address, the client's own first.
   *
   * @throws IllegalArgumentException if an address or the certificates cannot be used
   */
  List<CallTransport> transports(boolean useLocalSocket) {
    String usual = variable(ADDRESS_VARIABLE).orElse("localhost:7400");
    Path tls =
        tlsDirectory != null ? tlsDirectory : variable(TLS_VARIABLE).map(Path::of).orElse(null);
    List<CallTransport> routes = new ArrayList<>();
    try {
      routes.add(
          own == null
              ? CallTransport.to(usual, ADDRESS_VARIABLE, tls, useLocalSocket)
              : CallTransport.to(own, "the cache address", tls, useLocalSocket));
      if (fallbacks != null) {
        fallbacks.forEach(it -> routes.add(CallTransport.to(it, "a fallback address", tls, false)));
      } else if (own == null || own.equals(usual)) {
        // With another address the client may be of another fleet, where these leases mean nothing.
        Path theirs = variable(FALLBACK_TLS_VARIABLE).map(Path::of).orElse(tls);
        Splitter.on(',')
            .trimResults()
            .omitEmptyStrings()
            .split(variable(FALLBACK_VARIABLE).orElse(""))
            .forEach(it -> routes.add(CallTransport.to(it, FALLBACK_VARIABLE, theirs, false)));
      }
    } catch (IllegalArgumentException refused) {
      routes.forEach(CallTransport::close);
      throw refused;
    }
    return routes;
  }

  private Optional<String> variable(String name) {
    return Optional.ofNullable(environment.get(name))
        .map(String::strip)
        .filter(it -> !it.isEmpty());
  }
}
