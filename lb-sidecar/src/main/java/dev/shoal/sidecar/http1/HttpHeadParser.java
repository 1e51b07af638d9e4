package dev.shoal.sidecar.http1;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Parses the head of an HTTP/1.1 message: its first line and header fields. One instance is reused
 * for every message of a connection, so what it returns is valid only until the next {@link #read}.
 */
public final class HttpHeadParser {
  /** Whether the bytes so far are a whole head, the start of one, or malformed. */
  public enum Result {
    WHOLE,
    PARTIAL,
    MALFORMED
  }

  /** The content length of a message that has no Content-Length field. */
  public static final long UNSIZED = -1;

  /**
   * The content length of a message that has several Content-Length fields, or one that is not a
   * number.
   */
  public static final long AMBIGUOUS = -2;

  private static final int MAX_LENGTH_DIGITS = 18;
  private static final int INITIAL_BUFFER_BYTES = 512;
  private static final boolean[] NAME_CHARACTERS = nameCharacters();

  private byte[] bytes = new byte[INITIAL_BUFFER_BYTES];

  /**
   * The offset of each field's line, followed by the offset of the empty line that ends the head.
   */
  private int[] starts = new int[16];

  private int[] colons = new int[16];
  private int fields;

  /**
   * Parses the head at the start of {@code from}, without consuming it. A head of more than {@code
   * maxBytes} is malformed.
   */
  public Result read(ByteBuf from, int maxBytes) {
    int available = Math.min(from.readableBytes(), maxBytes);
    for (int size = Math.min(available, bytes.length); ; size = Math.min(available, 2 * size)) {
      bytes = size > bytes.length ? new byte[size] : bytes;
      from.getBytes(from.readerIndex(), bytes, 0, size);
      Result result = parse(size);
      if (result != Result.PARTIAL || size == available) {
        return result == Result.PARTIAL && size == maxBytes ? Result.MALFORMED : result;
      }
    }
  }

  /** Returns the size of the head in bytes, including the empty line that ends it. */
  public int size() {
    return starts[fields] + 2;
  }

  public String firstLine() {
    return new String(bytes, 0, starts[0] - 2, ISO_8859_1);
  }

  public int fields() {
    return fields;
  }

  /** Whether the field at this index has the name, ignoring case. */
  public boolean is(int field, String name) {
    return colons[field] - starts[field] == name.length() && begins(field, name);
  }

  public boolean isAny(int field, List<String> names) {
    for (int i = 0; i < names.size(); i++) {
      if (is(field, names.get(i))) {
        return true;
      }
    }
    return false;
  }

  public boolean begins(int field, String prefix) {
    if (colons[field] - starts[field] < prefix.length()) {
      return false;
    }
    for (int i = 0; i < prefix.length(); i++) {
      if (lower(bytes[starts[field] + i]) != lower(prefix.charAt(i))) {
        return false;
      }
    }
    return true;
  }

  /** The values of all fields with this name. */
  public List<String> values(String name) {
    List<String> values = List.of();
    for (int field = 0; field < fields; field++) {
      if (is(field, name)) {
        values = values.isEmpty() ? new ArrayList<>(1) : values;
        int start = colons[field] + 1;
        values.add(new String(bytes, start, starts[field + 1] - 2 - start, ISO_8859_1).trim());
      }
    }
    return values;
  }

  public @Nullable String first(String name) {
    List<String> values = values(name);
    return values.isEmpty() ? null : values.getFirst();
  }

  /** A number of bytes, {@link #UNSIZED} or {@link #AMBIGUOUS}. */
  public long contentLength() {
    List<String> lengths = values("content-length");
    if (lengths.size() != 1) {
      return lengths.isEmpty() ? UNSIZED : AMBIGUOUS;
    }
    String digits = lengths.getFirst();
    long length = digits.isEmpty() || digits.length() > MAX_LENGTH_DIGITS ? AMBIGUOUS : 0;
    for (int i = 0; i < digits.length() && length >= 0; i++) {
      int digit = digits.charAt(i) - '0';
      length = digit >= 0 && digit <= 9 ? 10 * length + digit : AMBIGUOUS;
    }
    return length;
  }

  /** Writes the first line and the fields that are to be kept, but not the empty line. */
  public void copyTo(ByteBuf to, IntPredicate kept) {
    int run = 0;
    for (int field = 0; field < fields; field++) {
      if (!kept.test(field)) {
        to.writeBytes(bytes, run, starts[field] - run);
        run = starts[field + 1];
      }
    }
    to.writeBytes(bytes, run, starts[fields] - run);
  }

  private Result parse(int size) {
    fields = -1;
    for (int start = 0; ; ) {
      int end = start;
      while (end < size && isText(bytes[end])) {
        end++;
      }
      if (end == size || (bytes[end] == '\r' && end + 1 == size)) {
        return Result.PARTIAL;
      }
      if (bytes[end] != '\r' || bytes[end + 1] != '\n') {
        return Result.MALFORMED;
      }
      if (end == start) {
        return fields < 0 ? Result.MALFORMED : Result.WHOLE;
      }
      if (fields >= 0 && !findColon(start)) {
        return Result.MALFORMED;
      }
      start = end + 2;
      if (++fields == starts.length) {
        starts = Arrays.copyOf(starts, 2 * fields);
        colons = Arrays.copyOf(colons, 2 * fields);
      }
      starts[fields] = start;
    }
  }

  // The scan needs no bounds check: the line ends in a carriage return, which is not a name
  // character.
  private boolean findColon(int start) {
    int at = start;
    while (NAME_CHARACTERS[bytes[at] & 0xff]) {
      at++;
    }
    colons[fields] = at;
    return at > start && bytes[at] == ':';
  }

  static boolean isText(byte octet) {
    return ((octet & 0xff) >= ' ' && octet != 0x7f) || octet == '\t';
  }

  private static int lower(int letter) {
    return letter >= 'A' && letter <= 'Z' ? letter + ('a' - 'A') : letter;
  }

  private static boolean[] nameCharacters() {
    boolean[] allowed = new boolean[256];
    for (int c = 0; c < 0x80; c++) {
      allowed[c] = Character.isLetterOrDigit(c) || "!#$%&'*+-.^_`|~".indexOf(c) >= 0;
    }
    return allowed;
  }
}
