package dev.shoal.spring.web;

import dev.shoal.client.Scope;
import io.micrometer.context.ThreadLocalAccessor;
import org.jspecify.annotations.Nullable;

/** Lets Micrometer's context propagation carry the request type from one thread to the next. */
public final class RequestTypeAccessor implements ThreadLocalAccessor<String> {
  private static final ThreadLocal<@Nullable Scope> OPENED = new ThreadLocal<>();

  @Override
  public Object key() {
    return Scope.REQUEST_HEADER;
  }

  @Override
  public @Nullable String getValue() {
    String type = Scope.currentRequestType();
    return type.isEmpty() ? null : type;
  }

  @Override
  public void setValue(String type) {
    setValue();
    if (!type.equals(Scope.currentRequestType())) {
      OPENED.set(Scope.request(type));
    }
  }

  @Override
  public void setValue() {
    Scope opened = OPENED.get();
    if (opened != null) {
      OPENED.remove();
      opened.close();
    }
  }
}
