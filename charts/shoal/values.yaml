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
  # Give a sidecar to each pod that has the label cache.shoal.dev/inject.
  enabled: true
  # While no operator answers, Fail holds such a pod back, and Ignore lets it start with no sidecar.
  failurePolicy: Fail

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
