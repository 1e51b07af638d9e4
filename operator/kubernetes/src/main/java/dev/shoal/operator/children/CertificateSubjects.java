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

/** Who in a fleet has a certificate in a Secret. Control's own never leaves the operator. */
public final class CertificateSubjects {
  private static final Pattern HOST =
      Pattern.compile("(\\*\\.)?[A-Za-z0-9]([-A-Za-z0-9.]{0,251}[A-Za-z0-9])?");

  private CertificateSubjects() {}

  /** By the name of the Secret. */
  public static Map<String, CertificateAuthority.Holder> of(CacheCluster cluster) {
    ChildNames names = ChildNames.of(cluster);
    List<String> nodeHosts =
        Stream.concat(
                Stream.of(names.cluster(), names.nodes())
                    .flatMap(service -> hostsOf(service, names)),
                dnsNames(cluster).filter(HOST.asMatchPredicate()))
            .distinct()
            .toList();
    Map<String, CertificateAuthority.Holder> holders = new TreeMap<>();
    Map.of(
            CertificateRole.NODE,
            nodeHosts,
            CertificateRole.ANALYZER,
            hostsOf(names.analyzer(), names).toList(),
            CertificateRole.CLIENT,
            List.<String>of())
        .forEach((role, hosts) ->
            holders.put(
                names.secretOf(role),
                new CertificateAuthority.Holder(names.subjectOf(role), hosts)));
    return holders;
  }

  /** One of the spec's names that no certificate can hold. */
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
