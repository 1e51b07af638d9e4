package dev.shoal.operator.children;

import static java.util.Objects.requireNonNullElse;

import dev.shoal.authority.CertificateAuthority;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.runtime.tls.CertificateRole;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Lists the roles in a fleet whose certificates are kept in Secrets. Fleet control's certificate is
 * not among them, because it never leaves the operator's memory.
 */
public final class CertificateSubjects {
  private static final Pattern HOST =
      Pattern.compile("(\\*\\.)?[A-Za-z0-9]([-A-Za-z0-9.]{0,251}[A-Za-z0-9])?");

  private CertificateSubjects() {}

  /** Returns the identity of each certificate, by the name of its Secret. */
  public static Map<String, CertificateAuthority.Identity> of(CacheCluster cluster) {
    ChildNames names = ChildNames.of(cluster);
    List<String> nodeHosts =
        Stream.concat(
                Stream.of(names.cluster(), names.nodes())
                    .flatMap(service -> hostsOf(service, names)),
                dnsNames(cluster).filter(HOST.asMatchPredicate()))
            .distinct()
            .toList();
    Map<String, CertificateAuthority.Identity> identities = new TreeMap<>();
    Map.of(
            CertificateRole.NODE,
            nodeHosts,
            CertificateRole.ANALYZER,
            hostsOf(names.analyzer(), names).toList(),
            // A certificate is valid for servers only if it has a host name. Attached pods are
            // called by address, so theirs is a name that no Service can have.
            CertificateRole.ATTACHED,
            List.of("attached.invalid"),
            CertificateRole.CLIENT,
            List.<String>of())
        .forEach((role, hosts) ->
            identities.put(
                names.secretOf(role),
                new CertificateAuthority.Identity(names.subjectOf(role), hosts)));
    return identities;
  }

  /** Returns the first of {@code spec.tls.dnsNames} that is not a valid host name, if any. */
  public static Optional<String> malformedName(CacheCluster cluster) {
    return dnsNames(cluster).filter(HOST.asMatchPredicate().negate()).findFirst();
  }

  private static Stream<String> dnsNames(CacheCluster cluster) {
    return requireNonNullElse(cluster.getSpec().tls().dnsNames(), List.<String>of()).stream();
  }

  private static Stream<String> hostsOf(String service, ChildNames names) {
    return Stream.of(
        service,
        service + "." + names.namespace(),
        names.host(service),
        names.host(service) + ".cluster.local");
  }
}
