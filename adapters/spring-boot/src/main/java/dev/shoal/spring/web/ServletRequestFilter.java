package dev.shoal.spring.web;

import dev.shoal.client.servlet.RequestTypeFilter;
import dev.shoal.spring.cache.SpringTransactions;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import java.io.IOException;
import org.springframework.core.Ordered;

/** Runs each request in the scope of its request type, and notes when it began. */
public final class ServletRequestFilter implements Filter, Ordered {
  private final RequestTypeFilter requestTypes = new RequestTypeFilter();

  /** This comes before any filter that could read a cache or open a persistence context. */
  @Override
  public int getOrder() {
    return Ordered.HIGHEST_PRECEDENCE + 10;
  }

  @Override
  public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    try (SpringTransactions.Request ignored = SpringTransactions.beginRequest()) {
      requestTypes.doFilter(request, response, chain);
    }
  }
}
