package dev.shoal.frontend.redis;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.protobuf.ByteString;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/**
 * Splits a command that was typed as one line into words, which may be in single or double quotes.
 */
final class InlineCommandLine {
  private static final String SPACES = " \t\r\n";
  private static final String ESCAPE_LETTERS = "nrtba";
  private static final String ESCAPED = "\n\r\t\b\007";

  private final String line;
  private int at;

  /** The line has one character for each byte, and ends with its newline. */
  InlineCommandLine(String line) {
    this.line = line;
  }

  List<ByteString> words() {
    List<ByteString> words = new ArrayList<>();
    for (; at < line.length(); at++) {
      if (!isAtSpace()) {
        words.add(ByteString.copyFrom(readWord(), ISO_8859_1));
      }
    }
    return words;
  }

  private String readWord() {
    StringBuilder word = new StringBuilder();
    while (!isAtSpace()) {
      char next = line.charAt(at++);
      if (next == '"' || next == '\'') {
        readQuoted(next, word);
      } else {
        word.append(next);
      }
    }
    return word.toString();
  }

  private void readQuoted(char quote, StringBuilder word) {
    while (at < line.length() - 1 && line.charAt(at) != quote) {
      char next = line.charAt(at++);
      word.append(next == '\\' && (quote == '"' || line.charAt(at) == quote) ? readEscape() : next);
    }
    at++;
    if (at >= line.length() || !isAtSpace()) {
      throw RespParser.protocolError("unbalanced quotes in request");
    }
  }

  private char readEscape() {
    char letter = line.charAt(at++);
    if (letter == 'x'
        && HexFormat.isHexDigit(line.charAt(at))
        && HexFormat.isHexDigit(line.charAt(at + 1))) {
      at += 2;
      return (char) HexFormat.fromHexDigits(line, at - 2, at);
    }
    int known = ESCAPE_LETTERS.indexOf(letter);
    return known < 0 ? letter : ESCAPED.charAt(known);
  }

  private boolean isAtSpace() {
    return SPACES.indexOf(line.charAt(at)) >= 0;
  }
}
