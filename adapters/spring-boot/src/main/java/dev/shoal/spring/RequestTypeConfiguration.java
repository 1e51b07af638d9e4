package dev.shoal.spring;

import dev.shoal.spring.web.ReactiveRequestFilter;
import dev.shoal.spring.web.ServletRequestFilter;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Passes the sidecar's request type on, so that plans can route HTTP requests. */
@Configuration(proxyBeanMethods = false)
final class RequestTypeConfiguration {
  @Configuration(proxyBeanMethods = false)
  @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
  static final class Servlet {
    @Bean
    ServletRequestFilter shoalRequestFilter() {
      return new ServletRequestFilter();
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
  static final class Reactive {
    @Bean
    ReactiveRequestFilter shoalReactiveRequestFilter() {
      return new ReactiveRequestFilter();
    }
  }
}
