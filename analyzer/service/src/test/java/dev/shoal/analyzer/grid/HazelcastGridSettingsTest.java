package dev.shoal.analyzer.grid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.hazelcast.cluster.Address;
import com.hazelcast.cluster.Member;
import com.hazelcast.cluster.impl.MemberImpl;
import com.hazelcast.config.Config;
import com.hazelcast.core.HazelcastInstanceNotActiveException;
import com.hazelcast.core.MemberLeftException;
import com.hazelcast.internal.serialization.SerializationService;
import com.hazelcast.internal.serialization.impl.DefaultSerializationServiceBuilder;
import com.hazelcast.spi.exception.PartitionMigratingException;
import com.hazelcast.spi.exception.WrongTargetException;
import com.hazelcast.version.MemberVersion;
import java.net.InetAddress;
import java.time.Year;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class HazelcastGridSettingsTest {
  private final Config config =
      new HazelcastGridSettings("test", InetAddress.getLoopbackAddress(), 7412, Optional.empty())
          .toConfig();

  private final SerializationService serialization =
      new DefaultSerializationServiceBuilder().setConfig(config.getSerializationConfig()).build();

  @Test
  void theErrorsThatMakeHazelcastRetryGetThrough() {
    Member member =
        new MemberImpl(
            new Address(InetAddress.getLoopbackAddress(), 1),
            MemberVersion.of(5, 7, 0),
            false,
            new UUID(1, 1));
    for (Exception error :
        List.of(
            new WrongTargetException("moved"),
            new PartitionMigratingException("moving"),
            new MemberLeftException(member),
            new HazelcastInstanceNotActiveException())) {
      Object received = serialization.toObject(serialization.toData(error));

      assertThat(received).hasSameClassAs(error);
    }
  }

  @Test
  void noOtherBytesAreTurnedIntoJavaObjects() {

    assertThatThrownBy(() -> serialization.toObject(serialization.toData(Year.of(2000))))
        .hasMessageContaining("not allowed");
  }

  @Test
  void aReplicaThatIsAloneLooksForNobodyAndCallsNobody() {
    assertThat(config.getNetworkConfig().getJoin().isAutoDetectionEnabled()).isFalse();
    assertThat(config.getNetworkConfig().getJoin().getMulticastConfig().isEnabled()).isFalse();
    assertThat(config.getProperty("hazelcast.phone.home.enabled")).isEqualTo("false");
  }

  @Test
  @Tag("O13")
  void replicasOfDifferentMinorVersionsNeverTryToJoinEachOther() {
    HazelcastGridSettings settings =
        new HazelcastGridSettings("test", InetAddress.getLoopbackAddress(), 7412, Optional.empty());

    assertThat(settings.clusterNameFor(MemberVersion.of(5, 7, 0)))
        .as("as released")
        .isEqualTo("test");
    assertThat(settings.clusterNameFor(MemberVersion.of(5, 8, 0)))
        .isEqualTo(settings.clusterNameFor(MemberVersion.of(5, 8, 3)))
        .isNotIn("test", settings.clusterNameFor(MemberVersion.of(5, 9, 0)));
  }
}
