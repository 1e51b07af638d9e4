package dev.shoal.e2e;

import dev.shoal.e2e.cluster.ChartInstallation;
import dev.shoal.e2e.cluster.Namespace;
import dev.shoal.e2e.probe.VersionedSite;
import dev.shoal.e2e.probe.VersionedVisitors;

/** Ordinary workloads of {@link VersionedSite}, whose label attaches them to the fleet "cache". */
final class SiteManifests {
  private static final String POD =
      """
      metadata: {name: NAME, labels: {app: NAME, cache.shoal.dev/attach: cache}},
      spec: {
        schedulingGates: [GATES],
        securityContext: {runAsNonRoot: true, runAsUser: 65532, seccompProfile: {type: RuntimeDefault}},
        volumes: [{name: probes, configMap: {name: probes}}],
        initContainers: [{name: prepare, image: "%s", command: [%s, ls, /probes/probes.jar],
          volumeMounts: [{name: probes, mountPath: /probes}], securityContext: RESTRICTED}],
        containers: [{name: site, image: "%s", imagePullPolicy: IfNotPresent,
          command: [java, -Xmx64m, -XX:+UseSerialGC, -XX:TieredStopAtLevel=1, --sun-misc-unsafe-memory-access=allow, -cp, "%s", %s, "database:%d"],
          ports: [{name: http, containerPort: 8080}, {name: grpc, containerPort: 9090}],
          readinessProbe: {httpGet: {path: /healthz, port: http}, periodSeconds: 1, timeoutSeconds: 5, failureThreshold: 5},
          lifecycle: {preStop: {sleep: {seconds: 3}}},
          volumeMounts: [{name: probes, mountPath: /probes}],
          resources: {requests: {cpu: 50m}}, securityContext: RESTRICTED}]}
      """
          .formatted(
              Namespace.BUSYBOX_IMAGE,
              Namespace.BUSYBOX,
              ChartInstallation.IMAGE,
              JavaPod.CLASS_PATH,
              VersionedSite.class.getName(),
              VersionedVisitors.PORT)
          .replace("RESTRICTED", "{allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}")
          .replace('\n', ' ');

  private SiteManifests() {}

  static String deployment(String name, int replicas) {
    return """
    apiVersion: apps/v1
    kind: Deployment
    metadata: {name: %s}
    spec:
      replicas: %d
      strategy: {rollingUpdate: {maxSurge: 1, maxUnavailable: 0}}
      selector: {matchLabels: {app: %s}}
      template: {%s}
    """
        .formatted(name, replicas, name, podFields(name, ""));
  }

  /** A pod that the webhook sees at once, and that starts only when its gate is removed. */
  static String gatedPod(String name) {
    return "---\n{apiVersion: v1, kind: Pod, %s}"
        .formatted(podFields(name, "{name: shoal.dev/test}"));
  }

  static String service(String name, int port) {
    return """
    apiVersion: v1
    kind: Service
    metadata: {name: %1$s}
    spec: {selector: {app: %1$s}, ports: [{port: %2$d}]}
    """
        .formatted(name, port);
  }

  private static String podFields(String name, String gates) {
    return POD.replace("NAME", name).replace("GATES", gates);
  }
}
