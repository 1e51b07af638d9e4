package dev.shoal.analyzer.server;

import static io.netty.handler.codec.http.HttpResponseStatus.BAD_REQUEST;
import static io.netty.handler.codec.http.HttpResponseStatus.FORBIDDEN;
import static io.netty.handler.codec.http.HttpResponseStatus.SERVICE_UNAVAILABLE;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.util.JsonFormat;
import io.grpc.StatusRuntimeException;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.nio.charset.StandardCharsets;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Guards the dashboard's files, which Quarkus serves, and serves its data.
 *
 * <p>The data holds URLs and the port has no authentication, so only callers on loopback are
 * answered. In Kubernetes those are the users who may port-forward. The Host header must name
 * loopback too, or a web page could read the data by DNS rebinding, through a name of its own that
 * resolves to loopback.
 */
record DashboardEndpoints(AnalyzerService service, String fleetName) {
  private static final Set<String> LOOPBACK = Set.of("127.0.0.1", "0:0:0:0:0:0:0:1", "::1");
  private static final Pattern LOOPBACK_HOST =
      Pattern.compile("(?i)(localhost|127\\.0\\.0\\.1|\\[::1])(:[0-9]+)?");
  private static final String POLICY =
      "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

  /**
   * Adds the routes. The guard applies to every path that has no route yet, so add those for probes
   * and metrics first.
   */
  void addTo(Router router) {
    router.route().handler(DashboardEndpoints::guard);
    router
        .get("/dashboard/overview")
        .blockingHandler(context -> answer(context, "application/json", this::overview), false);
    router
        .get("/dashboard/samples")
        .blockingHandler(
            context -> answer(context, "application/x-protobuf", () -> samples(context)), false);
  }

  private static void guard(RoutingContext context) {
    HttpServerRequest request = context.request();
    if (!LOOPBACK.contains(request.connection().remoteAddress().hostAddress())
        || request.authority() == null
        || !LOOPBACK_HOST.matcher(request.authority().host()).matches()) {
      refuse(
          context, FORBIDDEN, "The dashboard is served on loopback only: run 'shoal dashboard'.");
      return;
    }
    context
        .response()
        .putHeader("content-security-policy", POLICY)
        .putHeader("x-content-type-options", "nosniff");
    context.next();
  }

  private byte[] overview() throws InvalidProtocolBufferException {
    return JsonFormat.printer()
        .alwaysPrintFieldsWithNoPresence()
        .omittingInsignificantWhitespace()
        .print(service.overview().toBuilder().setFleet(fleetName))
        .getBytes(StandardCharsets.UTF_8);
  }

  private byte[] samples(RoutingContext context) {
    return service.samples(Long.parseLong(context.request().getParam("cursor", "0"))).toByteArray();
  }

  private interface Body {
    byte[] make() throws InvalidProtocolBufferException;
  }

  private static void answer(RoutingContext context, String type, Body body) {
    try {
      Buffer content = Buffer.buffer(body.make());
      context
          .response()
          .putHeader("content-type", type)
          .putHeader("cache-control", "no-store")
          .end(content);
    } catch (NumberFormatException e) {
      refuse(context, BAD_REQUEST, "The cursor must be 0, or the one from the last answer.");
    } catch (StatusRuntimeException e) {
      refuse(context, SERVICE_UNAVAILABLE, "The leading analyzer does not answer. Try again.");
    } catch (InvalidProtocolBufferException e) {
      context.fail(e);
    }
  }

  private static void refuse(RoutingContext context, HttpResponseStatus status, String why) {
    context
        .response()
        .setStatusCode(status.code())
        .putHeader("content-type", "text/plain; charset=utf-8")
        .end(why + "\n");
  }
}
