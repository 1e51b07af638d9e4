package dev.shoal.cli.trace;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import dev.shoal.cli.console.CommandFailure;
import it.unimi.dsi.fastutil.ints.IntList;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class TraceReaderTest {
  private static final String JSON =
      """
      {"time":1,"request":"/café","reads":["7","a,b"]}
      {"request":"/buy","reads":[],"writes":["7"],"agent":{"name":"x"}}
      """;
  private static final String CSV =
      """
      request_id,request,op,key
      1,/café,read,7
      2,/buy,write,7
      1,/café,read,"a,b"
      """;

  @TempDir Path directory;

  static Stream<Arguments> formsOfOneTrace() throws IOException {
    String semicolons = CSV.replace(",", ";").replace("\"a;b\"", "a,b");
    return Stream.of(
        argumentSet("JSON Lines", JSON.getBytes(UTF_8)),
        argumentSet("byte order mark", ("\uFEFF" + JSON).getBytes(UTF_8)),
        argumentSet("UTF-16", JSON.getBytes(UTF_16)),
        argumentSet("UTF-16 as Windows saves it", ("\uFEFF" + CSV).getBytes(UTF_16LE)),
        argumentSet("UTF-16 without a mark", JSON.getBytes(UTF_16BE)),
        argumentSet("CRLF and blank lines", JSON.replace("\n", "\r\n \r\n").getBytes(UTF_8)),
        argumentSet("CR", CSV.replace("\n", "\r").getBytes(UTF_8)),
        argumentSet("no last line end", JSON.strip().getBytes(UTF_8)),
        argumentSet("numbers for keys", JSON.replace("\"7\"", "7").getBytes(UTF_8)),
        argumentSet("gzip", gzip(JSON.getBytes(UTF_16))),
        argumentSet("CSV with interleaved requests", CSV.getBytes(UTF_8)),
        argumentSet(
            "line breaks in a quoted note",
            CSV.replace("key", "key,note")
                .replace("write,7", "write,7,\"one\n\"\"two\"\",\nthree\"")
                .getBytes(UTF_8)),
        argumentSet("semicolons", semicolons.getBytes(UTF_8)),
        argumentSet(
            "a title and empty rows", ("Monday;;\n\n" + semicolons + ";;;\n").getBytes(UTF_8)),
        argumentSet(
            "other letter case",
            CSV.replace("request_id,request,op,key", "Request ID, REQUEST, Op, Key")
                .replace("write", "WRITE")
                .getBytes(UTF_8)));
  }

  @ParameterizedTest
  @MethodSource("formsOfOneTrace")
  void readsATraceHoweverItWasSaved(byte[] content) throws IOException {
    Trace trace = read(content);

    assertThat(trace.requests())
        .map(request ->
            trace.requestTypes().name(request.type())
                + names(trace, request.reads())
                + names(trace, request.writes()))
        .containsExactly("/café[7, a,b][]", "/buy[][7]");
  }

  static Stream<Arguments> brokenTraces() {
    return Stream.of(
        Arguments.of(JSON + "\n{\"request\":\"/a\",\"reads\":[", "line 4: the JSON stops short"),
        Arguments.of(JSON + "{request:1}", "line 3: it is not valid JSON at column 2"),
        Arguments.of(JSON + "{\"reads\":[\"a\"]}", "line 3: it has no \"request\""),
        Arguments.of("{\"request\":\"/a\",\"read\":[\"a\"]}", "line 1: it has no \"reads\""),
        Arguments.of("{\"request\":\"/a\",\"reads\":\"a\"}", "line 1: \"reads\" must be a list"),
        Arguments.of("{\"request\":\"/a\",\"reads\":[null]}", "line 1: a key must be a string"),
        Arguments.of(JSON.replace("a,b", "k".repeat(1025)), "line 1: a key has 1025 bytes"),
        Arguments.of(JSON.replace("\n", ""), "line 1: more follows the request"),
        Arguments.of(CSV + "3,/a,erase,7", "line 5: op is 'erase'"),
        Arguments.of(CSV + "3,/a,read,a,b", "line 5: it has 5 cells"),
        Arguments.of(CSV + "3,/a,read,\"a\n4,/a,read,b", "line 5: a quoted cell is not closed"),
        Arguments.of("GET /index.html 200", "this is not a trace"),
        Arguments.of("", "holds no reads"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("brokenTraces")
  void namesABrokenLineAndItsCause(String content, String message) {
    assertRefused(content.getBytes(UTF_8), message);
  }

  @Test
  void doesNotGuessAtACodePage() {
    assertRefused(CSV.getBytes(ISO_8859_1), "line 2: it is not UTF-8");
  }

  @Test
  void refusesGzipThatStopsShort() throws IOException {
    assertRefused(Arrays.copyOf(gzip(JSON.getBytes(UTF_8)), 40), "gzip that stops short");
  }

  private void assertRefused(byte[] content, String message) {
    assertThatThrownBy(() -> read(content))
        .isInstanceOf(CommandFailure.class)
        .hasMessageContaining(message);
  }

  private Trace read(byte[] content) throws IOException {
    return TraceReader.read(Files.write(directory.resolve("trace"), content));
  }

  private static List<String> names(Trace trace, IntList keys) {
    return keys.intStream().mapToObj(trace.keys()::name).toList();
  }

  private static byte[] gzip(byte[] content) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(bytes)) {
      out.write(content);
    }
    return bytes.toByteArray();
  }
}
