package dev.shoal.analyzer.grid;

import com.google.common.collect.AbstractIterator;
import com.google.common.collect.Iterators;
import com.google.common.collect.PeekingIterator;
import com.hazelcast.map.IMap;
import dev.shoal.fleet.v1.GetPlanRequest;
import dev.shoal.fleet.v1.PlanChunk;
import dev.shoal.protocol.routing.GroupTable;
import dev.shoal.protocol.routing.PlanChunks;
import dev.shoal.protocol.routing.PlanTable;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Plans in Hazelcast, so that one which no node has yet outlives the replica that made it. A plan's
 * rows are one entry, in the form that the first release reads too. Its group table is stored as
 * differences from an earlier one, with an entry for each chunk.
 */
public final class GridPlans {
  private final IMap<Integer, byte[]> rows;
  private final IMap<Long, byte[]> groupChanges;

  GridPlans(IMap<Integer, byte[]> rows, IMap<Long, byte[]> groupChanges) {
    this.rows = rows;
    this.groupChanges = groupChanges;
  }

  public void put(PlanTable plan, GroupTable base) {
    // A proposal that was withdrawn may have had the same number.
    delete(number -> number == plan.number());
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    Iterator<PlanChunk> chunks =
        PlanChunks.of(plan, PlanChunks.request(plan.number(), base).build(), List.of(base));
    try {
      for (int index = 0; chunks.hasNext(); ) {
        PlanChunk chunk = chunks.next();
        if (chunk.hasGroupChanges()) {
          groupChanges.set(keyOf(plan.number(), index++), chunk.toByteArray());
        } else {
          chunk.writeDelimitedTo(bytes);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    rows.set(plan.number(), bytes.toByteArray());
  }

  /**
   * Empty if the plan is not stored, or is stored as differences from another table than the base.
   */
  public Optional<PlanTable> get(int number, GroupTable base) {
    try {
      return answer(PlanChunks.request(number, base).build())
          .map(chunks -> PlanChunks.read(chunks, base));
    } catch (IllegalArgumentException incomplete) {
      return Optional.empty();
    }
  }

  /**
   * Answers a download with the chunks as they are stored. It is empty if the plan is not stored,
   * or is stored as differences from another table than the caller has.
   */
  public Optional<Iterator<PlanChunk>> answer(GetPlanRequest request) {
    byte[] bytes = rows.get(request.getNumber());
    if (bytes == null) {
      return Optional.empty();
    }
    PeekingIterator<PlanChunk> chunks = Iterators.peekingIterator(stored(request, bytes));
    long base = chunks.peek().getBaseChecksum();
    return !request.getWithGroups() || base == 0 || base == request.getBaseChecksum()
        ? Optional.of(chunks)
        : Optional.empty();
  }

  public void delete(IntPredicate numbers) {
    rows.keySet().stream().filter(numbers::test).forEach(rows::delete);
    groupChanges.keySet().stream()
        .filter(key -> numbers.test((int) (key >>> Integer.SIZE)))
        .forEach(groupChanges::delete);
  }

  private Iterator<PlanChunk> stored(GetPlanRequest request, byte[] storedRows) {
    ByteArrayInputStream in = new ByteArrayInputStream(storedRows);
    return new AbstractIterator<>() {
      private int index;

      @Override
      protected @Nullable PlanChunk computeNext() {
        try {
          if (in.available() > 0) {
            return PlanChunk.parseDelimitedFrom(in);
          }
          byte[] changes =
              request.getWithGroups()
                  ? groupChanges.get(keyOf(request.getNumber(), index++))
                  : null;
          return changes == null ? endOfData() : PlanChunk.parseFrom(changes);
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
      }
    };
  }

  private static long keyOf(int number, int index) {
    return (long) number << Integer.SIZE | index;
  }
}
