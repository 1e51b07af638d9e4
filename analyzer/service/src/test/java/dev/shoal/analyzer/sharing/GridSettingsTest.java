package dev.shoal.analyzer.sharing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.hazelcast.config.Config;
import com.hazelcast.internal.serialization.SerializationService;
import com.hazelcast.internal.serialization.impl.DefaultSerializationServiceBuilder;
import java.net.InetAddress;
import java.time.Year;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class GridSettingsTest {
  private final Config config =
      new GridSettings("test", InetAddress.getLoopbackAddress(), 7412, Optional.empty()).toConfig();

  @Test
  void bytesAreNeverTurnedIntoJavaObjects() {
    SerializationService serialization =
        new DefaultSerializationServiceBuilder().setConfig(config.getSerializationConfig()).build();

    assertThatThrownBy(() -> serialization.toObject(serialization.toData(Year.of(2000))))
        .hasMessageContaining("not allowed");
  }

  @Test
  void aReplicaThatIsAloneLooksForNobodyAndCallsNobody() {
    assertThat(config.getNetworkConfig().getJoin().isAutoDetectionEnabled()).isFalse();
    assertThat(config.getNetworkConfig().getJoin().getMulticastConfig().isEnabled()).isFalse();
    assertThat(config.getProperty("hazelcast.phone.home.enabled")).isEqualTo("false");
  }
}
