package dev.shoal.crds.cluster;

import com.fasterxml.jackson.databind.ObjectMapper;

/** Gives the name of a spec's enum constant as a manifest spells it. */
public final class SpecEnumNames {
  private static final ObjectMapper JSON = new ObjectMapper();

  private SpecEnumNames() {}

  public static String nameOf(Enum<?> choice) {
    return JSON.convertValue(choice, String.class);
  }
}
