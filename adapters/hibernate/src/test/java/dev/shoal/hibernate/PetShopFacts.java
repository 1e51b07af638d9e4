package dev.shoal.hibernate;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * All that the pet shop's database holds at one moment, read with plain JDBC, as the answer that
 * each question of {@link PetShopReads} should get.
 */
record PetShopFacts(Map<String, List<Long>> answers) {
  private static final String EVERYTHING =
      """
      select 'owner', id, token, score, 0 from Owner
      union all select 'pet', p.id, p.score, coalesce(p.owner_id, 0), coalesce(d.barks, -1)
        from Pet p left join Dog d on d.id = p.id
      union all select 'toy', id, score, coalesce(owner_id, 0), 0 from Toy
      union all select 'club', id, version, score, 0 from Club
      union all select 'tag', owner_id, tag, 0, 0 from tags
      union all select 'membership', owner_id, club_id, 0, 0 from memberships
      order by 1, 3, 2
      """;

  static PetShopFacts read(Connection connection) throws SQLException {
    PetShopFacts facts = new PetShopFacts(new TreeMap<>());
    try (PreparedStatement select = connection.prepareStatement(EVERYTHING);
        ResultSet rows = select.executeQuery()) {
      while (rows.next()) {
        facts.addRow(
            rows.getString(1), rows.getLong(2), rows.getLong(3), rows.getLong(4), rows.getLong(5));
      }
    }
    facts.answers.forEach((question, answer) -> {
      if (question.matches("(toys|members) .*")) {
        Collections.sort(answer);
      }
    });
    return facts;
  }

  /** An absent row and an empty collection are both an empty list. */
  List<Long> answer(String question) {
    return answers.getOrDefault(question, List.of());
  }

  private void addRow(String kind, long id, long first, long second, long third) {
    switch (kind) {
      case "owner" -> {
        add("owner " + id, first, second);
        add("token " + first, id);
      }
      case "pet" -> {
        add("pet " + id, first, second, third);
        add("pets " + second, id);
        add("pet scores", first);
      }
      case "toy" -> {
        add("toy " + id, first);
        add("toys " + second, id);
      }
      case "club" -> add("club " + id, first, second);
      case "tag" -> add("tags " + id, first);
      default -> {
        add("clubs " + id, first);
        add("members " + first, id);
      }
    }
  }

  private void add(String question, Long... numbers) {
    answers.computeIfAbsent(question, first -> new ArrayList<>()).addAll(List.of(numbers));
  }
}
