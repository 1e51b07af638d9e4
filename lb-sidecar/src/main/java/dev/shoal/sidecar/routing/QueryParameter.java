package dev.shoal.sidecar.routing;

import java.util.ArrayList;
import java.util.List;

/**
 * One parameter of a URL's query.
 *
 * @param name its normalized name
 * @param spelling the name and the value as they came over the wire
 */
record QueryParameter(String name, String spelling) {
  /** The parameters of a request's target, in order. */
  static List<QueryParameter> allIn(String target) {
    List<QueryParameter> parameters = new ArrayList<>();
    int mark = target.indexOf('?');
    if (mark >= 0) {
      for (String pair : target.substring(mark + 1).split("&")) {
        if (!pair.isEmpty()) {
          int equals = pair.indexOf('=');
          String name = UrlNormalizer.QUERY.of(equals < 0 ? pair : pair.substring(0, equals));
          parameters.add(new QueryParameter(name, pair));
        }
      }
    }
    return parameters;
  }

  /** Its normalized value, which is empty if it has none. */
  String value() {
    int equals = spelling.indexOf('=');
    return equals < 0 ? "" : UrlNormalizer.QUERY.of(spelling.substring(equals + 1));
  }

  String normalized() {
    return spelling.indexOf('=') < 0 ? name : name + '=' + value();
  }

  /** Its normalized form, with a hash in place of any value. */
  String hashed() {
    String value = value();
    return value.isEmpty() ? normalized() : name + '=' + SecretHash.of(value);
  }
}
