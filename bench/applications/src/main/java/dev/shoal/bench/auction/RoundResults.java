package dev.shoal.bench.auction;

import static java.util.Objects.requireNonNull;

import com.google.common.math.Quantiles;
import com.google.errorprone.annotations.FormatMethod;
import dev.shoal.bench.auction.ContenderRun.Turn;
import dev.shoal.bench.testbed.CpuUsage;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The turns of one setting by contender and round, and the Markdown tables that sum them up. */
final class RoundResults {
  private final Map<Contender, List<Turn>> turns = new LinkedHashMap<>();

  /** Every other round runs backwards, so that a steady drift in speed favours no contender. */
  static List<Contender> orderIn(int round, List<Contender> contenders) {
    return round % 2 == 1 ? contenders : contenders.reversed();
  }

  void add(Contender contender, Turn turn) {
    turns.computeIfAbsent(contender, _ -> new ArrayList<>()).add(turn);
  }

  double median(Contender contender, ToDoubleFunction<MeasuredWindow> figure) {
    return Quantiles.median().compute(windows(contender).mapToDouble(figure).toArray());
  }

  /** The median and the range of the ratio between two contenders' figures in the same round. */
  String ratio(Contender one, Contender other, ToDoubleFunction<MeasuredWindow> figure) {
    double[] above = windows(one).mapToDouble(figure).toArray();
    double[] below = windows(other).mapToDouble(figure).toArray();
    List<Double> ratios =
        IntStream.range(0, above.length).mapToObj(i -> above[i] / below[i]).toList();
    return format(
        "%.2f (%.2f to %.2f)",
        Quantiles.median().compute(ratios), Collections.min(ratios), Collections.max(ratios));
  }

  /**
   * Requests per CPU-second over whole turns. Unlike a median, this misses no rare burst of work,
   * such as planning, and nothing that a contender does as it wakes.
   */
  double overallPerCpuSecond(Contender contender) {
    List<MeasuredWindow> all =
        requireNonNull(turns.get(contender)).stream()
            .flatMap(turn -> Stream.of(turn.settling(), turn.measured()))
            .toList();
    return all.stream().mapToLong(MeasuredWindow::requests).sum()
        / all.stream().mapToDouble(window -> window.cpu().seconds()).sum();
  }

  Contender mostEfficient() {
    return Collections.max(
        turns.keySet(),
        Comparator.comparingDouble(one -> median(one, MeasuredWindow::perCpuSecondLessCompiling)));
  }

  String efficiencyTable() {
    StringJoiner table =
        table(
            "contender",
            "requests per CPU-second",
            "less JIT",
            "overall",
            "a second",
            "p50, ms",
            "p99, ms",
            "queries in 1,000 requests");
    for (Contender one : turns.keySet()) {
      table.add(
          format(
              "| %s | %,.0f | %,.0f | %,.0f | %,.0f | %.1f | %.1f | %,.0f |",
              one,
              median(one, MeasuredWindow::perCpuSecond),
              median(one, MeasuredWindow::perCpuSecondLessCompiling),
              overallPerCpuSecond(one),
              median(one, MeasuredWindow::perSecond),
              median(one, MeasuredWindow::p50Millis),
              median(one, MeasuredWindow::p99Millis),
              median(one, MeasuredWindow::statementsPerThousand)));
    }
    return table.toString();
  }

  /** The microseconds of CPU that a request takes in each kind of process, over all rounds. */
  String cpuTable() {
    List<String> roles =
        turns.keySet().stream()
            .flatMap(this::windows)
            .flatMap(window -> window.cpuByRole().keySet().stream())
            .distinct()
            .toList();
    StringJoiner table =
        table(
            "CPU for a request, in microseconds",
            String.join(" | ", roles),
            "JIT",
            "all",
            "not counted");
    for (Contender one : turns.keySet()) {
      StringJoiner row = new StringJoiner(" | ", "| ", " |").add(one.toString());
      for (String role : roles) {
        row.add(
            micros(
                one,
                window -> {
                  CpuUsage used = window.cpuByRole().getOrDefault(role, CpuUsage.NONE);
                  return used.seconds() - used.compilingSeconds();
                }));
      }
      row.add(micros(one, window -> window.cpu().compilingSeconds()));
      row.add(micros(one, window -> window.cpu().seconds()));
      table.add(row.add(micros(one, window -> window.uncounted().seconds())).toString());
    }
    return table.toString();
  }

  String comparisonTable(Contender subject) {
    StringJoiner table = table(subject + " against", "requests per CPU-second", "less JIT", "p99");
    for (Contender rival : turns.keySet()) {
      if (!rival.equals(subject)) {
        table.add(
            format(
                "| %s | %s | %s | %s |",
                rival,
                ratio(subject, rival, MeasuredWindow::perCpuSecond),
                ratio(subject, rival, MeasuredWindow::perCpuSecondLessCompiling),
                ratio(subject, rival, MeasuredWindow::p99Millis)));
      }
    }
    return table.toString();
  }

  String throughputTable(Contender uncached) {
    StringJoiner table =
        table(
            "contender",
            "requests a second",
            "against no cache",
            "p99, ms",
            "queries in 1,000 requests",
            "database's cores");
    for (Contender one : turns.keySet()) {
      table.add(
          format(
              "| %s | %,.0f | %s | %.1f | %,.0f | %.3f |",
              one,
              median(one, MeasuredWindow::perSecond),
              ratio(one, uncached, MeasuredWindow::perSecond),
              median(one, MeasuredWindow::p99Millis),
              median(one, MeasuredWindow::statementsPerThousand),
              median(one, RoundResults::databaseCores)));
    }
    return table.toString();
  }

  private static double databaseCores(MeasuredWindow window) {
    CpuUsage used = requireNonNull(window.cpuByRole().get(ContenderRun.DATABASE_ROLE));
    return used.seconds() * 1e9 / window.length().toNanos();
  }

  private String micros(Contender contender, ToDoubleFunction<MeasuredWindow> seconds) {
    long requests = windows(contender).mapToLong(MeasuredWindow::requests).sum();
    return format("%,.0f", windows(contender).mapToDouble(seconds).sum() * 1e6 / requests);
  }

  private Stream<MeasuredWindow> windows(Contender contender) {
    return requireNonNull(turns.get(contender)).stream().map(Turn::measured);
  }

  private static StringJoiner table(String... columns) {
    String heading = "| " + String.join(" | ", columns) + " |";
    return new StringJoiner("\n", "\n", "").add(heading).add(heading.replaceAll("[^|]+", "---"));
  }

  @FormatMethod
  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
