package dev.shoal.protocol.routing;

import dev.shoal.fleet.v1.RequestSample;
import java.util.HexFormat;

/** What a sampled request type is called where people see it. */
public final class RequestTypeDisplayNames {
  private RequestTypeDisplayNames() {}

  /** A call that came without a request type is named after the hash of its keys. */
  public static String of(RequestSample sample) {
    return sample.getName().isEmpty()
        ? "unnamed " + HexFormat.of().toHexDigits(sample.getRequestType())
        : sample.getName();
  }
}
