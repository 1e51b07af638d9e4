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

# The rest is for the operator's own pod.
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
