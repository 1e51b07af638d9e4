package dev.shoal.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.shoal.client.Shoal;
import dev.shoal.spring.TestInstances.Rows;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.lang.reflect.RecordComponent;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.cache.CacheManager;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.context.ConfigurableApplicationContext;

class StarterSettingsTest {
  private final TestInstances application = new TestInstances();

  @AfterEach
  void stop() {
    application.close();
  }

  @Test
  void eachCacheHasItsOwnLifetime() throws IOException {
    CacheManager caches =
        application.on(0, "shoal.lifetimes.dayRates=3s").getBean(CacheManager.class);
    caches.getCache("dayRates").put("k", 1);
    caches.getCache("other").put("k", 2);
    assertThat(caches.getCache("dayRates").get("k")).isNotNull();

    await().atMost(Duration.ofMinutes(1)).until(() -> caches.getCache("dayRates").get("k") == null);

    assertThat(caches.getCache("other").get("k")).isNotNull();
  }

  @Test
  void aLifetimeWithoutAUnitIsRefusedByName() {
    assertThatThrownBy(() -> application.on(0, "shoal.lifetimes.rows=600"))
        .rootCause()
        .hasMessageContainingAll("shoal.lifetimes.rows", "600 ms", "15m");
  }

  @Test
  void oneSettingRunsTheApplicationWithoutAFleet() throws IOException {
    ConfigurableApplicationContext laptop = application.cutOff("shoal.enabled=false");
    Rows rows = laptop.getBean(Rows.class);

    rows.save("k", () -> "saved");

    assertThat(rows.read("k", () -> "loaded")).isEqualTo("saved");
    assertThat(laptop.getBeansOfType(Shoal.class)).isEmpty();
  }

  @Test
  void anApplicationThatNamesACacheTypeKeepsIt() throws IOException {
    assertThat(application.on(0, "spring.cache.type=simple").getBean(CacheManager.class))
        .isInstanceOf(ConcurrentMapCacheManager.class);
  }

  @Test
  void aWriteOnlyInstanceReadsNothingAndStillInvalidates() throws IOException {
    Rows normal = application.on(0).getBean(Rows.class);
    Rows writeOnly = application.on(1, "shoal.write-only=true").getBean(Rows.class);
    normal.read("k", () -> "old");

    assertThat(writeOnly.read("k", () -> "loaded")).isEqualTo("loaded");
    writeOnly.save("k", () -> "saved");

    assertThat(normal.read("k", () -> "new")).isEqualTo("new");
  }

  @Test
  void aCacheThatIsMadeOnDemandHasMetrics() throws IOException {
    ConfigurableApplicationContext instance = application.on(0);
    MeterRegistry registry = new SimpleMeterRegistry();
    instance.getBean("shoalMetrics", MeterBinder.class).bindTo(registry);

    IntStream.range(0, 3).forEach(i -> instance.getBean(Rows.class).read("k", () -> "value"));

    assertThat(
            registry
                .get("cache.gets")
                .tags("cache", "rows", "result", "hit")
                .functionCounter()
                .count())
        .isEqualTo(2);
    assertThat(registry.get("cache.puts").functionCounter().count()).isEqualTo(1);
  }

  @Test
  void everySettingIsDescribedForIdes() throws IOException {
    String metadata =
        Files.readString(Path.of("target/classes/META-INF/spring-configuration-metadata.json"));

    assertDescribed(metadata, "shoal", ShoalProperties.class);
  }

  private static void assertDescribed(String metadata, String prefix, Class<?> settings) {
    for (RecordComponent setting : settings.getRecordComponents()) {
      String name =
          prefix + "." + setting.getName().replaceAll("[A-Z]", "-$0").toLowerCase(Locale.ROOT);
      if (setting.getType().isRecord()) {
        assertDescribed(metadata, name, setting.getType());
      } else {
        assertThat(metadata).containsPattern("\"" + name + "\",[^}]*\"description\"");
      }
    }
  }
}
