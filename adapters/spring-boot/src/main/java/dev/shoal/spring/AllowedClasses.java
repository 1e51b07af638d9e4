package dev.shoal.spring;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.beans.BeanWrapperImpl;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;

/** The classes that cached values may hold: the application's own, and those that it lists. */
record AllowedClasses(List<String> patterns) {
  /** Spring Boot 3 and 4 have this class in different packages. */
  private static final List<String> ENTITY_SCAN_PACKAGES =
      List.of(
          "org.springframework.boot.autoconfigure.domain.EntityScanPackages",
          "org.springframework.boot.persistence.autoconfigure.EntityScanPackages");

  static AllowedClasses of(BeanFactory beans, ShoalProperties properties) {
    List<Object> packages = new ArrayList<>();
    if (AutoConfigurationPackages.has(beans)) {
      packages.addAll(AutoConfigurationPackages.get(beans));
    }
    for (String name : ENTITY_SCAN_PACKAGES) {
      if (beans.containsBean(name)
          && new BeanWrapperImpl(beans.getBean(name)).getPropertyValue("packageNames")
              instanceof List<?> scanned) {
        packages.addAll(scanned);
      }
    }
    Stream<String> own =
        packages.stream()
            .map(Object::toString)
            .filter(name -> !name.isEmpty())
            .map(name -> name + ".**");
    return new AllowedClasses(
        Stream.concat(own, properties.allowedClasses().stream()).distinct().toList());
  }
}
