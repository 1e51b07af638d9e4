package dev.shoal.cli.trace;

import dev.shoal.protocol.hashing.WireHashes;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;

/**
 * Gives each distinct name a number, from 0 in the order first seen. A large trace names millions
 * of keys tens of millions of times, so the names are packed into one array, and a name can be
 * looked up straight from a parser's buffer.
 */
public final class NameInterner {
  public static final int UNKNOWN = -1;

  /** A name is preceded by its number in two characters, and its length in one. */
  private static final int HEADER_CHARS = 3;

  /** The most characters of all names together. */
  private static final int MAX_CHARS = Integer.MAX_VALUE - 8;

  private char[] text = new char[1024];
  private int used;
  private final IntArrayList starts = new IntArrayList();

  /**
   * An open-addressing table. A cell has a name's hash above where its characters start, or is 0.
   */
  private long[] cells = new long[16];

  NameInterner() {}

  public int size() {
    return starts.size();
  }

  public String name(int number) {
    int start = starts.getInt(number);
    return new String(text, start, text[start - 1]);
  }

  public int numberOf(String name) {
    return numberOf(name.toCharArray(), 0, name.length());
  }

  int numberOf(char[] buffer, int offset, int length) {
    int hash = hash(buffer, offset, length);
    for (int cell = hash & (cells.length - 1);
        cells[cell] != 0;
        cell = (cell + 1) & (cells.length - 1)) {
      int start = (int) cells[cell];
      if (hashIn(cells[cell]) == hash
          && Arrays.equals(text, start, start + text[start - 1], buffer, offset, offset + length)) {
        return text[start - 3] << Character.SIZE | text[start - 2];
      }
    }
    return UNKNOWN;
  }

  /** Adds a name that is new, and has at most 65,535 characters. */
  int add(String name) {
    long end = (long) used + HEADER_CHARS + name.length();
    if (end > MAX_CHARS) {
      throw new MalformedLineException(
          "the trace has over 2 billion characters of different names. Use a part of it.");
    }
    int number = size();
    int start = used + HEADER_CHARS;
    text =
        end <= text.length ? text : Arrays.copyOf(text, (int) Math.min(MAX_CHARS, end + end / 2));
    text[start - 3] = (char) (number >>> Character.SIZE);
    text[start - 2] = (char) number;
    text[start - 1] = (char) name.length();
    name.getChars(0, name.length(), text, start);
    used = (int) end;
    starts.add(start);
    if (2 * size() > cells.length) {
      long[] former = cells;
      cells = new long[2 * former.length];
      Arrays.stream(former).filter(cell -> cell != 0).forEach(this::insert);
    }
    insert((long) hash(text, start, name.length()) << Integer.SIZE | start);
    return number;
  }

  private void insert(long entry) {
    int cell = hashIn(entry) & (cells.length - 1);
    while (cells[cell] != 0) {
      cell = (cell + 1) & (cells.length - 1);
    }
    cells[cell] = entry;
  }

  private static int hashIn(long cell) {
    return (int) (cell >>> Integer.SIZE);
  }

  private static int hash(char[] buffer, int offset, int length) {
    long hash = 0;
    for (int at = offset; at < offset + length; at++) {
      hash = 0x100000001b3L * hash + buffer[at];
    }
    return (int) WireHashes.mix(hash);
  }
}
