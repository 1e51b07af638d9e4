package dev.shoal.node.simulation;

import dev.shoal.gate.FenceProbes;
import dev.shoal.gate.GateRow;
import dev.shoal.gate.GateStatement;
import dev.shoal.protocol.hashing.WireHashes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * A model of the applications' database: rows with locks, the gate's row, and on PostgreSQL the
 * locks of the commit fence. It keeps each row's history, against which hits are judged.
 */
final class SimulatedDatabase {
  final boolean hasFence;

  private final EventQueue timeline;
  private final Map<String, String> rows = new HashMap<>();
  private final Map<String, KeyHistory> histories = new TreeMap<>();
  private final Set<String> lockedRows = new HashSet<>();

  /** The transaction that has the fence locked for each row. */
  private final Map<String, String> fenceHolders = new TreeMap<>();

  private int lastTransaction;
  private GateRow gate = new GateRow(false, false, 0, 0);
  private int lastValue;

  SimulatedDatabase(EventQueue timeline, boolean hasFence) {
    this.timeline = timeline;
    this.hasFence = hasFence;
  }

  static int fenceLockOf(String key) {
    return FenceProbes.lockOf(WireHashes.slotOf(WireHashes.ofKey(SingleKeyCalls.bytes(key))));
  }

  String load(String key) {
    return rows.containsKey(key) ? rows.get(key) : change(key);
  }

  /** Begins a transaction that changes the row, unless another has it locked. */
  boolean tryToBegin(String key) {
    return lockedRows.add(key);
  }

  void lockFence(String key) {
    fenceHolders.put(key, "t" + ++lastTransaction);
  }

  Map<Integer, Set<String>> fenceHolders() {
    Map<Integer, Set<String>> byLock = new HashMap<>();
    fenceHolders.forEach((key, holder) ->
        byLock.computeIfAbsent(fenceLockOf(key), first -> new HashSet<>()).add(holder));
    return byLock;
  }

  /** Ends a transaction that has locked the fence, and returns the row's value. */
  String end(String key, boolean commit) {
    lockedRows.remove(key);
    fenceHolders.remove(key);
    return commit ? change(key) : load(key);
  }

  GateRow gate() {
    return gate;
  }

  /** Does what the gate's SQL does, and returns whether it changed the row. */
  boolean execute(GateStatement statement) {
    long closedEpoch = gate.closed() ? gate.epoch() : gate.epoch() + 1;
    long revision = gate.revision() + 1;
    boolean unchanged = statement.revision() == gate.revision();
    GateRow before = gate;
    gate =
        switch (statement.kind()) {
          case READ -> gate;
          case CLOSE -> new GateRow(true, gate.dirty(), closedEpoch, revision);
          case CLOSE_AS_DIRTY -> new GateRow(true, true, closedEpoch, revision);
          case CLAIM ->
              unchanged ? new GateRow(gate.closed(), gate.dirty(), gate.epoch(), revision) : gate;
          case OPEN -> unchanged ? new GateRow(false, false, gate.epoch(), revision) : gate;
        };
    return !gate.equals(before);
  }

  void onHit(String key, String value, long start) {
    history(key).read(value, start, timeline.now());
  }

  List<String> violations() {
    List<String> all = new ArrayList<>();
    histories.forEach(
        (key, history) -> history.violation().ifPresent(it -> all.add(key + ": " + it)));
    return all;
  }

  private String change(String key) {
    String value = "v" + ++lastValue;
    rows.put(key, value);
    history(key).writeStarted(value, timeline.now());
    history(key).writeEnded(value, timeline.now());
    return value;
  }

  private KeyHistory history(String key) {
    return histories.computeIfAbsent(key, none -> new KeyHistory());
  }
}
