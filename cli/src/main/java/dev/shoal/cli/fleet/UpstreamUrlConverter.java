package dev.shoal.cli.fleet;

import java.net.URI;
import java.net.URISyntaxException;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Turns an application's URL into host:port. */
final class UpstreamUrlConverter implements ITypeConverter<String> {
  private static final int HTTP_PORT = 80;
  private static final int MAX_PORT = 65_535;

  @Override
  public String convert(String text) {
    URI url;
    try {
      url = new URI(text.contains("://") ? text : "http://" + text);
    } catch (URISyntaxException e) {
      throw refusal(text, "is not a URL");
    }
    if (url.getHost() == null || url.getPort() == 0 || url.getPort() > MAX_PORT) {
      throw refusal(text, "has no valid host and port");
    }
    if (!url.getScheme().equalsIgnoreCase("http")) {
      throw refusal(text, "is not plain HTTP");
    }
    if (url.getRawPath().length() > 1 || url.getRawQuery() != null || url.getUserInfo() != null) {
      throw refusal(text, "has more than a host and a port, and requests are passed on unchanged");
    }
    return url.getHost() + ":" + (url.getPort() < 0 ? HTTP_PORT : url.getPort());
  }

  private static TypeConversionException refusal(String text, String why) {
    return new TypeConversionException(
        "'" + text + "' " + why + ". Write it like http://127.0.0.1:8080");
  }
}
