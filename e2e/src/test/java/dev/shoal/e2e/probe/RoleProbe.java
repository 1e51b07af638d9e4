package dev.shoal.e2e.probe;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;

/** Calls gRPC methods with an empty message, and prints whether the certificate's role may. */
public final class RoleProbe {
  private static final byte[] EMPTY_MESSAGE = new byte[5];
  private static final String PERMISSION_DENIED = "7";

  private RoleProbe() {}

  /** Takes host:port, the folder of a Secret, and the methods. */
  public static void main(String[] arguments) throws Exception {
    Path secret = Path.of(arguments[1]);
    try (HttpClient client =
        HttpClient.newBuilder()
            .sslContext(TlsHandshakeProbe.contextOf(secret, TlsHandshakeProbe.keysIn(secret)))
            .build()) {
      for (String method : List.of(arguments).subList(2, arguments.length)) {
        HttpRequest call =
            HttpRequest.newBuilder(
                    URI.create("https://" + arguments[0] + "/shoal.fleet.v1." + method))
                .headers("content-type", "application/grpc", "te", "trailers")
                .POST(HttpRequest.BodyPublishers.ofByteArray(EMPTY_MESSAGE))
                .build();
        // A call that fails at once has its status among the headers, and any other in trailers.
        String status =
            client
                .send(call, HttpResponse.BodyHandlers.discarding())
                .headers()
                .firstValue("grpc-status")
                .map(code -> code.equals(PERMISSION_DENIED) ? "denied" : "status " + code)
                .orElse("answered");
        System.out.println(method + ": " + status);
      }
    }
  }
}
