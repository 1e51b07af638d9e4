package dev.shoal.operator.status;

/**
 * Why a condition is as it is.
 *
 * @param reason one word in CamelCase
 * @param message what is so and, where something is wrong, what to do
 */
public record ConditionReason(String reason, String message) {}
