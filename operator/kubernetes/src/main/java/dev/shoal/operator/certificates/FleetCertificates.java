package dev.shoal.operator.certificates;

import static java.util.Objects.requireNonNull;

import dev.shoal.authority.AuthorityRotation;
import dev.shoal.authority.CertificateAuthority;
import dev.shoal.authority.PemCodec;
import dev.shoal.authority.RenewalPolicy;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.TlsSpec;
import dev.shoal.operator.apiserver.ChildApplier;
import dev.shoal.operator.apiserver.OrphanAdoption;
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

/**
 * Maintains one CacheCluster's Secrets, and the certificate with which fleet control calls its
 * nodes and analyzer.
 */
public final class FleetCertificates {
  private static final Duration CHECK_INTERVAL = Duration.ofMinutes(1);
  private static final Duration UNSETTLED_CHECK_INTERVAL = Duration.ofSeconds(5);
  private static final String REASON = "CertificatesBlocked";

  private final KubernetesClient client;
  private volatile @Nullable PemCredentials control;
  private volatile Optional<Instant> expiry = Optional.empty();
  private Optional<ConditionReason> problem = Optional.empty();
  private @Nullable TlsSpec reconciledSpec;
  private Instant nextCheck = Instant.MIN;

  public FleetCertificates(KubernetesClient client) {
    this.client = client;
  }

  /**
   * Reconciles the Secrets if the spec has changed or a check is due. Returns the problem that the
   * user has to put right, if any.
   */
  public synchronized Optional<ConditionReason> reconcile(CacheCluster cluster, Instant now) {
    TlsSpec spec = cluster.getSpec().tls();
    if (spec.equals(reconciledSpec) && now.isBefore(nextCheck)) {
      return problem;
    }
    problem =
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
      problem = Optional.of(new ConditionReason(REASON, String.valueOf(e.getMessage())));
    } catch (KubernetesClientException e) {
      problem = Optional.of(ChildApplier.refusalOf("Secret", e).orElseThrow(() -> e));
    }
    reconciledSpec = spec;
    nextCheck =
        now.plus(changing || problem.isPresent() ? UNSETTLED_CHECK_INTERVAL : CHECK_INTERVAL);
    return problem;
  }

  /**
   * Returns fleet control's TLS credentials, or empty until there is an authority to issue them.
   */
  public Optional<MutualTls> controlTls() {
    return control == null
        ? Optional.empty()
        : Optional.of(MutualTls.of(() -> requireNonNull(control)));
  }

  /** When the first of the certificates in use runs out, the authority's included. */
  public Optional<Instant> expiry() {
    return expiry;
  }

  /** Renews what is due, and returns whether the authority is being rotated. */
  private boolean renew(CacheCluster cluster, Instant now) {
    ChildNames names = ChildNames.of(cluster);
    CertificateSecrets secrets =
        new CertificateSecrets(
            client,
            names.namespace(),
            name -> ChildOwnership.metadata(cluster, name),
            secret ->
                ChildOwnership.mayManage(cluster, secret)
                    && !OrphanAdoption.isLeftBehind(client, cluster, secret));
    RenewalPolicy policy = policyOf(secrets, cluster, now);
    CertificateSecrets.Contents contents =
        secrets.reconcile(names.authoritySecret(), CertificateSubjects.of(cluster), policy, now);
    AuthorityRotation rotation = contents.rotation();
    control =
        rotation.renew(
            Optional.ofNullable(control),
            new CertificateAuthority.Identity(names.subjectOf(CertificateRole.CONTROL), List.of()),
            policy.lifetime(),
            now);
    expiry =
        Stream.concat(
                Stream.of(rotation.signer().authority().certificate()),
                contents.credentials().values().stream()
                    .map(held -> PemCodec.certificates(held.chain()).getFirst()))
            .map(certificate -> certificate.getNotAfter().toInstant())
            .min(Comparator.naturalOrder());
    return rotation.isChanging();
  }

  private RenewalPolicy policyOf(CertificateSecrets secrets, CacheCluster cluster, Instant now) {
    TlsSpec spec = cluster.getSpec().tls();
    Optional<CertificateAuthority> given;
    try {
      given =
          Optional.ofNullable(spec.authoritySecret())
              .map(name -> secrets.givenAuthority(name, now));
    } catch (UnusableSecretException e) {
      // A mistake in the user's Secret must not cut fleet control off from a running fleet, or stop
      // renewals. Report it, and go on with the authority that signs now.
      given =
          Optional.of(
              secrets
                  .signer(ChildNames.of(cluster).authoritySecret())
                  .orElseThrow(() -> e)
                  .authority());
      problem = Optional.of(new ConditionReason(REASON, String.valueOf(e.getMessage())));
    }
    return new RenewalPolicy(
        given,
        spec.authorityRevision(),
        Duration.ofDays(spec.certificateDays()),
        Duration.ofSeconds(spec.overlapSeconds()));
  }
}
