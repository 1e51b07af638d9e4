apiVersion: v2
name: shoal
description: The Shoal operator, which runs an adaptive cache fleet for each CacheCluster.
type: application
version: 0.1.0
appVersion: 0.1.0
# Fleet pods use native sidecars and the sleep hook.
kubeVersion: ">=1.30.0-0"
