package dev.shoal.cli.console;

import dev.shoal.planner.PlanningStrategy;
import dev.shoal.planner.model.FleetCapacity;
import dev.shoal.planner.model.PlannedReplication;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The options of the commands that plan for a fleet that is not running. */
public final class PlanningOptions {
  /** The strategy that makes no plans. */
  public static final String NO_PLANS = "None";

  /** The limit on objects times nodes. The planner needs five bytes of heap for each such pair. */
  private static final long MAX_OBJECT_NODE_PAIRS = 200_000_000;

  @Option(
      names = "--nodes",
      required = true,
      paramLabel = "N",
      converter = PositiveIntConverter.class,
      description = "How many nodes the fleet has.")
  private int nodes;

  @Option(
      names = "--capacity-items",
      required = true,
      paramLabel = "C",
      converter = PositiveIntConverter.class,
      description = "The most objects that a node holds.")
  private int capacityItems;

  @Option(
      names = "--strategy",
      paramLabel = "S",
      defaultValue = "auto",
      completionCandidates = StrategyName.class,
      converter = StrategyName.class,
      description = "One of ${COMPLETION-CANDIDATES}. None is only for simulate. Default: Auto.")
  private String strategy = PlanningStrategy.AUTO.toString();

  @Option(
      names = "--replication",
      paramLabel = "R",
      converter = ReplicationName.class,
      description = "One of ${COMPLETION-CANDIDATES}. Default: ${DEFAULT-VALUE}.")
  private PlannedReplication replication = PlannedReplication.COST_BASED;

  @Option(
      names = "--max-moves",
      paramLabel = "COPIES",
      converter = PositiveIntConverter.class,
      description = "The most copies that one plan may move. By default there is no limit.")
  private @Nullable Integer maxMoves;

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      description = "Also write a page with plots, which is overwritten.")
  private @Nullable Path report;

  /**
   * The limit on the bytes that a plan moves. A trace has no sizes, so each copy counts as one
   * byte.
   */
  public long maxBytesMoved() {
    return maxMoves == null ? FleetCapacity.UNLIMITED : maxMoves;
  }

  /**
   * The file for the HTML report, if one is wanted. If its folder is missing this fails now, and
   * not after the long work.
   */
  public Optional<Path> report() {
    if (report != null && !Files.isDirectory(report.toAbsolutePath().resolveSibling("."))) {
      throw CommandFailure.cannotWrite(report, new NoSuchFileException(report.toString()));
    }
    return Optional.ofNullable(report);
  }

  public FleetCapacity fleet() {
    if (nodes > CacheApiLimits.NODES) {
      throw CommandFailure.badInput(
          "--nodes is " + nodes + ", and a fleet has at most " + CacheApiLimits.NODES + ".");
    }
    return FleetCapacity.ofItems(nodes, capacityItems);
  }

  public void checkFits(int objects) {
    if ((long) objects * nodes > MAX_OBJECT_NODE_PAIRS) {
      throw CommandFailure.badInput(
          "%d objects times %d nodes is over the limit of %d. Use a part of the trace."
              .formatted(objects, nodes, MAX_OBJECT_NODE_PAIRS));
    }
  }

  /** Empty for {@link #NO_PLANS}. */
  public Optional<PlanningStrategy> strategy() {
    return PlanningStrategy.named(strategy);
  }

  public PlannedReplication replication() {
    return replication;
  }

  private static <T> T choose(T[] choices, String name) {
    String names = Arrays.stream(choices).map(Object::toString).collect(Collectors.joining(", "));
    return Arrays.stream(choices)
        .filter(choice -> choice.toString().equalsIgnoreCase(name))
        .findAny()
        .orElseThrow(() -> new TypeConversionException("'" + name + "' is not one of " + names));
  }

  static final class StrategyName implements ITypeConverter<String>, Iterable<String> {
    private static final List<String> NAMES =
        Stream.concat(
                Stream.of(PlanningStrategy.values()).map(Object::toString), Stream.of(NO_PLANS))
            .toList();

    @Override
    public String convert(String name) {
      return choose(NAMES.toArray(String[]::new), name);
    }

    @Override
    public Iterator<String> iterator() {
      return NAMES.iterator();
    }
  }

  static final class ReplicationName implements ITypeConverter<PlannedReplication> {
    @Override
    public PlannedReplication convert(String name) {
      return choose(PlannedReplication.values(), name);
    }
  }
}
