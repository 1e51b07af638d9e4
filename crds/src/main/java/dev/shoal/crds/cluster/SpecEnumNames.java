package dev.shoal.crds.cluster;

import com.fasterxml.jackson.databind.ObjectMapper;

/** Names a spec's choices as a manifest spells them. */
public final class SpecEnumNames {
  private static final ObjectMapper JSON = new ObjectMapper();

  private SpecEnumNames() {}

  public static String nameOf(Enum<?> choice) {
    return JSON.convertValue(choice, String.class);
  }
}
