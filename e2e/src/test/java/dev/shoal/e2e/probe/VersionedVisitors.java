package dev.shoal.e2e.probe;

import static java.util.stream.Collectors.joining;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * The visitors of a {@link VersionedSite}, and its database. A row is stale if it is older than a
 * write that was answered before its page was asked for. The totals are printed as JSON, like those
 * of {@link MemcachedWorkload}. A test steers the visitors over HTTP.
 */
public final class VersionedVisitors {
  public static final int PORT = 9000;

  private static final int VISITORS = 4;
  private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(50);
  private static final int WRITE_ONE_IN = 20;
  private static final int REPORT_PAGES = 200;
  private static final int SWEEP_PAGES = 60;

  private final AtomicLongArray database = new AtomicLongArray(VersionedSite.ROWS);
  private final AtomicLongArray acknowledged = new AtomicLongArray(VersionedSite.ROWS);
  private final Totals totals = new Totals();
  private volatile boolean visiting;

  private VersionedVisitors() {}

  public static void main(String[] arguments) throws IOException {
    VersionedVisitors self = new VersionedVisitors();
    HttpServer server = PlainHttp.server(PORT);
    PlainHttp.route(server, "/select/", (ids, _) -> self.select(ids));
    PlainHttp.route(
        server, "/update/", (id, _) -> "" + self.database.incrementAndGet(Integer.parseInt(id)));
    PlainHttp.route(server, "/start/", (site, _) -> self.start(site));
    PlainHttp.route(server, "/stop", (_, _) -> self.stop());
    PlainHttp.route(server, "/sweep/", (site, _) -> self.sweep(site));
    PlainHttp.route(server, "/update-without-leases", (_, _) -> self.updateWithoutLeases());
    server.start();
  }

  private String select(String ids) {
    return Stream.of(ids.split(",", -1))
        .map(id -> String.valueOf(database.get(Integer.parseInt(id))))
        .collect(joining(" "));
  }

  private String start(String site) {
    visiting = true;
    for (int i = 0; i < VISITORS; i++) {
      new Thread(() -> visit(site)).start();
    }
    return "started";
  }

  private String stop() {
    visiting = false;
    return totals.json();
  }

  /** Reads some pages from one address, and returns the totals of those reads alone. */
  private String sweep(String site) throws IOException {
    Totals sweep = new Totals();
    for (int page = 0; page < SWEEP_PAGES; page++) {
      read(site, page, sweep);
    }
    return sweep.json();
  }

  /** Makes every cached row stale, so that a test can see that the check would notice. */
  private String updateWithoutLeases() {
    for (int row = 0; row < VersionedSite.ROWS; row++) {
      acknowledged.set(row, database.incrementAndGet(row));
    }
    return "updated";
  }

  private void visit(String site) {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    while (visiting) {
      long due = System.nanoTime() + PAUSE_NANOS;
      try {
        if (random.nextInt(WRITE_ONE_IN) == 0) {
          int row = random.nextInt(VersionedSite.ROWS);
          long version = Long.parseLong(PlainHttp.call(site, "POST", "/row/" + row));
          acknowledged.accumulateAndGet(row, version, Math::max);
          totals.countWrite();
        } else if (read(site, random.nextInt(VersionedSite.PAGES), totals) % REPORT_PAGES == 0) {
          totals.print();
        }
      } catch (IOException | RuntimeException e) {
        totals.countFailure();
        System.out.println(Instant.now() + " " + e);
      }
      LockSupport.parkNanos(due - System.nanoTime());
    }
  }

  /** Reads a page, and returns how many pages the totals then hold. */
  private long read(String site, int page, Totals into) throws IOException {
    List<Long> rows = VersionedSite.rowsOf(page);
    long[] oldest = rows.stream().mapToLong(row -> acknowledged.get(row.intValue())).toArray();
    String[] answer = PlainHttp.call(site, "GET", "/page/" + page).split(" ", -1);
    int stale = 0;
    for (int i = 0; i < oldest.length; i++) {
      stale += Long.parseLong(answer[2 + i]) < oldest[i] ? 1 : 0;
    }
    return into.countPage(answer[0], rows.size(), Integer.parseInt(answer[1]), stale);
  }

  private static final class Totals {
    private final Set<String> pods = new TreeSet<>();
    private long pages;
    private long reads;
    private long hits;
    private long stale;
    private long writes;
    private long failed;

    synchronized long countPage(String pod, int rows, int loadedRows, int staleRows) {
      pods.add(pod);
      reads += rows;
      hits += rows - loadedRows;
      stale += staleRows;
      return ++pages;
    }

    synchronized void countWrite() {
      writes++;
    }

    synchronized void countFailure() {
      failed++;
    }

    synchronized void print() {
      System.out.println(json());
    }

    synchronized String json() {
      return "{\"pages\":%d,\"reads\":%d,\"hits\":%d,\"stale\":%d,\"writes\":%d,\"failed\":%d,\"pods\":\"%s\"}"
          .formatted(pages, reads, hits, stale, writes, failed, String.join(" ", pods));
    }
  }
}
