# Your application beside pinned cache nodes, with plans that wait for approval and a closed network.
apiVersion: cache.shoal.dev/v1alpha1
kind: CacheCluster
metadata:
  name: shop
spec:
  replicas: 4
  node: {memory: 1Gi, cores: 2, pinning: Preferred}
  consistency: {mode: Strong}
  application:
    image: example/shop:1
    port: 8080
    resources:
      limits: {cpu: 1500m, memory: 1Gi}
  planning: {strategy: Auto, window: 60s, approval: Manual}
  autoscaling: {minReplicas: 3, maxReplicas: 8, targetCpuPercent: 70, targetHitPercent: 95}
  analyzer: {replicas: 2}
  podTemplate:
    topologySpreadConstraints:
      - topologyKey: topology.kubernetes.io/zone
        maxSkew: 1
        whenUnsatisfiable: DoNotSchedule
        labelSelector:
          matchLabels: {cache.shoal.dev/cluster: shop, app.kubernetes.io/component: fleet}
  networkPolicy:
    clients:
      - podSelector: {}
    monitors:
      - namespaceSelector:
          matchLabels: {kubernetes.io/metadata.name: monitoring}
