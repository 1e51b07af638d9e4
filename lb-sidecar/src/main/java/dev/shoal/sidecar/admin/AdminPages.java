package dev.shoal.sidecar.admin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shoal.fleet.v1.Member;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.runtime.metrics.PrometheusMetrics;
import dev.shoal.sidecar.fleet.FleetRoutingState;
import dev.shoal.sidecar.routing.RequestClassifier;
import dev.shoal.sidecar.upstream.UpstreamSelector;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import java.util.List;
import java.util.Locale;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Serves the pages of the admin port, all in plain text. */
public record AdminPages(
    Supplier<FleetRoutingState> fleet,
    BooleanSupplier ready,
    RequestClassifier classifier,
    UpstreamSelector upstreams,
    Supplier<PrometheusMetrics> metrics) {

  private static final String ROUTE_USAGE =
      "/route?url=/item/7[&method=POST] says where a URL goes; percent-encode any & in it.\n";

  public void serve(HttpServerRequest request) {
    switch (String.valueOf(request.path())) {
      case "/healthz" -> answer(request, 200, "ok\n");
      case "/readyz" -> {
        boolean isReady = ready.getAsBoolean();
        answer(
            request,
            isReady ? 200 : 503,
            isReady ? "ok\n" : "starting, draining, or no active member\n");
      }
      case "/" -> answer(request, 200, overview());
      case PrometheusMetrics.PATH ->
          request
              .response()
              .putHeader(HttpHeaders.CONTENT_TYPE, PrometheusMetrics.CONTENT_TYPE)
              .end(metrics.get().scrape());
      case "/route" -> route(request);
      default -> answer(request, 404, "The pages are /, /route, /metrics, /healthz and /readyz.\n");
    }
  }

  private String overview() {
    FleetRoutingState now = fleet.get();
    StringBuilder page = new StringBuilder();
    page.append("view: ").append(now.view().getNumber()).append('\n');
    page.append("plan: %d, %d routes\n".formatted(now.plan().number(), now.plan().routeCount()));
    for (Member member : now.view().getMembersList()) {
      String state = member.getState().name().replace("MEMBER_STATE_", "");
      page.append(
          "%s %s grpc=%s http=%s\n"
              .formatted(
                  member.getName(), state, member.getGrpcAddress(), member.getHttpAddress()));
    }
    return page.append('\n').append(ROUTE_USAGE).toString();
  }

  private void route(HttpServerRequest request) {
    String url;
    try {
      url = request.getParam("url", "");
    } catch (IllegalArgumentException brokenEscape) {
      url = "";
    }
    if (url.isEmpty()) {
      answer(request, 400, ROUTE_USAGE);
      return;
    }
    String target = new String(url.replaceFirst("^https?://[^/]*", "").getBytes(UTF_8), ISO_8859_1);
    String method = request.getParam("method", "GET").toUpperCase(Locale.ROOT);
    answer(
        request,
        200,
        explain(
            classifier.typeOf(method, target.isEmpty() ? "/" : target, request.headers()::getAll)));
  }

  private String explain(String requestType) {
    long hash = WireHashes.ofRequestType(requestType);
    StringBuilder page = new StringBuilder("request type: " + requestType + '\n');
    page.append("why: ").append(reason(fleet.get().plan(), hash)).append('\n');
    page.append("goes to the first of these that is neither ejected nor over its share:\n");
    for (UpstreamSelector.UpstreamStatus upstream : upstreams.preference(hash)) {
      page.append(
          "  %s %s, %d in flight%s\n"
              .formatted(
                  upstream.name(),
                  upstream.address(),
                  upstream.inFlight(),
                  upstream.ejected() ? ", ejected" : ""));
    }
    return page.toString();
  }

  private static String reason(PlanTable plan, long requestType) {
    PlanTable.Targets route = plan.route(requestType);
    if (route == null) {
      return plan.number() == 0
          ? "there is no plan, so it is hashed"
          : "plan " + plan.number() + " has no route for it, so it is hashed";
    }
    List<String> names =
        route.members().intStream().limit(route.split()).mapToObj(plan.members()::get).toList();
    return "plan " + plan.number() + " routes it to " + String.join(" and ", names);
  }

  private static void answer(HttpServerRequest request, int status, String text) {
    request
        .response()
        .setStatusCode(status)
        .putHeader(HttpHeaders.CONTENT_TYPE, "text/plain; charset=utf-8")
        .putHeader("x-content-type-options", "nosniff")
        .end(text);
  }
}
