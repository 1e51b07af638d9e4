package dev.shoal.analyzer.grid;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.core.HazelcastInstanceAware;
import com.hazelcast.nio.ObjectDataInput;
import com.hazelcast.nio.ObjectDataOutput;
import com.hazelcast.nio.serialization.IdentifiedDataSerializable;
import dev.shoal.analyzer.learning.ObjectLabels;
import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * One call on the {@link ObjectLabels} of another replica, which Hazelcast carries there and runs.
 * It holds only numbers, and is read without Java serialization.
 */
final class ObjectLabelTask
    implements Callable<int[]>, IdentifiedDataSerializable, HazelcastInstanceAware {
  static final int FACTORY_ID = 1;

  /** The name of a replica's own labels in its user context. */
  static final String CONTEXT_KEY = "object-labels";

  /** The numbers of the operations travel between replicas. */
  static final int LOOK_UP = 0;

  static final int VOTE = 1;
  static final int GROUP_SIZES = 2;
  static final int CLEAR = 3;

  private int operation;
  private long[] keyHashes;
  private int[] labels;
  private @Nullable ObjectLabels target;

  ObjectLabelTask(int operation, long[] keyHashes, int[] labels) {
    this.operation = operation;
    this.keyHashes = keyHashes;
    this.labels = labels;
  }

  ObjectLabelTask(int operation) {
    this(operation, new long[0], new int[0]);
  }

  @Override
  public int[] call() {
    return runOn(Objects.requireNonNull(target));
  }

  int[] runOn(ObjectLabels objects) {
    switch (operation) {
      case LOOK_UP -> {
        return objects.lookUp(keyHashes);
      }
      case GROUP_SIZES -> {
        return objects.groupSizes();
      }
      case VOTE -> objects.vote(keyHashes, labels);
      case CLEAR -> objects.clear();
      default ->
          throw new IllegalStateException("no operation on labels has the number " + operation);
    }
    return new int[0];
  }

  @Override
  public void setHazelcastInstance(HazelcastInstance hazelcast) {
    target = (ObjectLabels) hazelcast.getUserContext().get(CONTEXT_KEY);
  }

  @Override
  public int getFactoryId() {
    return FACTORY_ID;
  }

  @Override
  public int getClassId() {
    return 1;
  }

  @Override
  public void writeData(ObjectDataOutput out) throws IOException {
    out.writeInt(operation);
    out.writeLongArray(keyHashes);
    out.writeIntArray(labels);
  }

  @Override
  public void readData(ObjectDataInput in) throws IOException {
    operation = in.readInt();
    keyHashes = Objects.requireNonNull(in.readLongArray());
    labels = Objects.requireNonNull(in.readIntArray());
  }
}
