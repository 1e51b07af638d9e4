package dev.shoal.cli.trace;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.dataformat.csv.CsvFactory;
import com.fasterxml.jackson.dataformat.csv.CsvParser;
import com.fasterxml.jackson.dataformat.csv.CsvSchema;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** How a CSV trace separates its cells, and which column holds what. */
final class CsvHeader {
  static final String EXAMPLE = "request_id,request,op,key";

  private static final List<String> COLUMNS = List.of("requestid", "request", "op", "key");
  private static final List<Character> SEPARATORS = List.of(',', ';', '\t', '|');
  private static final CsvFactory CSV = new CsvFactory().enable(CsvParser.Feature.TRIM_SPACES);

  /** One row, which is one read or write of a key. */
  record Row(String requestId, String request, String op, String key) {}

  private final CsvSchema schema;
  private final List<String> names;
  private final int[] positions;

  private CsvHeader(CsvSchema schema, List<String> names) {
    this.schema = schema;
    this.names = names;
    positions = COLUMNS.stream().mapToInt(names::indexOf).toArray();
  }

  /**
   * Parses a header. The result is empty unless the line names all four columns, in any order and
   * letter case.
   */
  static Optional<CsvHeader> in(String line) throws IOException {
    for (char separator : SEPARATORS) {
      CsvSchema schema = CsvSchema.emptySchema().withColumnSeparator(separator);
      List<String> names = cells(line, schema).map(CsvHeader::plain).orElse(List.of());
      if (names.containsAll(COLUMNS)) {
        return Optional.of(new CsvHeader(schema, names));
      }
    }
    return Optional.empty();
  }

  /**
   * Parses a complete row. The result is empty if every cell is empty, or if the row repeats the
   * header, as happens where files were concatenated.
   */
  Optional<Row> row(String line) throws IOException {
    List<String> cells = cells(line, schema).orElseThrow();
    if (cells.stream().allMatch(String::isEmpty) || isHeader(cells)) {
      return Optional.empty();
    }
    if (cells.stream().skip(names.size()).anyMatch(cell -> !cell.isEmpty())) {
      throw new MalformedLineException(
          "it has %d cells, and the header %d. Put quotes around a cell that holds '%c'."
              .formatted(cells.size(), names.size(), schema.getColumnSeparator()));
    }
    return Optional.of(new Row(cell(cells, 0), cell(cells, 1), cell(cells, 2), cell(cells, 3)));
  }

  /** False if the text ends within a quoted cell, or its quotes are wrong. */
  boolean isWholeRow(String text) throws IOException {
    return text.indexOf('"') < 0 || cells(text, schema).isPresent();
  }

  private boolean isHeader(List<String> cells) {
    return cell(cells, 2).equalsIgnoreCase("op") && plain(cells).containsAll(COLUMNS);
  }

  private String cell(List<String> cells, int column) {
    return positions[column] < cells.size() ? cells.get(positions[column]) : "";
  }

  private static List<String> plain(List<String> names) {
    return names.stream()
        .map(name -> name.toLowerCase(Locale.ROOT).replaceAll("[^a-z]", ""))
        .toList();
  }

  private static Optional<List<String>> cells(String line, CsvSchema schema) throws IOException {
    List<String> cells = new ArrayList<>();
    try (CsvParser csv = CSV.createParser(line)) {
      csv.setSchema(schema);
      for (JsonToken token = csv.nextToken(); token != null; token = csv.nextToken()) {
        if (token == JsonToken.VALUE_STRING) {
          cells.add(csv.getText());
        }
      }
      return Optional.of(cells);
    } catch (JsonProcessingException badQuotes) {
      return Optional.empty();
    }
  }
}
