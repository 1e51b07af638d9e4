package dev.shoal.spring.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.client.Scope;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.springframework.mock.http.server.reactive.MockServerHttpRequest;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.mock.web.MockHttpServletResponse;
import org.springframework.mock.web.server.MockServerWebExchange;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Hooks;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

class RequestFiltersTest {
  private final List<String> seen = new CopyOnWriteArrayList<>();

  @Test
  void aServletRequestRunsInTheScopeOfItsType() throws Exception {
    MockHttpServletRequest request = new MockHttpServletRequest();
    request.addHeader(Scope.REQUEST_HEADER, "/books");

    new ServletRequestFilter()
        .doFilter(request, new MockHttpServletResponse(), (in, out) -> note());
    note();

    assertThat(seen).containsExactly("/books", "");
  }

  @Test
  void aReactiveRequestHasItsTypeOnItsOwnThread() {
    handleReactively();

    assertThat(seen).containsExactly("/books", "", "");
  }

  @Test
  void contextPropagationTakesTheTypeToOtherThreadsAndLeavesNoneBehind() {
    Hooks.enableAutomaticContextPropagation();
    try {
      handleReactively();
    } finally {
      Hooks.disableAutomaticContextPropagation();
    }

    assertThat(seen).containsExactly("/books", "/books", "");
  }

  private void handleReactively() {
    ServerWebExchange exchange =
        MockServerWebExchange.from(
            MockServerHttpRequest.get("/").header(Scope.REQUEST_HEADER, "/books"));
    WebFilterChain handler =
        same ->
            Mono.fromRunnable(this::note)
                .then(Mono.fromRunnable(this::note).subscribeOn(Schedulers.single()))
                .then();
    new ReactiveRequestFilter().filter(exchange, handler).block();
    note();
  }

  private void note() {
    seen.add(Scope.currentRequestType());
  }
}
