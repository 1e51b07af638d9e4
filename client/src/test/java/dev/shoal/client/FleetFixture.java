package dev.shoal.client;

import java.io.IOException;
import java.time.Duration;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** A client of a fake fleet, with one cache. */
abstract class FleetFixture {
  FakeFleet fleet;
  Shoal shoal;
  Cache<Long, String> titles;

  @BeforeEach
  void start() throws IOException {
    fleet = new FakeFleet(0);
    use(fleet.client());
  }

  @AfterEach
  void stop() {
    shoal.close();
    fleet.close();
  }

  void use(Shoal.Builder client) {
    if (shoal != null) {
      shoal.close();
    }
    shoal = client.connect();
    titles = shoal.cache("title", Codec.longs(), Codec.strings());
  }

  static ConditionFactory await() {
    return Awaitility.await().pollInterval(Duration.ofMillis(10)).atMost(FakeFleet.TEST_TIMEOUT);
  }
}
