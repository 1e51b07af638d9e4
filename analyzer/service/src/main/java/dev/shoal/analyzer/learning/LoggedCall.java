package dev.shoal.analyzer.learning;

/**
 * The sampled calls of one request type in one report, with what the learner knew just before it
 * learned from them. A plan can be scored on them as on traffic that it has not seen, which is
 * prequential evaluation (Dawid, 1984).
 *
 * @param member where the calls were served
 * @param plan the number of the plan that was active there
 * @param knownLabel the group that a plan made just before would have routed them by, if any
 * @param label the group that the learner then gave them
 * @param sightings how often their request type had been sampled before, up to 15
 * @param objectLabels the labels that some of their objects had
 * @param reads how many of the fleet's reads they stand for
 * @param remoteReads how many of those another node served
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
public record LoggedCall(
    long requestType,
    String member,
    int plan,
    int knownLabel,
    int label,
    int sightings,
    short[] objectLabels,
    float reads,
    float remoteReads) {}
