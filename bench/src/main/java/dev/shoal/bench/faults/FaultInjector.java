package dev.shoal.bench.faults;

import dev.shoal.bench.testbed.FaultTestbed;
import dev.shoal.bench.testbed.NamespacedHost;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/**
 * Injects every kind of fault, one at a time in a shuffled order, with a short pause between them.
 */
final class FaultInjector {
  enum Fault {
    KILL,
    PAUSE,
    ISOLATE,
    CUT_ONE_WAY,
    SCALE,
    CHANGE_PLAN,
    RESTART_CONTROL
  }

  private static final int SMALL_FLEET = 3;

  private final FaultTestbed fleet;
  private final Random random;
  private final List<Fault> due = new ArrayList<>();
  private final Map<Fault, Integer> injected = new EnumMap<>(Fault.class);

  FaultInjector(FaultTestbed fleet, long seed) {
    this.fleet = fleet;
    random = new Random(seed);
  }

  /** Injects faults for the given time, and returns how many of each kind there were. */
  Map<Fault, Integer> injectFor(Duration length, Runnable afterEach) throws InterruptedException {
    long start = System.nanoTime();
    while (System.nanoTime() - start < length.toNanos()) {
      Thread.sleep(random.nextLong(5000, 15_000));
      if (due.isEmpty()) {
        due.addAll(List.of(Fault.values()));
        Collections.shuffle(due, random);
      }
      Fault fault = due.removeLast();
      injected.merge(fault, 1, Integer::sum);
      inject(fault);
      afterEach.run();
    }
    return injected;
  }

  /**
   * A fault lasts from 0.5 s, which is far shorter than a lease, to 14 s, which is long enough for
   * a failover.
   */
  private void inject(Fault fault) throws InterruptedException {
    List<NamespacedHost> others = new ArrayList<>(fleet.wanted());
    NamespacedHost victim = others.remove(random.nextInt(others.size()));
    Duration length = Duration.ofMillis(random.nextLong(500, 14_000));
    switch (fault) {
      case KILL -> during(length, victim::kill, () -> fleet.start(victim));
      case PAUSE -> during(length, () -> victim.signal("STOP"), () -> victim.signal("CONT"));
      case ISOLATE -> during(length, () -> isolate(victim, others), this::heal);
      case CUT_ONE_WAY ->
          during(length, () -> victim.dropPacketsFrom(others.getFirst()), this::heal);
      case SCALE -> scale(victim);
      case CHANGE_PLAN ->
          during(
              Duration.ofSeconds(2), () -> fleet.setPlanning(false), () -> fleet.setPlanning(true));
      case RESTART_CONTROL -> fleet.restartControl();
    }
  }

  private static void during(Duration length, Runnable begin, Runnable end)
      throws InterruptedException {
    begin.run();
    Thread.sleep(length);
    end.run();
  }

  private void isolate(NamespacedHost victim, List<NamespacedHost> others) {
    if (random.nextBoolean()) {
      victim.dropPacketsFromControl();
    }
    for (NamespacedHost other : others) {
      victim.dropPacketsFrom(other);
      other.dropPacketsFrom(victim);
    }
  }

  private void heal() {
    fleet.hosts().forEach(NamespacedHost::acceptAllPackets);
  }

  private void scale(NamespacedHost victim) {
    if (fleet.wanted().size() > SMALL_FLEET) {
      fleet.retire(victim);
    } else {
      fleet.start(
          fleet.hosts().stream().filter(host -> !host.isListed()).findFirst().orElseThrow());
    }
  }
}
