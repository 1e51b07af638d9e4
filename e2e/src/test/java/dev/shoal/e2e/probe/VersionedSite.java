package dev.shoal.e2e.probe;

import static java.util.stream.Collectors.joining;

import com.sun.net.httpserver.HttpServer;
import dev.shoal.client.Cache;
import dev.shoal.client.Codec;
import dev.shoal.client.Scope;
import dev.shoal.client.Shoal;
import java.io.IOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;

/**
 * A site that starts quickly, and whose rows are version numbers, so that a visitor can tell a
 * stale one. It uses the Java client with no setting. The pages of one topic share their rows, and
 * their URLs hash apart, which is the case that plans are for.
 */
public final class VersionedSite {
  static final int PORT = 8080;
  static final int PAGES = 270;
  private static final int TOPICS = 9;
  private static final int ROWS_OF_TOPIC = 100;
  private static final int ROWS_OF_PAGE = 20;
  static final int ROWS = TOPICS * ROWS_OF_TOPIC;

  private final Shoal shoal = Shoal.connect();
  private final Cache<Long, Long> rows = shoal.cache("row", Codec.longs(), Codec.longs());
  private final String database;

  private VersionedSite(String database) {
    this.database = database;
  }

  /** Takes the host:port of the database, which {@link VersionedVisitors} keeps. */
  public static void main(String[] arguments) throws IOException {
    VersionedSite site = new VersionedSite(arguments[0]);
    HttpServer server = PlainHttp.server(PORT);
    PlainHttp.route(server, "/healthz", (_, _) -> "ok");
    PlainHttp.route(server, "/row/", (row, _) -> site.write(Long.parseLong(row)));
    PlainHttp.route(
        server,
        "/page/",
        (page, exchange) -> {
          try (Scope _ =
              Scope.request(exchange.getRequestHeaders().getFirst(Scope.REQUEST_HEADER))) {
            return site.read(Integer.parseInt(page));
          }
        });
    server.start();
    Runtime.getRuntime().addShutdownHook(new Thread(() -> server.stop(2)));
  }

  static List<Long> rowsOf(int page) {
    long first = (long) (page % TOPICS) * ROWS_OF_TOPIC;
    return new Random(page)
        .longs(first, first + ROWS_OF_TOPIC)
        .distinct()
        .limit(ROWS_OF_PAGE)
        .boxed()
        .toList();
  }

  /** Answers with the pod's name, how many rows came from the database, and each row's version. */
  private String read(int page) throws IOException {
    List<Long> ids = rowsOf(page);
    AtomicInteger loaded = new AtomicInteger();
    Map<Long, Long> versions =
        rows.getAll(
            ids,
            missing -> {
              loaded.addAndGet(missing.size());
              return load(missing);
            });
    return ids.stream()
        .map(id -> String.valueOf(versions.get(id)))
        .collect(joining(" ", System.getenv("HOSTNAME") + " " + loaded + " ", ""));
  }

  private Map<Long, Long> load(Collection<Long> missing) throws IOException {
    List<Long> ids = List.copyOf(missing);
    String path = ids.stream().map(String::valueOf).collect(joining(",", "/select/", ""));
    String[] versions = PlainHttp.call(database, "GET", path).split(" ", -1);
    Map<Long, Long> found = new HashMap<>();
    for (int i = 0; i < ids.size(); i++) {
      found.put(ids.get(i), Long.valueOf(versions[i]));
    }
    return found;
  }

  /** Updates the row under a write lease, and answers with its new version. */
  private String write(long id) throws IOException {
    AtomicReference<String> version = new AtomicReference<>();
    shoal
        .write()
        .invalidate(rows, id)
        .commit(() -> version.set(PlainHttp.call(database, "POST", "/update/" + id)));
    return String.valueOf(version.get());
  }
}
