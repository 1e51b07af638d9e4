package dev.shoal.operator.children;

/**
 * Where the operator's own pods run, which NetworkPolicies must know to admit them.
 *
 * @param hostNetwork whether they use their machine's address, which no pod selector matches
 */
public record OperatorLocation(String namespace, boolean hostNetwork) {}
