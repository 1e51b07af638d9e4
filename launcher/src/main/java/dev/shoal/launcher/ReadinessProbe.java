package dev.shoal.launcher;

import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;

/** Asks a program's {@code /readyz}, as the kubelet does. */
public final class ReadinessProbe {
  private static final int TIMEOUT_MILLIS = 2000;

  private ReadinessProbe() {}

  /** Whether the program whose admin port is at this host:port answers that it is ready. */
  public static boolean passes(String adminAddress) {
    try {
      URI probe = URI.create("http://" + adminAddress + "/readyz");
      HttpURLConnection connection =
          (HttpURLConnection) probe.toURL().openConnection(Proxy.NO_PROXY);
      connection.setConnectTimeout(TIMEOUT_MILLIS);
      connection.setReadTimeout(TIMEOUT_MILLIS);
      int status = connection.getResponseCode();
      connection.disconnect();
      return status == HttpURLConnection.HTTP_OK;
    } catch (IOException notListening) {
      return false;
    }
  }
}
