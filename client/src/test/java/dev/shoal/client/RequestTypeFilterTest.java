package dev.shoal.client;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.client.servlet.RequestTypeFilter;
import jakarta.servlet.http.HttpServletRequest;
import java.lang.reflect.Proxy;
import org.junit.jupiter.api.Test;

class RequestTypeFilterTest extends FleetFixture {
  @Test
  void readsDuringARequestCarryItsTypeAndLaterOnesDoNot() throws Exception {
    HttpServletRequest request =
        (HttpServletRequest)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {HttpServletRequest.class},
                (self, method, names) -> names[0].equals("x-shoal-request") ? "/item/7" : null);

    new RequestTypeFilter().doFilter(request, null, (same, none) -> titles.getIfPresent(7L));
    titles.getIfPresent(8L);

    assertThat(fleet.gets)
        .extracting(get -> get.getContext().getRequestType())
        .containsExactly("/item/7", "");
  }
}
