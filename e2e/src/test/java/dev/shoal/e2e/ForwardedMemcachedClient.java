package dev.shoal.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.e2e.cluster.Namespace;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A memcached client of one pod, through {@code kubectl port-forward}. */
final class ForwardedMemcachedClient implements AutoCloseable {
  private static final Pattern LOCAL_PORT = Pattern.compile("127\\.0\\.0\\.1:([0-9]+)");

  private final Process forward;
  private final Socket socket;
  private final BufferedReader replies;

  ForwardedMemcachedClient(Namespace namespace, String pod) throws IOException {
    forward =
        new ProcessBuilder(
                namespace.tool().with("port-forward", "--address=127.0.0.1", pod, ":11211").words())
            .redirectErrorStream(true)
            .start();
    String announcement = String.valueOf(forward.inputReader().readLine());
    Matcher port = LOCAL_PORT.matcher(announcement);
    assertThat(port.find()).as(announcement).isTrue();
    socket = new Socket("127.0.0.1", Integer.parseInt(port.group(1)));
    socket.setSoTimeout(60_000);
    replies = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
  }

  boolean set(String key, String value) throws IOException {
    return ask("set %s 0 0 %d\r\n%s".formatted(key, value.length(), value)).equals("STORED");
  }

  Optional<String> get(String key) throws IOException {
    if (!ask("get " + key).startsWith("VALUE")) {
      return Optional.empty();
    }
    String value = replies.readLine();
    assertThat(replies.readLine()).isEqualTo("END");
    return Optional.of(value);
  }

  private String ask(String request) throws IOException {
    socket.getOutputStream().write((request + "\r\n").getBytes(UTF_8));
    return replies.readLine();
  }

  @Override
  public void close() throws IOException {
    forward.destroy();
    socket.close();
  }
}
