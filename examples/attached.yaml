# The auction site as an ordinary Deployment, attached to a small fleet. The two lines that attach it
# are marked. docs/getting-started.md shows how to send it traffic and watch the fleet adapt.
apiVersion: cache.shoal.dev/v1alpha1
kind: CacheCluster
metadata:
  name: auction-cache
spec:
  node:
    memory: 256Mi
  attach:
    port: 8080
    memory: 32Mi
    # The site is small, so its caches are too: no one pod can hold all that visitors read.
    capacityItems: 960
  planning:
    window: 20s
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: auction
spec:
  replicas: 3
  selector:
    matchLabels: {app: auction}
  template:
    metadata:
      labels:
        app: auction
        cache.shoal.dev/attach: auction-cache # Gives each pod a cache node.
    spec:
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: site
          # Shoal's image holds the example. Your application would name its own image here.
          image: localhost/shoal:example
          command: [java, -Xmx160m, -XX:+UseSerialGC, -XX:TieredStopAtLevel=1, --sun-misc-unsafe-memory-access=allow]
          args: [-jar, /opt/shoal/lib/shoal-auction.jar, serve, --listen=0.0.0.0, --port=8080]
          ports:
            - {name: http, containerPort: 8080}
          readinessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            timeoutSeconds: 5
          resources:
            requests: {cpu: 100m, memory: 384Mi}
            limits: {memory: 384Mi}
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
---
apiVersion: v1
kind: Service
metadata:
  name: auction
spec:
  selector: {app: auction}
  ports:
    - name: http
      port: 80
      targetPort: 7480 # Sends HTTP through Shoal, which passes it on to port 8080 of the best pod.
