package dev.shoal.cli.trace;

import dev.shoal.cli.console.CommandFailure;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;

/** Reads a whole trace, telling its format from its content. */
public final class TraceReader {
  /** A CSV header may have a title and notes above it. */
  private static final int MAX_LINES_ABOVE_HEADER = 20;

  private static final int MAX_LINES_IN_A_ROW = 20;

  private TraceReader() {}

  public static Trace read(Path path) {
    try (TextLineReader file = TextLineReader.open(path)) {
      Trace trace = read(file, path);
      if (trace.requests().stream().allMatch(request -> request.reads().isEmpty())) {
        throw CommandFailure.badInput(
            path + " holds no reads. A trace has lines like " + JsonLinesParser.EXAMPLE);
      }
      return trace;
    } catch (EOFException e) {
      throw CommandFailure.badInput(path + " is gzip that stops short. Copy or pack it again.");
    } catch (IOException e) {
      throw CommandFailure.cannotRead(path, e);
    } catch (OutOfMemoryError e) {
      throw CommandFailure.failed(
          path + " does not fit in memory. Use a part of it, or set JDK_JAVA_OPTIONS=-Xmx8g.");
    }
  }

  private static Trace read(TextLineReader file, Path path) throws IOException {
    Trace trace = new Trace();
    try {
      String first = file.nextLine();
      if (first == null) {
        return trace;
      }
      if (first.strip().startsWith("{") || first.strip().startsWith("[")) {
        JsonLinesParser lines = new JsonLinesParser(trace);
        for (String line = first; line != null; line = file.nextLine()) {
          lines.add(line);
        }
      } else {
        readCsv(file, findHeader(first, file).orElseThrow(() -> neither(path)), trace);
      }
      return trace;
    } catch (MalformedLineException e) {
      throw CommandFailure.badInput(
          path + ", line " + e.line().orElse(file.lineNumber()) + ": " + e.getMessage());
    }
  }

  private static Optional<CsvHeader> findHeader(String first, TextLineReader file)
      throws IOException {
    String line = first;
    for (int above = 0; line != null && above <= MAX_LINES_ABOVE_HEADER; above++) {
      Optional<CsvHeader> header = CsvHeader.in(line);
      if (header.isPresent()) {
        return header;
      }
      line = file.nextLine();
    }
    return Optional.empty();
  }

  private static void readCsv(TextLineReader file, CsvHeader header, Trace trace)
      throws IOException {
    CsvRequestAssembler rows = new CsvRequestAssembler(trace);
    for (String line = file.nextLine(); line != null; line = file.nextLine()) {
      header.row(rowFrom(line, file, header)).ifPresent(rows::add);
    }
    rows.finish();
  }

  /** Reads one CSV row, which spans several lines if a quoted cell holds line breaks. */
  private static String rowFrom(String first, TextLineReader file, CsvHeader header)
      throws IOException {
    long start = file.lineNumber();
    String row = first;
    for (int lines = 1; !header.isWholeRow(row); lines++) {
      String next = lines < MAX_LINES_IN_A_ROW ? file.nextLine() : null;
      if (next == null) {
        throw new MalformedLineException(start, "a quoted cell is not closed where it ends.");
      }
      row += "\n" + next;
    }
    return row;
  }

  private static CommandFailure neither(Path path) {
    return CommandFailure.badInput(
        "%s, line 1: this is not a trace. It must start with a line like %s, or with the CSV header %s"
            .formatted(path, JsonLinesParser.EXAMPLE, CsvHeader.EXAMPLE));
  }
}
