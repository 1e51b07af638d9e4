package dev.shoal.node.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.node.simulation.SerializationGraph.Read;
import dev.shoal.node.simulation.SerializationGraph.Transaction;
import java.util.List;
import org.junit.jupiter.api.Test;

class SerializationGraphTest {
  private final SerializationGraph history = new SerializationGraph();
  private final Transaction load = update(List.of(), "x", "y");
  private final Read x0 = new Read("x", 1, load.number);
  private final Read y0 = new Read("y", 1, load.number);

  @Test
  void twoReadersMaySeeUnrelatedUpdatesInOppositeOrders() {
    Read x1 = new Read("x", 2, update(List.of(x0), "x").number);
    Read y1 = new Read("y", 2, update(List.of(y0), "y").number);
    history.begin().reads.addAll(List.of(x1, y0));
    history.begin().reads.addAll(List.of(x0, y1));

    assertThat(history.violation()).isEmpty();
  }

  @Test
  void halfOfAnUpdateIsCaughtAlsoInATransactionThatAborted() {
    Transaction both = update(List.of(x0, y0), "x", "y");
    Transaction reader = history.begin();
    reader.reads.addAll(List.of(new Read("x", 2, both.number), y0));
    reader.aborted = true;

    assertThat(history.violation()).get().asString().contains("but");
  }

  @Test
  void anEffectWithoutItsCauseIsCaught() {
    Read x1 = new Read("x", 2, update(List.of(), "x").number);
    Read y1 = new Read("y", 2, update(List.of(x1), "y").number);
    history.begin().reads.addAll(List.of(x0, y1));

    assertThat(history.violation()).get().asString().contains("but");
  }

  @Test
  void writeSkewIsCaught() {
    update(List.of(x0, y0), "x");
    update(List.of(x0, y0), "y");

    assertThat(history.violation()).contains("a cycle among the committed updates");
  }

  @Test
  void aLostUpdateIsCaught() {
    update(List.of(x0), "x");
    update(List.of(x0), "x");

    assertThat(history.violation()).get().asString().contains("two commits replaced");
  }

  @Test
  void aReadOfAnAbortedWriteIsCaught() {
    load.aborted = true;
    history.begin().reads.add(x0);

    assertThat(history.violation()).get().asString().contains("never committed");
  }

  private Transaction update(List<Read> reads, String... writes) {
    Transaction update = history.begin();
    update.reads.addAll(reads);
    update.writes.addAll(List.of(writes));
    update.committed = true;
    return update;
  }
}
