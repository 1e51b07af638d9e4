# A cache tier that grows when its loops are busy, or when more memory would raise its hit ratio.
apiVersion: cache.shoal.dev/v1alpha1
kind: CacheCluster
metadata:
  name: elastic
spec:
  replicas: 2
  node:
    memory: 1Gi
  autoscaling:
    minReplicas: 2
    maxReplicas: 8
    targetCpuPercent: 70
    targetHitPercent: 95
