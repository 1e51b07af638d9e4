package dev.shoal.operator.reconcile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.operator.FakeApiServer;
import java.net.HttpURLConnection;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("O13")
class WatchableNamespacesTest {
  @RegisterExtension final FakeApiServer api = new FakeApiServer();

  @Test
  void onlyAForbiddenNamespaceIsLeftOutAndNeverTheLastOne() {
    api.refuse("/gone/", HttpURLConnection.HTTP_FORBIDDEN);
    api.refuse("/odd/", HttpURLConnection.HTTP_BAD_REQUEST);

    assertThat(WatchableNamespaces.among(Set.of("web", "gone", "odd"), api.client()))
        .containsOnly("web", "odd");
    assertThat(WatchableNamespaces.among(Set.of("gone"), api.client())).containsOnly("gone");
  }
}
