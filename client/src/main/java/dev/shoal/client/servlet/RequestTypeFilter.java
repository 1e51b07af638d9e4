package dev.shoal.client.servlet;

import dev.shoal.client.Scope;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;

/** Runs each request in the {@link Scope} of the request type that the sidecar gave it. */
public final class RequestTypeFilter implements Filter {
  @Override
  public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    String type =
        request instanceof HttpServletRequest http ? http.getHeader(Scope.REQUEST_HEADER) : null;
    try (Scope ignored = Scope.request(type)) {
      chain.doFilter(request, response);
    }
  }
}
