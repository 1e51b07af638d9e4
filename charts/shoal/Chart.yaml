apiVersion: v2
name: shoal
description: The Shoal operator, which runs an adaptive cache fleet for each CacheCluster.
type: application
# The version of all of Shoal. The build reads it from here, with scripts/version.
version: &version 0.2.0
appVersion: *version
# Fleet pods use native sidecars and the sleep hook.
kubeVersion: ">=1.30.0-0"
