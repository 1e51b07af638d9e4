package dev.shoal.runtime.flags;

import dev.shoal.protocol.pod.Listener;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The {@code --NAME-port} flags of one program, one for each of its {@link Listener}s. */
public final class PortFlags {
  private final Map<Listener, OptionSpec> options = new LinkedHashMap<>();

  private PortFlags(List<Listener> listeners, List<Listener> onByDefault) {
    for (Listener listener : listeners) {
      options.put(
          listener,
          OptionSpec.builder(listener.flag())
              .type(Integer.class)
              .paramLabel("PORT")
              .description(listener.description())
              .initialValue(onByDefault.contains(listener) ? listener.defaultPort() : null)
              .build());
    }
  }

  /**
   * Creates flags, of which those in {@code onByDefault} take their default port when they are
   * absent.
   */
  public static PortFlags of(List<Listener> listeners, List<Listener> onByDefault) {
    return new PortFlags(listeners, onByDefault);
  }

  /** Creates flags for listeners that stay closed when their flag is absent. */
  public static PortFlags offByDefault(List<Listener> listeners) {
    return new PortFlags(listeners, List.of());
  }

  public void addTo(CommandSpec command) {
    options.values().forEach(command::addOption);
  }

  /** Returns the port of each listener that is on, once the command line has been parsed. */
  public Map<Listener, Integer> ports() {
    Map<Listener, Integer> ports = new LinkedHashMap<>();
    options.forEach((listener, option) -> {
      Integer port = option.getValue();
      if (port != null) {
        ports.put(listener, port);
      }
    });
    return ports;
  }
}
