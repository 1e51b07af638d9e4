package dev.shoal.frontend.api;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.protobuf.ByteString;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A pattern over bytes in Redis's glob syntax. Matching backtracks only to the latest star, so it
 * takes at most the product of the two lengths, whatever the pattern.
 */
public final class GlobPattern {
  private static final int BYTE_VALUES = 256;

  /** For each place in the pattern, the bytes that match it, or null for a star. */
  private final List<@Nullable BitSet> places = new ArrayList<>();

  public GlobPattern(ByteString glob) {
    String text = glob.toString(ISO_8859_1);
    int at = 0;
    while (at < text.length()) {
      char next = text.charAt(at++);
      BitSet accepted = new BitSet(BYTE_VALUES);
      if (next == '?') {
        accepted.set(0, BYTE_VALUES);
      } else if (next == '[') {
        at = readClass(text, at, accepted);
      } else {
        accepted.set(next == '\\' && at < text.length() ? text.charAt(at++) : next);
      }
      places.add(next == '*' ? null : accepted);
    }
  }

  public boolean matches(ByteString text) {
    return matches(text.toByteArray(), 0, text.size());
  }

  /** Matches the bytes from {@code from} up to but excluding {@code to}. */
  public boolean matches(byte[] text, int from, int to) {
    int place = 0;
    int at = from;
    int afterStar = -1;
    int starEnd = from;
    while (at < to) {
      BitSet accepted = place < places.size() ? places.get(place) : null;
      if (accepted == null && place < places.size()) {
        afterStar = ++place;
        starEnd = at;
      } else if (accepted != null && accepted.get(text[at] & 0xff)) {
        place++;
        at++;
      } else if (afterStar >= 0) {
        place = afterStar;
        at = ++starEnd;
      } else {
        return false;
      }
    }
    while (place < places.size() && places.get(place) == null) {
      place++;
    }
    return place == places.size();
  }

  /** Reads what follows an opening bracket, and returns the index after the closing one. */
  private static int readClass(String text, int from, BitSet accepted) {
    boolean negated = text.startsWith("^", from);
    int at = negated ? from + 1 : from;
    for (; at < text.length() && text.charAt(at) != ']'; at++) {
      char first = text.charAt(at);
      if (first == '\\' && at + 1 < text.length()) {
        accepted.set(text.charAt(++at));
      } else if (at + 2 < text.length() && text.charAt(at + 1) == '-') {
        at += 2;
        accepted.set(Math.min(first, text.charAt(at)), Math.max(first, text.charAt(at)) + 1);
      } else {
        accepted.set(first);
      }
    }
    if (negated) {
      accepted.flip(0, BYTE_VALUES);
    }
    return at + 1;
  }
}
