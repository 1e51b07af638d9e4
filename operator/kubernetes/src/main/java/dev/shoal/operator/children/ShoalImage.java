package dev.shoal.operator.children;

import dev.shoal.runtime.logging.LoggingSetup;
import io.fabric8.kubernetes.api.model.ContainerBuilder;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.SecurityContextBuilder;
import java.util.List;

/** The one image that holds all of Shoal's programs, and how they are to log. */
public record ShoalImage(
    String name,
    String pullPolicy,
    List<String> pullSecrets,
    boolean jsonLogs,
    AotCaches aotCaches) {
  private static final String LIB = "/opt/shoal/lib/";

  /** A container that runs one of the programs, as restricted Pod Security allows. */
  ContainerBuilder container(String container, String jar, List<String> jvmFlags) {
    return new ContainerBuilder()
        .withName(container)
        .withImage(name)
        .withImagePullPolicy(pullPolicy)
        .withCommand("java")
        .addAllToCommand(jvmFlags)
        .addAllToCommand(aotCaches.jvmFlags(jar))
        .addToCommand("-jar", LIB + jar)
        .withEnv(
            jsonLogs ? List.of(new EnvVar(LoggingSetup.JSON_VARIABLE, "true", null)) : List.of())
        .withTerminationMessagePolicy("FallbackToLogsOnError")
        .withSecurityContext(
            PodTemplates.restricted(
                new SecurityContextBuilder().withReadOnlyRootFilesystem(true).build()))
        .addNewVolumeMount()
        .withName(PodTemplates.SCRATCH_VOLUME)
        .withMountPath("/tmp")
        .endVolumeMount()
        .addNewVolumeMount()
        .withName(PodTemplates.TLS_VOLUME)
        .withMountPath(PodTemplates.TLS_PATH)
        .withReadOnly(true)
        .endVolumeMount();
  }
}
