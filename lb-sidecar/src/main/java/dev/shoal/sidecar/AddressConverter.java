package dev.shoal.sidecar;

import com.google.common.net.HostAndPort;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Parses a flag's value as HOST:PORT. */
public final class AddressConverter implements ITypeConverter<HostAndPort> {
  @Override
  public HostAndPort convert(String text) {
    String advice = "'" + text + "' is not HOST:PORT, such as localhost:7400 or [::1]:7400";
    try {
      HostAndPort address = HostAndPort.fromString(text);
      if (address.hasPort() && !address.getHost().isEmpty()) {
        return address;
      }
    } catch (IllegalArgumentException malformed) {
      throw new TypeConversionException(advice);
    }
    throw new TypeConversionException(advice);
  }
}
