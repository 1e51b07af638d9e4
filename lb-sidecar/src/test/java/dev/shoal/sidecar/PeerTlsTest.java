package dev.shoal.sidecar;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.authority.CertificateAuthority;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.runtime.tls.CertificateRole;
import dev.shoal.runtime.tls.CertificateSubject;
import dev.shoal.runtime.tls.PemCredentials;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class PeerTlsTest {
  @RegisterExtension final SidecarHarness harness = new SidecarHarness();

  private final CertificateAuthority authority =
      CertificateAuthority.create(Instant.now(), Duration.ofDays(1));

  @TempDir Path folder;

  @Test
  void aRequestCrossesFromOneSidecarToAnother() throws IOException {
    SidecarHarness.Application application = harness.application();
    SidecarServer front = frontOf(back(application), "shop/cache");

    RawConnection client = harness.client(front).send("GET /item/7 HTTP/1.0\n\n");
    harness.accept(application).send("HTTP/1.1 200 OK\nContent-Length: 3\n\noak");

    assertThat(client.rest()).contains("200 OK").endsWith("oak");
    assertThat(SidecarHarness.admin(front, "/metrics"))
        .contains("shoal_sidecar_requests_total 1.0", "shoal_sidecar_refusals_total 0.0");
  }

  @Test
  void anotherFleetsSidecarIsRefused() throws IOException {
    SidecarServer front = frontOf(back(harness.application()), "shop/other");

    assertThat(harness.client(front).send("GET /item/7 HTTP/1.0\n\n").rest())
        .containsPattern("^HTTP/1.0 50[23]");
    assertThat(SidecarHarness.admin(front, "/metrics"))
        .contains("shoal_sidecar_refusals_total 1.0");
  }

  @Test
  void plainTextIsRefused() throws IOException {
    try (RawConnection wire = RawConnection.to(back(harness.application()).port("--peer-port"))) {
      assertThat(wire.send("GET / HTTP/1.0\n\n").rest()).doesNotContain("HTTP");
    }
  }

  private SidecarServer back(SidecarHarness.Application application) throws IOException {
    return harness.sidecar(
        "--node %s --peer-port 0 --application %s --tls-dir %s"
            .formatted(
                harness.node("b").address(),
                application.address(),
                files("shop/cache", CertificateRole.NODE, "cache")));
  }

  private SidecarServer frontOf(SidecarServer back, String fleet) throws IOException {
    FakeNode node = harness.node("a");
    node.publish(
        SampleFleets.view(
            1, SampleFleets.member("b", node.address(), "127.0.0.1:" + back.port("--peer-port"))),
        PlanTable.NONE);
    SidecarServer front =
        harness.sidecar(
            "--node %s --http-port 0 --tls-dir %s"
                .formatted(node.address(), files(fleet, CertificateRole.CLIENT)));
    SidecarHarness.awaitAdmin(front, "/", "view: 1");
    return front;
  }

  private Path files(String fleet, CertificateRole role, String... hosts) throws IOException {
    Path directory = Files.createDirectory(folder.resolve(role.word()));
    PemCredentials credentials =
        authority.issue(
            new CertificateAuthority.Identity(new CertificateSubject(fleet, role), List.of(hosts)),
            List.of(authority.certificate()),
            Instant.now(),
            Duration.ofDays(1));
    for (Map.Entry<String, String> file : credentials.files().entrySet()) {
      Files.writeString(directory.resolve(file.getKey()), file.getValue());
    }
    return directory;
  }
}
