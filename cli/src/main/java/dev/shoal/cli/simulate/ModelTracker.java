package dev.shoal.cli.simulate;

import dev.shoal.fleet.v1.Counters;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.RequestSample;
import it.unimi.dsi.fastutil.ints.IntList;

/**
 * Builds one node's reports: always its counters, and while it is sampling also its calls since the
 * last report.
 */
final class ModelTracker {
  private final long[] hashOfKey;
  private final Counters.Builder counters = Counters.newBuilder();
  private NodeReport.Builder report = NodeReport.newBuilder();
  private boolean sampling;

  ModelTracker(long[] hashOfKey) {
    this.hashOfKey = hashOfKey;
  }

  void setSampling(boolean sampling) {
    this.sampling = sampling;
  }

  void called(long requestType, IntList keys) {
    if (sampling) {
      RequestSample.Builder sample = RequestSample.newBuilder().setRequestType(requestType);
      keys.forEach(key -> sample.addKeys(hashOfKey[key]).addReads(1));
      report.addRequests(sample.setCalls(1));
    }
  }

  void read(boolean heldHere, int copies) {
    if (heldHere) {
      counters.setLocalReads(counters.getLocalReads() + 1);
    } else if (copies > 0) {
      counters.setRemoteReads(counters.getRemoteReads() + 1);
    } else {
      counters.setMissedReads(counters.getMissedReads() + 1);
    }
  }

  void wrote(int key, int copies) {
    counters.setWrites(counters.getWrites() + 1);
    counters.setExtraCopiesWritten(counters.getExtraCopiesWritten() + Math.max(0, copies - 1));
    if (sampling) {
      report.getWritesBuilder().addKeys(hashOfKey[key]).addWrites(1);
    }
  }

  NodeReport.Builder report() {
    NodeReport.Builder taken = report.setCounters(counters);
    report = NodeReport.newBuilder();
    return taken;
  }
}
