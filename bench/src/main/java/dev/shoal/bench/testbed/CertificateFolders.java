package dev.shoal.bench.testbed;

import dev.shoal.authority.CertificateAuthority;
import dev.shoal.authority.CertificateAuthority.Identity;
import dev.shoal.runtime.tls.CertificateRole;
import dev.shoal.runtime.tls.CertificateSubject;
import dev.shoal.runtime.tls.PemCredentials;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Issues a local fleet's certificates with the operator's code, and lays them out as Secrets. */
final class CertificateFolders {
  private static final Duration LIFETIME = Duration.ofDays(1);

  private CertificateFolders() {}

  /** Makes an authority, and returns the folder under {@code parent} that each role has. */
  static Map<CertificateRole, Path> issue(String fleetName, Path parent) {
    Instant now = Instant.now();
    CertificateAuthority authority = CertificateAuthority.create(now, LIFETIME);
    Map<CertificateRole, Path> folders = new EnumMap<>(CertificateRole.class);
    for (CertificateRole role : CertificateRole.values()) {
      boolean serves = role == CertificateRole.NODE || role == CertificateRole.ANALYZER;
      Identity identity =
          new Identity(
              new CertificateSubject(fleetName, role), serves ? List.of("localhost") : List.of());
      PemCredentials credentials =
          authority.issue(identity, List.of(authority.certificate()), now, LIFETIME);
      folders.put(role, write(credentials, parent.resolve(role.word())));
    }
    return folders;
  }

  private static Path write(PemCredentials credentials, Path folder) {
    try {
      Files.createDirectories(folder);
      for (Map.Entry<String, String> file : credentials.files().entrySet()) {
        Files.writeString(folder.resolve(file.getKey()), file.getValue());
      }
      return folder;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
