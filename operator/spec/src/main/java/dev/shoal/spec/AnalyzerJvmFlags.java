package dev.shoal.spec;

import dev.shoal.crds.cluster.AnalyzerSpec;
import java.util.List;

/** Converts a spec to the flags of the analyzer's JVM, from whose heap it derives its bounds. */
public final class AnalyzerJvmFlags {
  /**
   * What the JVM needs beside its heap, with headroom: classes, compiled code, stacks and network
   * buffers. It hardly grows with the heap, so all further memory goes to the heap.
   */
  private static final long NON_HEAP_MIB = 320;

  private AnalyzerJvmFlags() {}

  public static List<String> of(AnalyzerSpec analyzer) {
    long heapMib = (analyzer.memoryBytes() >> 20) - NON_HEAP_MIB;
    return List.of("-Xmx" + heapMib + "m", "-XX:+UseSerialGC", "-XX:+ExitOnOutOfMemoryError");
  }
}
