# The one image that the operator and every fleet run.
image:
  # With its tag or digest. Empty means localhost/shoal:VERSION, the name in `make image`'s tarball.
  name: ""
  pullPolicy: IfNotPresent

# As in a pod: [{name: my-registry}]. Fleet pods use the same names, so each Secret must also exist
# in every namespace that has a CacheCluster.
imagePullSecrets: []

crds:
  # Install and upgrade the CRDs with the chart. They are never deleted.
  install: true

# The namespaces whose CacheClusters to look after. The operator then has roles in these alone.
# Empty means all.
watchNamespaces: []

injection:
  # Run the webhook for the pod labels cache.shoal.dev/attach and cache.shoal.dev/inject.
  enabled: true
  # While no operator answers, Fail holds such a pod back, and Ignore lets it start with no sidecar.
  failurePolicy: Fail
  # The port on which the API server calls the operator's pods. A private GKE cluster allows 10250.
  port: 8443

# How many fleets restart at once when an upgrade changes their pods.
maxConcurrentUpgrades: 1

# Has the operator and every fleet log one JSON object a line. Changing it restarts their pods.
jsonLogs: false

monitoring:
  # These two need the Prometheus operator's CRDs.
  podMonitors: false
  alerts: false
  # A ConfigMap for Grafana's sidecar.
  dashboard: false
  # For all three, as in {release: kube-prometheus-stack}.
  labels: {}

# The rest is for the operator's own pods.
replicas: 2
# For a control plane that cannot reach pod addresses. Each replica then needs a machine of its own,
# on which injection.port and adminPort are free.
hostNetwork: false
# Serves probes and metrics.
adminPort: 8080
resources:
  requests:
    cpu: 100m
    memory: 512Mi
  limits:
    memory: 512Mi
nodeSelector: {}
tolerations: []
affinity: {}
podAnnotations: {}
priorityClassName: ""
