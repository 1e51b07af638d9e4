package dev.shoal.cli.trace;

import dev.shoal.cli.trace.CsvHeader.Row;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.SequencedMap;

/**
 * Joins the rows of a CSV trace into requests. The rows of concurrent requests may be interleaved.
 */
final class CsvRequestAssembler {
  private static final int MAX_OPEN_REQUESTS = 10_000;

  private record Identity(String requestId, int type) {}

  private record Accesses(IntArrayList reads, IntArrayList writes) {}

  private final Trace trace;
  private final SequencedMap<Identity, Accesses> open = new LinkedHashMap<>();

  CsvRequestAssembler(Trace trace) {
    this.trace = trace;
  }

  void add(Row row) {
    if (row.requestId().isEmpty()) {
      throw new MalformedLineException(
          "request_id is empty. Give the rows of one request the same id.");
    }
    Identity identity = new Identity(row.requestId(), trace.requestType(row.request()));
    Accesses accesses =
        open.computeIfAbsent(identity, _ -> new Accesses(new IntArrayList(), new IntArrayList()));
    IntArrayList keys =
        switch (row.op().toLowerCase(Locale.ROOT)) {
          case "read", "r", "get" -> accesses.reads();
          case "write", "w", "set", "put" -> accesses.writes();
          default ->
              throw new MalformedLineException(
                  "op is "
                      + MalformedLineException.quote(row.op())
                      + ", and must be read or write.");
        };
    keys.add(trace.key(row.key()));
    if (open.size() > MAX_OPEN_REQUESTS) {
      closeOldest();
    }
  }

  void finish() {
    while (!open.isEmpty()) {
      closeOldest();
    }
  }

  private void closeOldest() {
    var oldest = open.pollFirstEntry();
    trace.add(oldest.getKey().type(), oldest.getValue().reads(), oldest.getValue().writes());
  }
}
