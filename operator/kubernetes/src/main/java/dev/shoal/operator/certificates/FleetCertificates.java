package dev.shoal.operator.certificates;

import static java.util.Objects.requireNonNull;

import dev.shoal.authority.AuthorityRotation;
import dev.shoal.authority.CertificateAuthority;
import dev.shoal.authority.PemCodec;
import dev.shoal.authority.RenewalPolicy;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.TlsSpec;
import dev.shoal.operator.apiserver.ChildApplier;
import dev.shoal.operator.children.CertificateSubjects;
import dev.shoal.operator.children.ChildNames;
import dev.shoal.operator.children.ChildOwnership;
import dev.shoal.operator.status.ConditionReason;
import dev.shoal.runtime.tls.CertificateRole;
import dev.shoal.runtime.tls.MutualTls;
import dev.shoal.runtime.tls.PemCredentials;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One CacheCluster's Secrets, and the certificate by which control speaks to its fleet. */
public final class FleetCertificates {
  private static final Duration AT_REST = Duration.ofMinutes(1);
  private static final Duration WHILE_UNSETTLED = Duration.ofSeconds(5);
  private static final String REASON = "CertificatesBlocked";

  private final KubernetesClient client;
  private volatile @Nullable PemCredentials control;
  private volatile Optional<Instant> expiry = Optional.empty();
  private Optional<ConditionReason> trouble = Optional.empty();
  private @Nullable TlsSpec keptFor;
  private Instant nextLook = Instant.MIN;

  public FleetCertificates(KubernetesClient client) {
    this.client = client;
  }

  /** Looks at the Secrets if that is due, and returns what the user has to put right. */
  public synchronized Optional<ConditionReason> keep(CacheCluster cluster, Instant now) {
    TlsSpec spec = cluster.getSpec().tls();
    if (spec.equals(keptFor) && now.isBefore(nextLook)) {
      return trouble;
    }
    trouble =
        CertificateSubjects.malformedName(cluster)
            .map(name ->
                new ConditionReason(
                    REASON,
                    "spec.tls.dnsNames has '%s', which is not a host name such as cache.example.com."
                        .formatted(name)));
    boolean changing = true;
    try {
      changing = renew(cluster, now);
    } catch (UnusableSecretException e) {
      trouble = Optional.of(new ConditionReason(REASON, String.valueOf(e.getMessage())));
    } catch (KubernetesClientException e) {
      trouble = Optional.of(ChildApplier.refusalOf("Secret", e).orElseThrow(() -> e));
    }
    keptFor = spec;
    nextLook = now.plus(changing || trouble.isPresent() ? WHILE_UNSETTLED : AT_REST);
    return trouble;
  }

  /** Empty until there is an authority. */
  public Optional<MutualTls> controlTls() {
    return control == null
        ? Optional.empty()
        : Optional.of(MutualTls.of(() -> requireNonNull(control)));
  }

  /** When the first of the certificates in use runs out, the authority's included. */
  public Optional<Instant> expiry() {
    return expiry;
  }

  /** Returns whether one authority is giving way to another. */
  private boolean renew(CacheCluster cluster, Instant now) {
    ChildNames names = ChildNames.of(cluster);
    CertificateSecrets vault =
        new CertificateSecrets(
            client,
            names.namespace(),
            name -> ChildOwnership.metadata(cluster, name),
            secret -> ChildOwnership.mayManage(cluster, secret));
    RenewalPolicy wanted = wanted(vault, cluster, now);
    CertificateSecrets.Contents contents =
        vault.keep(names.authoritySecret(), CertificateSubjects.of(cluster), wanted, now);
    AuthorityRotation succession = contents.succession();
    control =
        succession.renew(
            Optional.ofNullable(control),
            new CertificateAuthority.Holder(names.subjectOf(CertificateRole.CONTROL), List.of()),
            wanted.lifetime(),
            now);
    expiry =
        Stream.concat(
                Stream.of(succession.signer().authority().certificate()),
                contents.credentials().values().stream()
                    .map(held -> PemCodec.certificates(held.chain()).getFirst()))
            .map(certificate -> certificate.getNotAfter().toInstant())
            .min(Comparator.naturalOrder());
    return succession.isChanging();
  }

  private RenewalPolicy wanted(CertificateSecrets vault, CacheCluster cluster, Instant now) {
    TlsSpec spec = cluster.getSpec().tls();
    Optional<CertificateAuthority> given;
    try {
      given =
          Optional.ofNullable(spec.authoritySecret()).map(name -> vault.givenAuthority(name, now));
    } catch (UnusableSecretException e) {
      // A running fleet must not lose its control, or its renewals, to a slip in the user's Secret.
      given =
          Optional.of(
              vault
                  .signer(ChildNames.of(cluster).authoritySecret())
                  .orElseThrow(() -> e)
                  .authority());
      trouble = Optional.of(new ConditionReason(REASON, String.valueOf(e.getMessage())));
    }
    return new RenewalPolicy(
        given,
        spec.authorityRevision(),
        Duration.ofDays(spec.certificateDays()),
        Duration.ofSeconds(spec.overlapSeconds()));
  }
}
