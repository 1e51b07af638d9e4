package dev.shoal.spring.web;

import dev.shoal.client.Scope;
import org.reactivestreams.Publisher;
import org.springframework.core.Ordered;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Mono;

/**
 * Runs each request in the scope of its request type, for as long as it stays on one thread. It
 * also puts the type in Reactor's context, from which {@link RequestTypeAccessor} takes it to other
 * threads.
 */
public final class ReactiveRequestFilter implements WebFilter, Ordered {
  @Override
  public int getOrder() {
    return Ordered.HIGHEST_PRECEDENCE + 10;
  }

  @Override
  public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
    String type = exchange.getRequest().getHeaders().getFirst(Scope.REQUEST_HEADER);
    if (type == null) {
      return chain.filter(exchange);
    }
    Publisher<Void> scoped =
        subscriber -> {
          try (Scope ignored = Scope.request(type)) {
            chain.filter(exchange).subscribe(subscriber);
          }
        };
    return Mono.fromDirect(scoped).contextWrite(context -> context.put(Scope.REQUEST_HEADER, type));
  }
}
