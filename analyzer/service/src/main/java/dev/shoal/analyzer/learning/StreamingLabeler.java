package dev.shoal.analyzer.learning;

import dev.shoal.analyzer.sampling.SampledReads;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.RequestSample;
import dev.shoal.protocol.routing.GroupEntries;
import dev.shoal.protocol.routing.GroupTable;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;

/**
 * The state of one run of the {@link GroupLearner}, and the step that takes in a report. Not safe
 * for use by several threads.
 */
final class StreamingLabeler {
  private static final int MAX_LOGGED_LABELS = 16;

  /** The loads of groups decay by half each time that this many calls have been sampled. */
  private static final int LOAD_HALF_LIFE_CALLS = 100_000;

  private static final int CALLS_PER_DECAY = LOAD_HALF_LIFE_CALLS / 16;

  private final boolean byKey;
  private final int maxEntries;

  /** The labels that a plan carries: those of request types, or with {@link #byKey} of keys. */
  private final LabelTable routed;

  private final LabelTable requestTypes;
  private final ObjectLabels objects;
  private final FirstCallStatistics.Averager firstCalls = new FirstCallStatistics.Averager();
  private final LabelChooser chooser;
  private final CallLog log = new CallLog();
  private final double[] loads = new double[GroupEntries.GROUPS];
  private final LongArrayList votedKeys = new LongArrayList();
  private final IntArrayList votedLabels = new IntArrayList();

  /** Whether the labels have the meaning that they have in plans. */
  private boolean sharesLabelsWithPlans;

  private long callsAtSearch;
  private double totalReads;

  StreamingLabeler(LearnerSettings settings, ObjectLabels sharedObjects) {
    byKey = settings.byKey();
    maxEntries = settings.maxEntries();
    routed = new LabelTable(maxEntries, settings.planned().groups());
    requestTypes = byKey ? new LabelTable(maxEntries) : routed;
    objects = byKey ? new InMemoryObjectLabels(routed) : sharedObjects;
    chooser = new LabelChooser(routed);
    sharesLabelsWithPlans = settings.planned().groups().size() > 0;
  }

  /** Whether this run can go on under the given settings. */
  boolean suits(LearnerSettings settings) {
    return settings.byKey() == byKey
        && settings.maxEntries() == maxEntries
        && (sharesLabelsWithPlans || settings.planned().groups().size() == 0);
  }

  void learn(NodeReport report, LearnerSettings settings) {
    chooser.follow(settings);
    long[] keys = keysOf(report);
    int[] entries = objects.lookUp(keys);
    int from = 0;
    for (RequestSample call : report.getRequestsList()) {
      if (call.getKeysCount() > 0) {
        learn(report, call, Arrays.copyOfRange(entries, from, from + call.getKeysCount()));
      }
      from += call.getKeysCount();
    }
    objects.vote(votedKeys.toLongArray(), votedLabels.toIntArray());
    votedKeys.clear();
    votedLabels.clear();
  }

  GroupEvidence evidence() {
    return new GroupEvidence(
        loads.clone(),
        objects.groupSizes(),
        routed.groupSizes(),
        log.calls(),
        log.count() - callsAtSearch,
        log.count(),
        totalReads,
        firstCalls.result());
  }

  void noteSearch() {
    callsAtSearch = log.count();
  }

  GroupTable export() {
    sharesLabelsWithPlans = true;
    return GroupTable.of(routed::exportShard);
  }

  private void learn(NodeReport report, RequestSample call, int[] entries) {
    int type = requestTypes.entryOf(call.getRequestType());
    boolean isFirst = type == ObjectLabels.UNLABELLED;
    int present = isFirst || byKey ? GroupEntries.NO_GROUP : GroupEntries.group(type);
    long reads = Math.max(1, SampledReads.of(call));
    long awayReads = (long) call.getRemoteReads() + call.getMissedReads();
    if (isFirst) {
      testLabels(entries, (double) awayReads / (double) reads);
    }
    // A call whose reads were all local is fine where it is. It keeps its label and leaves others
    // alone, or a busy request type would outvote the many rare ones that need their objects near.
    int chosen =
        awayReads == 0 && present != GroupEntries.NO_GROUP
            ? present
            : chooser.choose(entries, 0, present);
    int label = chosen == GroupEntries.NO_GROUP ? chooser.nextSeed() : chosen;
    requestTypes.set(call.getRequestType(), label);
    for (int key = 0; key < entries.length; key++) {
      if (awayReads > 0 || entries[key] == ObjectLabels.UNLABELLED) {
        votedKeys.add(call.getKeys(key));
        votedLabels.add(label);
      }
    }
    double weight = Math.max(1, report.getSampleWeight());
    record(
        new LoggedCall(
            call.getRequestType(),
            report.getName(),
            report.getActivePlan(),
            byKey ? chosen : present,
            label,
            isFirst ? 0 : GroupEntries.counter(type),
            knownLabels(entries),
            (float) (weight * (double) reads),
            (float) (weight * call.getRemoteReads())));
  }

  /** Holds out the first object that has a label, and notes whether the others predict it. */
  private void testLabels(int[] entries, double awayShare) {
    int heldOut = 0;
    while (heldOut < entries.length && entries[heldOut] == ObjectLabels.UNLABELLED) {
      heldOut++;
    }
    int label = chooser.choose(entries, heldOut + 1, GroupEntries.NO_GROUP);
    if (label != GroupEntries.NO_GROUP) {
      firstCalls.add(chooser.areTogether(label, GroupEntries.group(entries[heldOut])), awayShare);
    }
  }

  private void record(LoggedCall call) {
    log.add(call);
    loads[call.label()] += call.reads();
    totalReads += call.reads();
    if (log.count() % CALLS_PER_DECAY == 0) {
      double kept = Math.pow(0.5, (double) CALLS_PER_DECAY / LOAD_HALF_LIFE_CALLS);
      Arrays.setAll(loads, group -> loads[group] * kept);
    }
  }

  private static long[] keysOf(NodeReport report) {
    LongArrayList keys = new LongArrayList();
    for (RequestSample call : report.getRequestsList()) {
      for (int key = 0; key < call.getKeysCount(); key++) {
        keys.add(call.getKeys(key));
      }
    }
    return keys.toLongArray();
  }

  /** A report lists a call's keys in the order of their hashes, so the first are a fair sample. */
  private static short[] knownLabels(int[] entries) {
    short[] known = new short[MAX_LOGGED_LABELS];
    int count = 0;
    for (int key = 0; key < entries.length && count < known.length; key++) {
      if (entries[key] != ObjectLabels.UNLABELLED) {
        known[count++] = (short) GroupEntries.group(entries[key]);
      }
    }
    return Arrays.copyOf(known, count);
  }
}
