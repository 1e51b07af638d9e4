package dev.shoal.analyzer.counters;

import java.util.List;

/**
 * Nodes among which requests are routed, and whose loads should therefore be even: the members, or
 * the pods of one pool.
 *
 * @param names the names under which the nodes report
 * @param judgesPlan whether their counters show how well the plan is doing
 */
public record NodeGroup(List<String> names, boolean judgesPlan) {}
