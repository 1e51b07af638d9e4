package dev.shoal.cli.simulate;

import dev.shoal.cli.trace.Trace;
import dev.shoal.protocol.hashing.WireHashes;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * The hashes that a fleet would know a trace's keys and request types by, indexed by their numbers.
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
record TraceHashes(long[] ofKey, long[] ofType) {
  static TraceHashes of(Trace trace) {
    long[] ofKey = new long[trace.keys().size()];
    Arrays.setAll(
        ofKey, key -> WireHashes.ofKey(trace.keys().name(key).getBytes(StandardCharsets.UTF_8)));
    long[] ofType = new long[trace.requestTypes().size()];
    Arrays.setAll(ofType, type -> WireHashes.ofRequestType(trace.requestTypes().name(type)));
    return new TraceHashes(ofKey, ofType);
  }
}
