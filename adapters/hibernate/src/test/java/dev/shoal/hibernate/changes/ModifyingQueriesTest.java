package dev.shoal.hibernate.changes;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ModifyingQueriesTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "UPDATE book SET title = '' RETURNING id",
        " /* why */ -- and how\n insert into book values (1) returning id",
        "with gone as (delete from book returning id) select count(*) from gone",
        "WITH moved AS (UPDATE ONLY book AS b\nSET shelf = 1 RETURNING id) SELECT * FROM moved"
      })
  void aChangeIsRecognized(String sql) {
    assertThat(ModifyingQueries.changesRows(sql)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "/* update */ (SELECT last_update FROM book)",
        "with next as (select id from book for update skip locked) select * from next"
      })
  void aReadIsNot(String sql) {
    assertThat(ModifyingQueries.changesRows(sql)).isFalse();
  }
}
