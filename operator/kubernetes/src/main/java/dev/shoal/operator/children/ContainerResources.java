package dev.shoal.operator.children;

import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.api.model.ResourceRequirements;
import io.fabric8.kubernetes.api.model.ResourceRequirementsBuilder;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Builds resource requests and limits. Each amount is written in one canonical form, so that
 * changing 1Gi to 1024Mi in a spec restarts no pod.
 */
final class ContainerResources {
  private static final List<String> BINARY_SUFFIXES = List.of("", "Ki", "Mi", "Gi", "Ti");
  private static final BigInteger KIBI = BigInteger.valueOf(1024);

  private ContainerResources() {}

  /** Resources with no CPU limit, because a JVM starts slowly under one. */
  static ResourceRequirements shared(Quantity cpu, Quantity memory) {
    return canonical(
        new ResourceRequirementsBuilder()
            .addToRequests("cpu", cpu)
            .addToRequests("memory", memory)
            .addToLimits("memory", memory)
            .build());
  }

  static ResourceRequirements guaranteed(Quantity cpu, Quantity memory) {
    return guaranteed(
        new ResourceRequirementsBuilder()
            .addToLimits("cpu", cpu)
            .addToLimits("memory", memory)
            .build());
  }

  /**
   * Makes requests equal to limits, as the Guaranteed QoS class needs. Each amount is the given
   * limit, or else the request, or else a default.
   */
  static ResourceRequirements guaranteed(ResourceRequirements given) {
    Map<String, Quantity> amounts =
        new TreeMap<>(Map.of("cpu", new Quantity("1"), "memory", new Quantity("1Gi")));
    amounts.putAll(given.getRequests());
    amounts.putAll(given.getLimits());
    return canonical(given.edit().withRequests(amounts).withLimits(amounts).build());
  }

  static ResourceRequirements canonical(ResourceRequirements given) {
    return given
        .edit()
        .withRequests(canonical(given.getRequests()))
        .withLimits(canonical(given.getLimits()))
        .build();
  }

  private static Map<String, Quantity> canonical(Map<String, Quantity> amounts) {
    Map<String, Quantity> canonical = new TreeMap<>(amounts);
    canonical.replaceAll((_, amount) -> canonical(amount));
    return canonical;
  }

  private static Quantity canonical(Quantity quantity) {
    BigDecimal amount;
    try {
      amount = quantity.getNumericalAmount();
    } catch (IllegalArgumentException | ArithmeticException e) {
      // The API server refuses it, with a message that names the field.
      return quantity;
    }
    if (amount.stripTrailingZeros().scale() > 0) {
      return new Quantity(amount.movePointRight(3).setScale(0, RoundingMode.CEILING) + "m");
    }
    BigInteger whole = amount.toBigInteger();
    int power = Math.clamp(whole.getLowestSetBit() / 10, 0, BINARY_SUFFIXES.size() - 1);
    return new Quantity(whole.divide(KIBI.pow(power)) + BINARY_SUFFIXES.get(power));
  }
}
