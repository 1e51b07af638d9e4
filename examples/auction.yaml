# The auction site, with a cache node beside each of its three replicas. The Service `auction` takes
# HTTP on port 80. Here the fleet runs the site itself, and in attached.yaml a Deployment does.
apiVersion: cache.shoal.dev/v1alpha1
kind: CacheCluster
metadata:
  name: auction
spec:
  replicas: 3
  node:
    memory: 256Mi
    # The site is small, so the nodes are too: no one of them can hold all that visitors read.
    capacityItems: 960
  application:
    # With no image this runs in Shoal's own. Your application would name its image here.
    command: [java, -Xmx160m, -XX:+UseSerialGC, -XX:TieredStopAtLevel=1, --sun-misc-unsafe-memory-access=allow]
    args: [-jar, /opt/shoal/lib/shoal-auction.jar, serve, --listen=0.0.0.0, --port=8080]
    port: 8080
    readinessProbe:
      httpGet: {path: /healthz, port: 8080}
      periodSeconds: 2
      timeoutSeconds: 5
    resources:
      requests: {cpu: 100m, memory: 384Mi}
      limits: {memory: 384Mi}
  planning:
    window: 20s
