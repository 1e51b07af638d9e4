package dev.shoal.node.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class KeyHistoryTest {
  private final KeyHistory history = new KeyHistory();

  @Test
  void aReadThatOverlapsAWriteMaySeeEitherValue() {
    write("old", 0, 1);
    write("new", 5, 10);
    history.read("old", 6, 7);
    history.read("new", 8, 9);

    assertThat(history.violation()).isEmpty();
  }

  @Test
  void aReadThatStartsAfterAWriteEndedMayNotSeeTheOldValue() {
    write("old", 0, 1);
    write("new", 2, 3);
    history.read("old", 4, 5);

    assertThat(history.violation()).isPresent();
  }

  @Test
  void theOldValueMayNotReturnOnceTheNewWasRead() {
    write("old", 0, 1);
    write("new", 2, KeyHistory.UNKNOWN);
    history.read("new", 3, 4);
    history.read("old", 5, 6);

    assertThat(history.violation()).isPresent();
  }

  @Test
  void aWriteOfUnknownOutcomeNeedNeverTakeEffect() {
    write("old", 0, 1);
    write("new", 2, KeyHistory.UNKNOWN);
    history.read("old", 5, 6);

    assertThat(history.violation()).isEmpty();
  }

  @Test
  void aValueThatNobodyWroteIsCaught() {
    history.read("invented", 5, 6);

    assertThat(history.violation()).isPresent();
  }

  private void write(String value, long start, long end) {
    history.writeStarted(value, start);
    history.writeEnded(value, end);
  }
}
