package dev.shoal.node.simulation;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Checks extended update serializability from what clients saw: the committed updates have no cycle
 * of dependencies, and gain none when any one other transaction, finished or not, is added.
 *
 * <p>A value names the transaction that wrote it, and a key's versions are ordered by their ids. A
 * miss says nothing, as any read may be one.
 */
final class SerializationGraph {
  record Read(String key, long version, int writer) {}

  static final class Transaction {
    final int number;
    final List<Read> reads = new ArrayList<>();
    final List<String> writes = new ArrayList<>();

    /**
     * While the transaction's outcome is unknown, it is marked neither as committed nor as aborted.
     */
    boolean committed;

    boolean aborted;

    private final List<Transaction> successors = new ArrayList<>();
    private final BitSet reaches = new BitSet();
    private int predecessors;

    private Transaction(int number) {
      this.number = number;
    }

    private boolean isUpdate() {
      return committed && !writes.isEmpty();
    }
  }

  private record Version(String key, long id) {}

  private final List<Transaction> all = new ArrayList<>();
  private final Map<String, TreeMap<Long, Transaction>> writersByKey = new HashMap<>();

  /** The committed updates that read a version and wrote its key. */
  private final Map<Version, Transaction> replacers = new HashMap<>();

  Transaction begin() {
    all.add(new Transaction(all.size()));
    return all.getLast();
  }

  /** To be called once. */
  Optional<String> violation() {
    return orderVersions()
        .or(this::findReplacers)
        .or(this::findCycleOfUpdates)
        .or(this::findFracturedRead);
  }

  private Optional<String> orderVersions() {
    for (Transaction reader : all) {
      for (Read read : reader.reads) {
        Transaction writer = all.get(read.writer());
        Transaction other =
            writersByKey
                .computeIfAbsent(read.key(), none -> new TreeMap<>())
                .put(read.version(), writer);
        if (writer.aborted
            || !writer.writes.contains(read.key())
            || (other != null && other != writer)) {
          return Optional.of(reader.number + " read " + read + ", which was never committed so");
        }
        writer.committed = true;
      }
    }
    return Optional.empty();
  }

  private Optional<String> findReplacers() {
    for (Transaction update : updates()) {
      for (Read read : update.reads) {
        if (update.writes.contains(read.key())
            && replacers.put(new Version(read.key(), read.version()), update) != null) {
          return Optional.of("a cycle: two commits replaced " + read);
        }
      }
    }
    return Optional.empty();
  }

  private Optional<String> findCycleOfUpdates() {
    for (TreeMap<Long, Transaction> writers : writersByKey.values()) {
      writers.forEach((id, writer) ->
          Optional.ofNullable(writers.higherEntry(id))
              .ifPresent(next -> order(writer, next.getValue())));
    }
    for (Transaction update : updates()) {
      for (Read read : update.reads) {
        order(all.get(read.writer()), update);
        overwriters(read).forEach(later -> order(update, later));
      }
    }
    Deque<Transaction> free =
        new ArrayDeque<>(updates().stream().filter(it -> it.predecessors == 0).toList());
    List<Transaction> sorted = new ArrayList<>();
    while (!free.isEmpty()) {
      sorted.add(free.remove());
      sorted.getLast().successors.stream()
          .filter(next -> --next.predecessors == 0)
          .forEach(free::add);
    }
    for (Transaction update : sorted.reversed()) {
      update.reaches.set(update.number);
      update.successors.forEach(next -> update.reaches.or(next.reaches));
    }
    return sorted.size() == updates().size()
        ? Optional.empty()
        : Optional.of("a cycle among the committed updates");
  }

  private Optional<String> findFracturedRead() {
    for (Transaction reader : all) {
      for (Read old : reader.isUpdate() ? List.<Read>of() : reader.reads) {
        for (Transaction missed : overwriters(old)) {
          for (Read seen : reader.reads) {
            if (missed.reaches.get(seen.writer())) {
              return Optional.of(
                  "a cycle: %d read %s, but %s from before %d"
                      .formatted(reader.number, seen, old, missed.number));
            }
          }
        }
      }
    }
    return Optional.empty();
  }

  private List<Transaction> overwriters(Read read) {
    List<Transaction> later = new ArrayList<>();
    Optional.ofNullable(writersByKey.get(read.key()).higherEntry(read.version()))
        .ifPresent(next -> later.add(next.getValue()));
    Optional.ofNullable(replacers.get(new Version(read.key(), read.version())))
        .ifPresent(later::add);
    return later;
  }

  private List<Transaction> updates() {
    return all.stream().filter(Transaction::isUpdate).toList();
  }

  private static void order(Transaction first, Transaction second) {
    if (first != second) {
      first.successors.add(second);
      second.predecessors++;
    }
  }
}
