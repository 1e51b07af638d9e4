# Three cache nodes behind the Service `cache`, which serves the gRPC cache API on port 7400.
apiVersion: cache.shoal.dev/v1alpha1
kind: CacheCluster
metadata:
  name: cache
spec: {}
