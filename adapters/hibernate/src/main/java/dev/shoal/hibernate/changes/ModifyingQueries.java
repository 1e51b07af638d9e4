package dev.shoal.hibernate.changes;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Recognizes SQL that changes rows although it is run as a query, as with {@code returning}. */
public final class ModifyingQueries {
  private static final Pattern FIRST_WORD =
      Pattern.compile("(?:[\\s(]++|/\\*.*?\\*/|--[^\\n]*+)*+(\\w+)", Pattern.DOTALL);
  private static final Set<String> CHANGING_WORDS =
      Set.of("insert", "update", "delete", "merge", "replace");

  /** A change inside a {@code with}. The pattern leaves out {@code for update}. */
  private static final Pattern INNER_CHANGE =
      Pattern.compile(
          "\\b(?:insert\\s+into|delete\\s+from|merge\\s+into|update(?:\\s+\\S+){1,4}?\\s+set)\\b",
          Pattern.CASE_INSENSITIVE);

  private ModifyingQueries() {}

  public static boolean changesRows(String sql) {
    if (sql.startsWith("select ")) {
      return false;
    }
    Matcher first = FIRST_WORD.matcher(sql);
    String word = first.lookingAt() ? first.group(1).toLowerCase(Locale.ROOT) : "";
    return CHANGING_WORDS.contains(word)
        || (word.equals("with") && INNER_CHANGE.matcher(sql).find());
  }
}
