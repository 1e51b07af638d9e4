package dev.shoal.control.scaling;

/** Why a fleet was scaled, or could not be: one word in CamelCase, and a sentence or two. */
public record ScalingReason(String reason, String message) {}
