package dev.shoal.auction.traffic;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import org.jspecify.annotations.Nullable;

/**
 * Makes requests over kept-alive connections. As a web browser does, it repeats a GET once if its
 * connection closes with no answer, and never a POST.
 */
record VisitorHttpClient(URI site) {
  private static final int TIMEOUT_MILLIS = 30_000;
  private static final int PAGE_BYTES = 1 << 20;

  static {
    System.getProperties().putIfAbsent("http.maxConnections", "1024");
  }

  record Page(int status, String html) {}

  /** Posts {@code form}, or makes a GET if there is none. */
  Page request(String path, @Nullable String form) throws IOException {
    var http = (HttpURLConnection) site.resolve(path).toURL().openConnection(Proxy.NO_PROXY);
    http.setConnectTimeout(TIMEOUT_MILLIS);
    http.setReadTimeout(TIMEOUT_MILLIS);
    http.setInstanceFollowRedirects(false);
    if (form != null) {
      byte[] body = form.getBytes(UTF_8);
      http.setDoOutput(true);
      http.setRequestProperty("Content-Type", "application/x-www-form-urlencoded");
      http.setFixedLengthStreamingMode(body.length);
      try (OutputStream out = http.getOutputStream()) {
        out.write(body);
      }
    }
    int status = http.getResponseCode();
    try (InputStream in = status < 400 ? http.getInputStream() : http.getErrorStream()) {
      return new Page(status, in == null ? "" : new String(in.readNBytes(PAGE_BYTES), UTF_8));
    }
  }
}
