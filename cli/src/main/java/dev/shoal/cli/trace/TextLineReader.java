package dev.shoal.cli.trace;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.CodingErrorAction;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** The lines of a file, plain or gzip, in UTF-8, UTF-16 or UTF-32, with any kind of line end. */
final class TextLineReader implements AutoCloseable {
  private static final int BUFFER_SIZE = 1 << 16;
  private static final int MAX_LINE_CHARS = 32 << 20;
  private static final char BYTE_ORDER_MARK = '\uFEFF';
  private static final char END_OF_DOS_FILE = '\u001A';

  /**
   * The decoder puts this in place of bytes that it cannot decode. U+FFFF is a noncharacter, so
   * real text does not contain it.
   */
  private static final String UNDECODABLE = "\uFFFF";

  private final InputStream file;
  private final Reader text;
  private final char[] buffer = new char[BUFFER_SIZE];
  private final StringBuilder line = new StringBuilder();
  private int position;
  private int end;
  private boolean afterReturn;
  private long lineNumber;

  private TextLineReader(InputStream file) throws IOException {
    this.file = file;
    InputStream bytes = new BufferedInputStream(file, BUFFER_SIZE);
    byte[] start = peek(bytes);
    if (start[0] == 0x1f && start[1] == (byte) 0x8b) {
      bytes = new BufferedInputStream(new GZIPInputStream(bytes, BUFFER_SIZE), BUFFER_SIZE);
      start = peek(bytes);
    }
    text =
        new InputStreamReader(
            bytes,
            charsetOf(start)
                .newDecoder()
                .onMalformedInput(CodingErrorAction.REPLACE)
                .replaceWith(UNDECODABLE));
  }

  static TextLineReader open(Path path) throws IOException {
    InputStream file = Files.newInputStream(path);
    try {
      return new TextLineReader(file);
    } catch (IOException e) {
      file.close();
      throw e;
    }
  }

  /** The next line that is not blank, or null at the end. */
  @Nullable String nextLine() throws IOException {
    while (readLine()) {
      if (line.indexOf(UNDECODABLE) >= 0) {
        throw new MalformedLineException("it is not UTF-8 or UTF-16 text. Save the file as UTF-8.");
      }
      // Concatenated files have a byte order mark at the start of each part, so any line may begin
      // with one.
      int from = !line.isEmpty() && line.charAt(0) == BYTE_ORDER_MARK ? 1 : 0;
      String content = line.substring(from);
      if (!content.isBlank() && content.charAt(0) != END_OF_DOS_FILE) {
        return content;
      }
    }
    return null;
  }

  /** The number of the line that was read last, counted from 1. */
  long lineNumber() {
    return lineNumber;
  }

  @Override
  public void close() throws IOException {
    try (file) {
      text.close();
    }
  }

  private boolean readLine() throws IOException {
    line.setLength(0);
    lineNumber++;
    while (position < end || fill()) {
      if (afterReturn && buffer[position] == '\n') {
        position++;
      }
      afterReturn = false;
      int from = position;
      while (position < end && buffer[position] != '\n' && buffer[position] != '\r') {
        position++;
      }
      line.append(buffer, from, position - from);
      if (position < end) {
        afterReturn = buffer[position++] == '\r';
        return true;
      }
      if (line.length() > MAX_LINE_CHARS) {
        throw new MalformedLineException(
            "it is over 32 MiB long. Put each request on a line of its own.");
      }
    }
    return !line.isEmpty();
  }

  private boolean fill() throws IOException {
    position = 0;
    end = Math.max(0, text.read(buffer));
    return end > 0;
  }

  /** Returns the first four bytes without consuming them. A shorter file is padded with spaces. */
  private static byte[] peek(InputStream bytes) throws IOException {
    byte[] start = {' ', ' ', ' ', ' '};
    bytes.mark(start.length);
    bytes.readNBytes(start, 0, start.length);
    bytes.reset();
    return start;
  }

  /**
   * Detects the encoding by the byte order mark. Without one it assumes that the first character is
   * ASCII, and looks at which of its bytes are zero.
   */
  private static Charset charsetOf(byte[] start) {
    boolean littleEndianMark = start[0] == (byte) 0xff && start[1] == (byte) 0xfe;
    boolean bigEndianMark = start[0] == (byte) 0xfe && start[1] == (byte) 0xff;
    if (start[0] == 0 || bigEndianMark) {
      return start[1] == 0 ? StandardCharsets.UTF_32BE : StandardCharsets.UTF_16BE;
    }
    if (start[1] == 0 || littleEndianMark) {
      return start[2] == 0 && start[3] == 0 ? StandardCharsets.UTF_32LE : StandardCharsets.UTF_16LE;
    }
    return StandardCharsets.UTF_8;
  }
}
