package dev.shoal.analyzer.sampling;

import dev.shoal.planner.model.Workload;
import java.nio.ByteBuffer;

/** A sample as bytes, for another replica of the same release. */
public final class SampleCodec {
  private SampleCodec() {}

  public static byte[] encode(WorkloadSample sample) {
    Workload workload = sample.workload();
    ByteBuffer out =
        ByteBuffer.allocate(
            8 + 16 * workload.objects() + 12 * workload.requests() + 8 * workload.pins());
    out.putInt(workload.objects()).putInt(workload.requests());
    for (int object = 0; object < workload.objects(); object++) {
      out.putLong(sample.key(object));
      out.putInt(workload.bytes(object)).putFloat(workload.writes(object));
    }
    for (int request = 0; request < workload.requests(); request++) {
      int end = workload.firstPin(request + 1);
      out.putLong(sample.requestType(request)).putInt(end - workload.firstPin(request));
      for (int pin = workload.firstPin(request); pin < end; pin++) {
        out.putInt(workload.object(pin)).putFloat(workload.reads(pin));
      }
    }
    return out.array();
  }

  public static WorkloadSample decode(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    long[] keys = new long[in.getInt()];
    long[] requestTypes = new long[in.getInt()];
    Workload.Builder workload = Workload.builder();
    for (int object = 0; object < keys.length; object++) {
      keys[object] = in.getLong();
      workload.addObject(in.getInt(), in.getFloat());
    }
    for (int request = 0; request < requestTypes.length; request++) {
      requestTypes[request] = in.getLong();
      for (int pins = in.getInt(); pins > 0; pins--) {
        workload.read(in.getInt(), in.getFloat());
      }
      workload.endRequest();
    }
    return new WorkloadSample(workload.build(), requestTypes, keys);
  }
}
