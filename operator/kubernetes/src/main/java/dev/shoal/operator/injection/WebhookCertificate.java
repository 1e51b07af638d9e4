package dev.shoal.operator.injection;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.shoal.authority.CertificateAuthority;
import dev.shoal.authority.RenewalPolicy;
import dev.shoal.operator.certificates.CertificateSecrets;
import dev.shoal.runtime.tls.CertificateRole;
import dev.shoal.runtime.tls.CertificateSubject;
import dev.shoal.runtime.tls.PemCredentials;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.fabric8.kubernetes.api.model.admissionregistration.v1.MutatingWebhookConfiguration;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The webhook's certificate, and the API server's trust in it. Every replica keeps both, as every
 * replica serves, and the Secrets' compare-and-set makes them agree.
 *
 * @param name of the webhook's configuration, Service and Secret
 */
record WebhookCertificate(KubernetesClient client, String namespace, String name) {
  private static final RenewalPolicy WANTED =
      new RenewalPolicy(Optional.empty(), 1, Duration.ofDays(90), Duration.ofHours(1));

  PemCredentials keep(Instant now) {
    CertificateSecrets vault =
        new CertificateSecrets(
            client,
            namespace,
            secret -> new ObjectMetaBuilder().withName(secret).withNamespace(namespace).build(),
            _ -> true);
    CertificateAuthority.Holder holder =
        new CertificateAuthority.Holder(
            new CertificateSubject(name, CertificateRole.CONTROL),
            List.of(name + "." + namespace + ".svc"));
    PemCredentials credentials =
        requireNonNull(
            vault
                .keep(name + "-authority", Map.of(name, holder), WANTED, now)
                .credentials()
                .get(name));

    String bundle = Base64.getEncoder().encodeToString(credentials.authorities().getBytes(UTF_8));
    var resource =
        client
            .admissionRegistration()
            .v1()
            .mutatingWebhookConfigurations()
            .withName(configurationName());
    MutatingWebhookConfiguration configuration = resource.require();
    if (!configuration.getWebhooks().stream()
        .allMatch(hook -> bundle.equals(hook.getClientConfig().getCaBundle()))) {
      configuration.getWebhooks().forEach(hook -> hook.getClientConfig().setCaBundle(bundle));
      client.resource(configuration).update();
    }
    return credentials;
  }

  /** Configurations have no namespace, and two installations may share a release's name. */
  private String configurationName() {
    return name + "." + namespace;
  }
}
