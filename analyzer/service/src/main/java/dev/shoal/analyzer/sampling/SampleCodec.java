package dev.shoal.analyzer.sampling;

import dev.shoal.planner.model.Workload;
import java.nio.ByteBuffer;

/** Encodes a {@link WorkloadSample} as bytes, for the replicas to share. */
public final class SampleCodec {
  private SampleCodec() {}

  public static byte[] encode(WorkloadSample sample) {
    Workload workload = sample.workload();
    ByteBuffer out =
        ByteBuffer.allocate(
            8 + 16 * workload.objects() + 12 * workload.requests() + 8 * workload.entries());
    out.putInt(workload.objects()).putInt(workload.requests());
    for (int object = 0; object < workload.objects(); object++) {
      out.putLong(sample.key(object));
      out.putInt(workload.bytes(object)).putFloat(workload.writes(object));
    }
    for (int request = 0; request < workload.requests(); request++) {
      int end = workload.firstEntry(request + 1);
      out.putLong(sample.requestType(request)).putInt(end - workload.firstEntry(request));
      for (int entry = workload.firstEntry(request); entry < end; entry++) {
        out.putInt(workload.object(entry)).putFloat(workload.reads(entry));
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
      for (int entries = in.getInt(); entries > 0; entries--) {
        workload.read(in.getInt(), in.getFloat());
      }
      workload.endRequest();
    }
    return new WorkloadSample(workload.build(), requestTypes, keys);
  }
}
