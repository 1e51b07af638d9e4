package dev.shoal.operator.certificates;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import dev.shoal.authority.Authority;
import dev.shoal.authority.Renewal;
import dev.shoal.authority.Succession;
import dev.shoal.operator.children.Ownership;
import dev.shoal.protocol.trust.Credentials;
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
public record Vault(
    KubernetesClient client,
    String namespace,
    Function<String, ObjectMeta> metadata,
    Predicate<Secret> isOurs) {
  /** The authorities, and each holder's credentials by the name of its Secret. */
  public record Contents(Succession succession, Map<String, Credentials> credentials) {}

  /**
   * Writes only what is due. Throws {@link UnusableSecretException} where only the user can help.
   */
  public Contents keep(
      String authorityName, Map<String, Authority.Holder> holders, Renewal wanted, Instant now) {
    Optional<Secret> stored = own(authorityName);
    Map<String, Optional<Secret>> secrets = new TreeMap<>();
    holders.keySet().forEach(name -> secrets.put(name, own(name)));

    Succession succession =
        successionIn(stored)
            .map(last ->
                last.next(
                    wanted,
                    secrets.values().stream()
                        .allMatch(secret ->
                            secret
                                .map(Vault::credentialsIn)
                                .filter(last::isFollowedBy)
                                .isPresent()),
                    now))
            .orElseGet(() -> Succession.start(wanted, now));
    write(authorityName, stored, "Opaque", succession.files());

    Map<String, Credentials> credentials = new TreeMap<>();
    secrets.forEach((name, secret) -> {
      Credentials renewed =
          succession.renew(
              secret.map(Vault::credentialsIn),
              requireNonNull(holders.get(name)),
              wanted.lifetime(),
              now);
      write(name, secret, "kubernetes.io/tls", renewed.files());
      credentials.put(name, renewed);
    });
    return new Contents(succession, credentials);
  }

  /** The authority in a Secret of the user's. */
  Authority givenAuthority(String name, Instant now) {
    String advice =
        " It needs an authority's tls.crt and tls.key. Correct it, or remove spec.tls.authoritySecret.";
    Credentials files =
        read(name)
            .map(Vault::credentialsIn)
            .orElseThrow(
                () -> new UnusableSecretException("Secret " + name + " does not exist." + advice));
    try {
      Authority authority = Authority.read(files.chain(), files.key());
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
  Optional<Succession.Term> signer(String authorityName) {
    return successionIn(own(authorityName)).map(Succession::signer);
  }

  private static Optional<Succession> successionIn(Optional<Secret> stored) {
    try {
      return stored.map(Vault::filesIn).filter(files -> !files.isEmpty()).map(Succession::of);
    } catch (IllegalArgumentException e) {
      throw new UnusableSecretException(
          "Secret %s is damaged (%s). Restore it, or delete it to have a new authority made."
              .formatted(stored.orElseThrow().getMetadata().getName(), e.getMessage()));
    }
  }

  private Optional<Secret> read(String name) {
    return Optional.ofNullable(client.secrets().inNamespace(namespace).withName(name).get());
  }

  private Optional<Secret> own(String name) {
    Optional<Secret> secret = read(name);
    if (secret.filter(isOurs.negate()).isPresent()) {
      throw new UnusableSecretException(Ownership.nameTaken(secret.orElseThrow()));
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
    // One that an orphaning delete left behind gets its owner back.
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

  private static Credentials credentialsIn(Secret secret) {
    Map<String, String> files = filesIn(secret);
    return new Credentials(
        files.getOrDefault(Credentials.CHAIN_FILE, ""),
        files.getOrDefault(Credentials.KEY_FILE, ""),
        files.getOrDefault(Credentials.AUTHORITIES_FILE, ""));
  }

  private static Map<String, String> filesIn(Secret secret) {
    return Maps.transformValues(
        secret.getData(), data -> new String(Base64.getDecoder().decode(data), UTF_8));
  }
}
