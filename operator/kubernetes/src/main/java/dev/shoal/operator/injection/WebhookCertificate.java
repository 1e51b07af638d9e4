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
 * Maintains the webhook's certificate, and the CA bundle by which the API server trusts it. Every
 * operator replica serves the webhook, so every replica does this, and compare-and-set on the
 * Secrets makes them agree.
 *
 * @param name the name of the webhook's Service and Secret, and the start of its configuration's
 *     name
 */
record WebhookCertificate(KubernetesClient client, String namespace, String name) {
  private static final RenewalPolicy POLICY =
      new RenewalPolicy(Optional.empty(), 1, Duration.ofDays(90), Duration.ofHours(1));

  PemCredentials reconcile(Instant now) {
    CertificateSecrets secrets =
        new CertificateSecrets(
            client,
            namespace,
            secret -> new ObjectMetaBuilder().withName(secret).withNamespace(namespace).build(),
            _ -> true);
    CertificateAuthority.Identity identity =
        new CertificateAuthority.Identity(
            new CertificateSubject(name, CertificateRole.CONTROL),
            List.of(name + "." + namespace + ".svc"));
    PemCredentials credentials =
        requireNonNull(
            secrets
                .reconcile(name + "-authority", Map.of(name, identity), POLICY, now)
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

  /**
   * The name includes the namespace, because a webhook configuration is cluster-wide and two
   * installations may have the same Helm release name.
   */
  private String configurationName() {
    return name + "." + namespace;
  }
}
