package dev.shoal.operator.certificates;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import dev.shoal.authority.AuthorityRotation;
import dev.shoal.authority.CertificateAuthority;
import dev.shoal.authority.RenewalPolicy;
import dev.shoal.operator.children.ChildOwnership;
import dev.shoal.runtime.tls.PemCredentials;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.OwnerReference;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.SecretBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * Keeps an authority, and the certificates under it, in the Secrets of one namespace. It reads by
 * name, so the operator needs no right to list Secrets, and writes by compare-and-set.
 *
 * @param metadata for a Secret that has to be created
 * @param isOurs whether a Secret that exists may be written
 */
public record CertificateSecrets(
    KubernetesClient client,
    String namespace,
    Function<String, ObjectMeta> metadata,
    Predicate<Secret> isOurs) {
  /** The state of the authorities, and each subject's credentials by the name of its Secret. */
  public record Contents(AuthorityRotation rotation, Map<String, PemCredentials> credentials) {}

  /**
   * Brings the authority's Secret and each subject's Secret up to date, writing only those that
   * change. Throws {@link UnusableSecretException} for a fault that only the user can mend.
   */
  public Contents reconcile(
      String authorityName,
      Map<String, CertificateAuthority.Identity> identities,
      RenewalPolicy policy,
      Instant now) {
    Optional<Secret> stored = readOwned(authorityName);
    Map<String, Optional<Secret>> secrets = new TreeMap<>();
    identities.keySet().forEach(name -> secrets.put(name, readOwned(name)));

    AuthorityRotation rotation =
        rotationIn(stored)
            .map(last ->
                last.next(
                    policy,
                    secrets.values().stream()
                        .allMatch(secret ->
                            secret
                                .map(CertificateSecrets::credentialsIn)
                                .filter(last::isFollowedBy)
                                .isPresent()),
                    now))
            .orElseGet(() -> AuthorityRotation.start(policy, now));
    write(authorityName, stored, "Opaque", rotation.files());

    Map<String, PemCredentials> credentials = new TreeMap<>();
    secrets.forEach((name, secret) -> {
      PemCredentials renewed =
          rotation.renew(
              secret.map(CertificateSecrets::credentialsIn),
              requireNonNull(identities.get(name)),
              policy.lifetime(),
              now);
      write(name, secret, "kubernetes.io/tls", renewed.files());
      credentials.put(name, renewed);
    });
    return new Contents(rotation, credentials);
  }

  /** Reads the authority that the user supplies in a Secret. */
  CertificateAuthority givenAuthority(String name, Instant now) {
    String advice =
        " It needs an authority's tls.crt and tls.key. Correct it, or remove spec.tls.authoritySecret.";
    PemCredentials files =
        read(name)
            .map(CertificateSecrets::credentialsIn)
            .orElseThrow(
                () -> new UnusableSecretException("Secret " + name + " does not exist." + advice));
    try {
      CertificateAuthority authority = CertificateAuthority.read(files.chain(), files.key());
      Instant end = authority.certificate().getNotAfter().toInstant();
      if (now.isAfter(end)) {
        throw new IllegalArgumentException("tls.crt expired at " + end);
      }
      return authority;
    } catch (IllegalArgumentException e) {
      throw new UnusableSecretException(
          "In Secret %s, %s.%s".formatted(name, e.getMessage(), advice));
    }
  }

  /** The authority that signs at present, if there is one. */
  Optional<AuthorityRotation.RevisedAuthority> signer(String authorityName) {
    return rotationIn(readOwned(authorityName)).map(AuthorityRotation::signer);
  }

  private static Optional<AuthorityRotation> rotationIn(Optional<Secret> stored) {
    try {
      return stored
          .map(CertificateSecrets::filesIn)
          .filter(files -> !files.isEmpty())
          .map(AuthorityRotation::of);
    } catch (IllegalArgumentException e) {
      throw new UnusableSecretException(
          "Secret %s is damaged (%s). Restore it, or delete it to have a new authority made."
              .formatted(stored.orElseThrow().getMetadata().getName(), e.getMessage()));
    }
  }

  private Optional<Secret> read(String name) {
    return Optional.ofNullable(client.secrets().inNamespace(namespace).withName(name).get());
  }

  private Optional<Secret> readOwned(String name) {
    Optional<Secret> secret = read(name);
    if (secret.filter(isOurs.negate()).isPresent()) {
      throw new UnusableSecretException(ChildOwnership.nameTaken(secret.orElseThrow()));
    }
    return secret;
  }

  private void write(String name, Optional<Secret> before, String type, Map<String, String> files) {
    Map<String, String> data =
        Maps.transformValues(
            files, text -> Base64.getEncoder().encodeToString(text.getBytes(UTF_8)));
    if (before.isEmpty()) {
      client
          .resource(
              new SecretBuilder()
                  .withMetadata(metadata.apply(name))
                  .withType(type)
                  .withData(data)
                  .build())
          .create();
      return;
    }
    // A Secret that was left behind by deleting its owner with --cascade=orphan gets its owner
    // reference back.
    List<OwnerReference> owners = metadata.apply(name).getOwnerReferences();
    Secret secret = before.get();
    if (!filesIn(secret).equals(files)
        || !secret.getMetadata().getOwnerReferences().containsAll(owners)) {
      client
          .resource(
              secret
                  .edit()
                  .withData(data)
                  .editMetadata()
                  .removeAllFromOwnerReferences(owners)
                  .addAllToOwnerReferences(owners)
                  .endMetadata()
                  .build())
          .update();
    }
  }

  private static PemCredentials credentialsIn(Secret secret) {
    Map<String, String> files = filesIn(secret);
    return new PemCredentials(
        files.getOrDefault(PemCredentials.CHAIN_FILE, ""),
        files.getOrDefault(PemCredentials.KEY_FILE, ""),
        files.getOrDefault(PemCredentials.AUTHORITIES_FILE, ""));
  }

  private static Map<String, String> filesIn(Secret secret) {
    return Maps.transformValues(
        secret.getData(), data -> new String(Base64.getDecoder().decode(data), UTF_8));
  }
}
