# Generated from the types in crds/ by `make generate`.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: cacheclusters.cache.shoal.dev
spec:
  group: cache.shoal.dev
  names:
    kind: CacheCluster
    categories:
    - shoal
    plural: cacheclusters
    shortNames:
    - cc
    singular: cachecluster
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .status.conditions[?(@.type=="Ready")].status
      name: Ready
      priority: 0
      type: string
    - jsonPath: .status.conditions[?(@.type=="Ready")].reason
      name: Status
      priority: 0
      type: string
    - jsonPath: .status.replicas
      name: Replicas
      priority: 0
      type: integer
    - jsonPath: .status.readyReplicas
      name: Serving
      priority: 0
      type: integer
    - jsonPath: .status.reads.localPercent
      name: Local%
      priority: 0
      type: integer
    - jsonPath: .status.reads.missPercent
      name: Miss%
      priority: 0
      type: integer
    - jsonPath: .status.plan
      name: Plan
      priority: 0
      type: string
    - jsonPath: .status.endpoint
      name: Endpoint
      priority: 1
      type: string
    - jsonPath: .status.attached.serving
      name: Attached
      priority: 1
      type: integer
    - jsonPath: .metadata.creationTimestamp
      name: Age
      priority: 0
      type: date
    name: v1alpha1
    schema:
      openAPIV3Schema:
        properties:
          spec:
            default: {}
            description: The fleet that is wanted. Every field has a default, so it may be left out.
            properties:
              analyzer:
                default: {}
                description: The analyzer, which watches the workload and proposes plans.
                properties:
                  memory:
                    anyOf:
                    - type: integer
                    - type: string
                    default: 640Mi
                    description: The container's memory limit, from 512Mi to 16Gi. All but 320Mi of it is heap, which bounds how many request types and objects plans can cover.
                    x-kubernetes-int-or-string: true
                    x-kubernetes-validations:
                    - message: must be an amount of memory, such as 640Mi or 2Gi
                      rule: type(self) == int || isQuantity(self)
                    - message: 'the suffix m means thousandths of a byte: you probably mean Mi, as in 640Mi'
                      rule: type(self) == int || !self.endsWith('m')
                    - message: 'must be from 512Mi to 16Gi, and a number without a suffix counts bytes: write, for example, 640Mi'
                      rule: 'type(self) == int ? self >= 536870912 && self <= 17179869184 : !isQuantity(self) || self.endsWith(''m'') || !(quantity(self).isLessThan(quantity(''512Mi'')) || quantity(''16Gi'').isLessThan(quantity(self)))'
                  replicas:
                    default: 1
                    description: How many analyzer pods to run. The fleet keeps serving while there is none.
                    maximum: 5.0
                    minimum: 1.0
                    type: integer
                type: object
              application:
                description: Your container, run in every fleet pod beside the cache node, with HTTP requests routed to it by plan. Without it the fleet is a cache tier.
                properties:
                  args:
                    description: As in a container.
                    items:
                      type: string
                    type: array
                  command:
                    description: As in a container.
                    items:
                      type: string
                    type: array
                  env:
                    description: As in a container. SHOAL_ADDRESS is set to the node in the same pod.
                    items:
                      properties:
                        name:
                          type: string
                        value:
                          type: string
                        valueFrom:
                          properties:
                            configMapKeyRef:
                              properties:
                                key:
                                  type: string
                                name:
                                  type: string
                                optional:
                                  type: boolean
                              type: object
                            fieldRef:
                              properties:
                                apiVersion:
                                  type: string
                                fieldPath:
                                  type: string
                              type: object
                            fileKeyRef:
                              properties:
                                key:
                                  type: string
                                optional:
                                  type: boolean
                                path:
                                  type: string
                                volumeName:
                                  type: string
                              type: object
                            resourceFieldRef:
                              properties:
                                containerName:
                                  type: string
                                divisor:
                                  anyOf:
                                  - type: integer
                                  - type: string
                                  x-kubernetes-int-or-string: true
                                resource:
                                  type: string
                              type: object
                            secretKeyRef:
                              properties:
                                key:
                                  type: string
                                name:
                                  type: string
                                optional:
                                  type: boolean
                              type: object
                          type: object
                      type: object
                    type: array
                  envFrom:
                    description: As in a container.
                    items:
                      properties:
                        configMapRef:
                          properties:
                            name:
                              type: string
                            optional:
                              type: boolean
                          type: object
                        prefix:
                          type: string
                        secretRef:
                          properties:
                            name:
                              type: string
                            optional:
                              type: boolean
                          type: object
                      type: object
                    type: array
                  image:
                    description: The image. If only a command is given, it runs in Shoal's own image, which holds the auction example.
                    maxLength: 1024
                    type: string
                    x-kubernetes-validations:
                    - message: must name an image, such as example/shop:1, without spaces
                      rule: self.matches('^[!-~]+$')
                  imagePullPolicy:
                    description: As in a container.
                    enum:
                    - Always
                    - IfNotPresent
                    - Never
                    type: string
                  livenessProbe:
                    description: As in a container.
                    properties:
                      exec:
                        properties:
                          command:
                            items:
                              type: string
                            type: array
                        type: object
                      failureThreshold:
                        type: integer
                      grpc:
                        properties:
                          port:
                            type: integer
                          service:
                            type: string
                        type: object
                      httpGet:
                        properties:
                          host:
                            type: string
                          httpHeaders:
                            items:
                              properties:
                                name:
                                  type: string
                                value:
                                  type: string
                              type: object
                            type: array
                          path:
                            type: string
                          port:
                            anyOf:
                            - type: integer
                            - type: string
                            x-kubernetes-int-or-string: true
                          scheme:
                            type: string
                        type: object
                      initialDelaySeconds:
                        type: integer
                      periodSeconds:
                        type: integer
                      successThreshold:
                        type: integer
                      tcpSocket:
                        properties:
                          host:
                            type: string
                          port:
                            anyOf:
                            - type: integer
                            - type: string
                            x-kubernetes-int-or-string: true
                        type: object
                      terminationGracePeriodSeconds:
                        type: integer
                      timeoutSeconds:
                        type: integer
                    type: object
                  port:
                    default: 8080
                    description: The port on which the application serves HTTP.
                    maximum: 65535.0
                    minimum: 1.0
                    type: integer
                    x-kubernetes-validations:
                    - message: 'Shoal itself listens on 7400, 7401, 7480, 7481, 7482 and 11211 in the pod: serve on another port'
                      rule: '!(self in [7400, 7401, 7480, 7481, 7482, 11211])'
                  readinessProbe:
                    description: As in a container. Requests are routed to a pod only while it passes. By default, whether the port accepts connections. In any probe, a port that is given by name means spec.application.port.
                    properties:
                      exec:
                        properties:
                          command:
                            items:
                              type: string
                            type: array
                        type: object
                      failureThreshold:
                        type: integer
                      grpc:
                        properties:
                          port:
                            type: integer
                          service:
                            type: string
                        type: object
                      httpGet:
                        properties:
                          host:
                            type: string
                          httpHeaders:
                            items:
                              properties:
                                name:
                                  type: string
                                value:
                                  type: string
                              type: object
                            type: array
                          path:
                            type: string
                          port:
                            anyOf:
                            - type: integer
                            - type: string
                            x-kubernetes-int-or-string: true
                          scheme:
                            type: string
                        type: object
                      initialDelaySeconds:
                        type: integer
                      periodSeconds:
                        type: integer
                      successThreshold:
                        type: integer
                      tcpSocket:
                        properties:
                          host:
                            type: string
                          port:
                            anyOf:
                            - type: integer
                            - type: string
                            x-kubernetes-int-or-string: true
                        type: object
                      terminationGracePeriodSeconds:
                        type: integer
                      timeoutSeconds:
                        type: integer
                    type: object
                  resources:
                    description: As in a container. With spec.node.cores the pod must be Guaranteed, so cpu and memory are each the limit, or else the request, or else 1 and 1Gi.
                    properties:
                      claims:
                        items:
                          properties:
                            name:
                              type: string
                            request:
                              type: string
                          type: object
                        type: array
                      limits:
                        additionalProperties:
                          anyOf:
                          - type: integer
                          - type: string
                          x-kubernetes-int-or-string: true
                        type: object
                      requests:
                        additionalProperties:
                          anyOf:
                          - type: integer
                          - type: string
                          x-kubernetes-int-or-string: true
                        type: object
                    type: object
                  securityContext:
                    description: As in a container. Fields that are left out take the values that restricted Pod Security asks for.
                    properties:
                      allowPrivilegeEscalation:
                        type: boolean
                      appArmorProfile:
                        properties:
                          localhostProfile:
                            type: string
                          type:
                            type: string
                        type: object
                      capabilities:
                        properties:
                          add:
                            items:
                              type: string
                            type: array
                          drop:
                            items:
                              type: string
                            type: array
                        type: object
                      privileged:
                        type: boolean
                      procMount:
                        type: string
                      readOnlyRootFilesystem:
                        type: boolean
                      runAsGroup:
                        type: integer
                      runAsNonRoot:
                        type: boolean
                      runAsUser:
                        type: integer
                      seLinuxOptions:
                        properties:
                          level:
                            type: string
                          role:
                            type: string
                          type:
                            type: string
                          user:
                            type: string
                        type: object
                      seccompProfile:
                        properties:
                          localhostProfile:
                            type: string
                          type:
                            type: string
                        type: object
                      windowsOptions:
                        properties:
                          gmsaCredentialSpec:
                            type: string
                          gmsaCredentialSpecName:
                            type: string
                          hostProcess:
                            type: boolean
                          runAsUserName:
                            type: string
                        type: object
                    type: object
                  startupProbe:
                    description: As in a container.
                    properties:
                      exec:
                        properties:
                          command:
                            items:
                              type: string
                            type: array
                        type: object
                      failureThreshold:
                        type: integer
                      grpc:
                        properties:
                          port:
                            type: integer
                          service:
                            type: string
                        type: object
                      httpGet:
                        properties:
                          host:
                            type: string
                          httpHeaders:
                            items:
                              properties:
                                name:
                                  type: string
                                value:
                                  type: string
                              type: object
                            type: array
                          path:
                            type: string
                          port:
                            anyOf:
                            - type: integer
                            - type: string
                            x-kubernetes-int-or-string: true
                          scheme:
                            type: string
                        type: object
                      initialDelaySeconds:
                        type: integer
                      periodSeconds:
                        type: integer
                      successThreshold:
                        type: integer
                      tcpSocket:
                        properties:
                          host:
                            type: string
                          port:
                            anyOf:
                            - type: integer
                            - type: string
                            x-kubernetes-int-or-string: true
                        type: object
                      terminationGracePeriodSeconds:
                        type: integer
                      timeoutSeconds:
                        type: integer
                    type: object
                  volumeMounts:
                    description: As in a container, of the volumes in spec.podTemplate.
                    items:
                      properties:
                        mountPath:
                          type: string
                        mountPropagation:
                          type: string
                        name:
                          type: string
                        readOnly:
                          type: boolean
                        recursiveReadOnly:
                          type: string
                        subPath:
                          type: string
                        subPathExpr:
                          type: string
                      type: object
                    type: array
                type: object
                x-kubernetes-validations:
                - message: set spec.application.image, or remove spec.application to run a cache tier
                  rule: has(self.image) || has(self.command)
              attach:
                description: What a pod gets from the label cache.shoal.dev/attach, which also works without this. A change reaches only the pods that are created after it.
                properties:
                  capacityItems:
                    description: The most objects that an attached pod holds. Without it only memory limits them.
                    maximum: 2.147483647E9
                    minimum: 1.0
                    type: integer
                  cpu:
                    anyOf:
                    - type: integer
                    - type: string
                    description: The container's CPU request, which is 100m without this. In a Guaranteed pod it is also the limit, and is 500m without this.
                    x-kubernetes-int-or-string: true
                    x-kubernetes-validations:
                    - message: must be an amount of CPU, such as 250m or 1
                      rule: 'type(self) == int ? self >= 1 : isQuantity(self) && !quantity(self).isLessThan(quantity(''1m''))'
                  jitWarmUpSeconds:
                    description: The longest that a new pod's node spends on compiling its code before it holds copies, which is 6 without this. 0 saves that CPU in pods that are short-lived or lightly loaded.
                    maximum: 60.0
                    minimum: 0.0
                    type: integer
                  memory:
                    anyOf:
                    - type: integer
                    - type: string
                    default: 256Mi
                    description: The cache in each attached pod, from 16Mi to 1Ti. The container's memory limit is 256Mi more.
                    x-kubernetes-int-or-string: true
                    x-kubernetes-validations:
                    - message: must be an amount of memory, such as 256Mi or 2Gi
                      rule: type(self) == int || isQuantity(self)
                    - message: 'the suffix m means thousandths of a byte: you probably mean Mi, as in 256Mi'
                      rule: type(self) == int || !self.endsWith('m')
                    - message: 'must be from 16Mi to 1Ti, and a number without a suffix counts bytes: write, for example, 256Mi'
                      rule: 'type(self) == int ? self >= 16777216 && self <= 1099511627776 : !isQuantity(self) || self.endsWith(''m'') || !(quantity(self).isLessThan(quantity(''16Mi'')) || quantity(''1Ti'').isLessThan(quantity(self)))'
                  port:
                    description: The port on which the application serves HTTP. With it each attached pod takes HTTP on 7480, and routes it by plan among the pods of its own revision. Without it they only cache.
                    maximum: 65535.0
                    minimum: 1.0
                    type: integer
                    x-kubernetes-validations:
                    - message: 'Shoal itself listens on 7400, 7401, 7480, 7481, 7482 and 11211 in the pod: name the port on which the application serves'
                      rule: '!(self in [7400, 7401, 7480, 7481, 7482, 11211])'
                type: object
              autoscaling:
                description: Lets the operator choose the number of fleet pods, by CPU and hit ratio.
                properties:
                  maxReplicas:
                    default: 8
                    description: The most fleet pods.
                    maximum: 256.0
                    minimum: 1.0
                    type: integer
                  minReplicas:
                    default: 2
                    description: The fewest fleet pods.
                    maximum: 256.0
                    minimum: 1.0
                    type: integer
                  scaleDownSeconds:
                    default: 300
                    description: How long fewer pods must suffice before the fleet shrinks.
                    maximum: 86400.0
                    minimum: 1.0
                    type: integer
                  scaleUpSeconds:
                    default: 60
                    description: How long more pods must be called for before the fleet grows.
                    maximum: 86400.0
                    minimum: 1.0
                    type: integer
                  targetCpuPercent:
                    default: 70
                    description: How busy the nodes' loops should be. A node has a loop for each of its cores, or else one. The application's own CPU does not count.
                    maximum: 100.0
                    minimum: 1.0
                    type: integer
                  targetHitPercent:
                    description: The share of reads that some node should answer. The fleet grows for it only where more memory would help. Without it only CPU counts.
                    maximum: 100.0
                    minimum: 1.0
                    type: integer
                type: object
                x-kubernetes-validations:
                - message: 'minReplicas is above maxReplicas: lower the one or raise the other'
                  rule: self.minReplicas <= self.maxReplicas
              childMetadata:
                default: {}
                description: Labels and annotations for the objects that the operator creates. Shoal's own labels win.
                properties:
                  analyzerPods:
                    description: The `labels` and `annotations` of analyzer pods alone. They win over those in spec.podTemplate.
                    properties:
                      annotations:
                        additionalProperties:
                          type: string
                        type: object
                      labels:
                        additionalProperties:
                          type: string
                        type: object
                    type: object
                  fleetPods:
                    description: The `labels` and `annotations` of fleet pods alone. They win over those in spec.podTemplate.
                    properties:
                      annotations:
                        additionalProperties:
                          type: string
                        type: object
                      labels:
                        additionalProperties:
                          type: string
                        type: object
                    type: object
                  otherObjects:
                    description: The `labels` and `annotations` of every child that is not a pod. Secrets, the ConfigMap and CachePlans may keep those that they were created with.
                    properties:
                      annotations:
                        additionalProperties:
                          type: string
                        type: object
                      labels:
                        additionalProperties:
                          type: string
                        type: object
                    type: object
                type: object
              consistency:
                default: {}
                description: What a read may return after a write.
                properties:
                  invalidation:
                    default: Eager
                    description: 'In Snapshot mode, when a node hears that a version which it has cached is replaced. Eager: after each commit. Batch: every 50 ms. Lazy: when it next asks that home. None: it caches nothing.'
                    enum:
                    - Batch
                    - Eager
                    - Lazy
                    - None
                    type: string
                  mode:
                    default: Strong
                    description: 'Strong: once a write returns, no node serves the old value. Eventual: a write does not wait for the other copies, which are stale for a bounded time. Snapshot: transactions over many keys; a change to or from it restarts every pod, and empties the cache.'
                    enum:
                    - Eventual
                    - Snapshot
                    - Strong
                    type: string
                type: object
              imagePullSecrets:
                description: Secrets in this namespace for pulling images, in addition to those named in the chart's values.
                items:
                  properties:
                    name:
                      type: string
                  type: object
                type: array
              networkPolicy:
                default: {}
                description: Narrows the NetworkPolicies.
                properties:
                  clients:
                    description: Who may reach the cache's ports, as in a NetworkPolicy's `from`, besides Shoal's own pods and those with an injected sidecar. Without it anyone may, and gRPC still asks for a certificate.
                    items:
                      properties:
                        ipBlock:
                          properties:
                            cidr:
                              type: string
                            except:
                              items:
                                type: string
                              type: array
                          type: object
                        namespaceSelector:
                          properties:
                            matchExpressions:
                              items:
                                properties:
                                  key:
                                    type: string
                                  operator:
                                    type: string
                                  values:
                                    items:
                                      type: string
                                    type: array
                                type: object
                              type: array
                            matchLabels:
                              additionalProperties:
                                type: string
                              type: object
                          type: object
                        podSelector:
                          properties:
                            matchExpressions:
                              items:
                                properties:
                                  key:
                                    type: string
                                  operator:
                                    type: string
                                  values:
                                    items:
                                      type: string
                                    type: array
                                type: object
                              type: array
                            matchLabels:
                              additionalProperties:
                                type: string
                              type: object
                          type: object
                      type: object
                    type: array
                  enabled:
                    default: true
                    description: With false the operator removes its NetworkPolicies, and leaves the pods to yours.
                    type: boolean
                  httpClients:
                    description: Who may send HTTP to the application, besides the fleet's own pods and those with an injected sidecar. Without it anyone may.
                    items:
                      properties:
                        ipBlock:
                          properties:
                            cidr:
                              type: string
                            except:
                              items:
                                type: string
                              type: array
                          type: object
                        namespaceSelector:
                          properties:
                            matchExpressions:
                              items:
                                properties:
                                  key:
                                    type: string
                                  operator:
                                    type: string
                                  values:
                                    items:
                                      type: string
                                    type: array
                                type: object
                              type: array
                            matchLabels:
                              additionalProperties:
                                type: string
                              type: object
                          type: object
                        podSelector:
                          properties:
                            matchExpressions:
                              items:
                                properties:
                                  key:
                                    type: string
                                  operator:
                                    type: string
                                  values:
                                    items:
                                      type: string
                                    type: array
                                type: object
                              type: array
                            matchLabels:
                              additionalProperties:
                                type: string
                              type: object
                          type: object
                      type: object
                    type: array
                  monitors:
                    description: Who may reach the metrics, the sidecar's admin pages and the analyzer's HTTP port. Without it anyone may.
                    items:
                      properties:
                        ipBlock:
                          properties:
                            cidr:
                              type: string
                            except:
                              items:
                                type: string
                              type: array
                          type: object
                        namespaceSelector:
                          properties:
                            matchExpressions:
                              items:
                                properties:
                                  key:
                                    type: string
                                  operator:
                                    type: string
                                  values:
                                    items:
                                      type: string
                                    type: array
                                type: object
                              type: array
                            matchLabels:
                              additionalProperties:
                                type: string
                              type: object
                          type: object
                        podSelector:
                          properties:
                            matchExpressions:
                              items:
                                properties:
                                  key:
                                    type: string
                                  operator:
                                    type: string
                                  values:
                                    items:
                                      type: string
                                    type: array
                                type: object
                              type: array
                            matchLabels:
                              additionalProperties:
                                type: string
                              type: object
                          type: object
                      type: object
                    type: array
                type: object
              node:
                default: {}
                description: The cache node in each fleet pod.
                properties:
                  capacityItems:
                    description: The most objects that a node holds. Without it only memory limits them.
                    maximum: 2.147483647E9
                    minimum: 1.0
                    type: integer
                  cores:
                    description: Whole CPUs for the node, which makes the pod Guaranteed. Without it the node asks for a small share of a CPU, and runs one unpinned loop.
                    maximum: 256.0
                    minimum: 1.0
                    type: integer
                  cpu:
                    anyOf:
                    - type: integer
                    - type: string
                    description: The CPU request of a node without whole cores, which is 100m without this. If it is set, spec.autoscaling.targetCpuPercent is a share of it.
                    x-kubernetes-int-or-string: true
                    x-kubernetes-validations:
                    - message: must be an amount of CPU, such as 250m or 1
                      rule: 'type(self) == int ? self >= 1 : isQuantity(self) && !quantity(self).isLessThan(quantity(''1m''))'
                  memory:
                    anyOf:
                    - type: integer
                    - type: string
                    default: 512Mi
                    description: The container's memory limit, from 192Mi to 1Ti. The cache gets what the JVM leaves.
                    x-kubernetes-int-or-string: true
                    x-kubernetes-validations:
                    - message: must be an amount of memory, such as 512Mi or 2Gi
                      rule: type(self) == int || isQuantity(self)
                    - message: 'the suffix m means thousandths of a byte: you probably mean Mi, as in 512Mi'
                      rule: type(self) == int || !self.endsWith('m')
                    - message: 'must be from 192Mi to 1Ti, and a number without a suffix counts bytes: write, for example, 512Mi'
                      rule: 'type(self) == int ? self >= 201326592 && self <= 1099511627776 : !isQuantity(self) || self.endsWith(''m'') || !(quantity(self).isLessThan(quantity(''192Mi'')) || quantity(''1Ti'').isLessThan(quantity(self)))'
                  pinning:
                    default: Preferred
                    description: Whether the node pins its loops to its cores. Preferred does so where the kubelet grants exclusive cores. Required keeps a node that cannot out of service.
                    enum:
                    - Disabled
                    - Preferred
                    - Required
                    type: string
                type: object
                x-kubernetes-validations:
                - message: 'pinning: Required needs whole cores: set spec.node.cores, or use pinning: Preferred'
                  rule: has(self.cores) || !has(self.pinning) || self.pinning != 'Required'
                - message: 'cores already sets the CPU request: remove spec.node.cpu or spec.node.cores'
                  rule: '!has(self.cpu) || !has(self.cores)'
              paused:
                default: false
                description: Keeps the operator from changing, scaling or restarting anything. Failover, plans and the renewal of certificates go on.
                type: boolean
              planning:
                default: {}
                description: How plans are made and rolled out.
                properties:
                  approval:
                    default: Automatic
                    description: Manual holds each plan back until spec.approved is set on its CachePlan.
                    enum:
                    - Automatic
                    - Manual
                    type: string
                  driftThresholdPercent:
                    default: 10
                    description: How far the local hit ratio may fall from its best since the last plan before a new plan is made.
                    maximum: 100.0
                    minimum: 1.0
                    type: integer
                  maxBytesToMove:
                    anyOf:
                    - type: integer
                    - type: string
                    description: The most that one plan may have nodes fetch from each other. A larger change is made in steps. Without it there is no limit.
                    x-kubernetes-int-or-string: true
                    x-kubernetes-validations:
                    - message: must be an amount of memory, such as 256Mi or 1Gi
                      rule: 'type(self) == int ? self >= 1 : isQuantity(self) && !quantity(self).isLessThan(quantity(''1''))'
                    - message: 'the suffix m means thousandths of a byte: you probably mean Mi, as in 256Mi'
                      rule: type(self) == int || !self.endsWith('m')
                  placement:
                    default: Live
                    description: 'How nodes follow a plan. Live: they favour what it places on them, and keep admitting and evicting by what is read. Planned: they take spare copies only of what it places on them, as the published methods do.'
                    enum:
                    - Live
                    - Planned
                    type: string
                  replication:
                    default: CostBased
                    description: 'Which objects a plan gives extra copies. None: no object. AllReaders: each, on every node that reads it. CostBased: those whose reads save more than their writes cost.'
                    enum:
                    - AllReaders
                    - CostBased
                    - None
                    type: string
                  strategy:
                    default: Auto
                    description: How requests are grouped. None makes no plans, and withdraws the one in force. The others besides Auto are published methods, for comparison.
                    enum:
                    - Auto
                    - BreadthFirst
                    - Compact
                    - Distribution
                    - None
                    - ObjectGraph
                    - ObjectHypergraph
                    - Replicated
                    - RequestGraph
                    - RequestHypergraph
                    - Schism
                    type: string
                  window:
                    default: 60s
                    description: How long the analyzer samples traffic before it concludes that no plan pays, from 1s to 24h. Evidence fades over one to four such windows.
                    maxLength: 32
                    type: string
                    x-kubernetes-validations:
                    - message: must be a time from 1s to 24h with its unit, such as 30s, 5m or 1h30m
                      rule: self.matches('^([0-9]{1,5}(ms|s|m|h))+$') && duration(self) >= duration('1s') && duration(self) <= duration('24h')
                type: object
              podTemplate:
                default: {}
                description: Fields as in a pod template.
                properties:
                  affinity:
                    description: For fleet pods.
                    properties:
                      nodeAffinity:
                        properties:
                          preferredDuringSchedulingIgnoredDuringExecution:
                            items:
                              properties:
                                preference:
                                  properties:
                                    matchExpressions:
                                      items:
                                        properties:
                                          key:
                                            type: string
                                          operator:
                                            type: string
                                          values:
                                            items:
                                              type: string
                                            type: array
                                        type: object
                                      type: array
                                    matchFields:
                                      items:
                                        properties:
                                          key:
                                            type: string
                                          operator:
                                            type: string
                                          values:
                                            items:
                                              type: string
                                            type: array
                                        type: object
                                      type: array
                                  type: object
                                weight:
                                  type: integer
                              type: object
                            type: array
                          requiredDuringSchedulingIgnoredDuringExecution:
                            properties:
                              nodeSelectorTerms:
                                items:
                                  properties:
                                    matchExpressions:
                                      items:
                                        properties:
                                          key:
                                            type: string
                                          operator:
                                            type: string
                                          values:
                                            items:
                                              type: string
                                            type: array
                                        type: object
                                      type: array
                                    matchFields:
                                      items:
                                        properties:
                                          key:
                                            type: string
                                          operator:
                                            type: string
                                          values:
                                            items:
                                              type: string
                                            type: array
                                        type: object
                                      type: array
                                  type: object
                                type: array
                            type: object
                        type: object
                      podAffinity:
                        properties:
                          preferredDuringSchedulingIgnoredDuringExecution:
                            items:
                              properties:
                                podAffinityTerm:
                                  properties:
                                    labelSelector:
                                      properties:
                                        matchExpressions:
                                          items:
                                            properties:
                                              key:
                                                type: string
                                              operator:
                                                type: string
                                              values:
                                                items:
                                                  type: string
                                                type: array
                                            type: object
                                          type: array
                                        matchLabels:
                                          additionalProperties:
                                            type: string
                                          type: object
                                      type: object
                                    matchLabelKeys:
                                      items:
                                        type: string
                                      type: array
                                    mismatchLabelKeys:
                                      items:
                                        type: string
                                      type: array
                                    namespaceSelector:
                                      properties:
                                        matchExpressions:
                                          items:
                                            properties:
                                              key:
                                                type: string
                                              operator:
                                                type: string
                                              values:
                                                items:
                                                  type: string
                                                type: array
                                            type: object
                                          type: array
                                        matchLabels:
                                          additionalProperties:
                                            type: string
                                          type: object
                                      type: object
                                    namespaces:
                                      items:
                                        type: string
                                      type: array
                                    topologyKey:
                                      type: string
                                  type: object
                                weight:
                                  type: integer
                              type: object
                            type: array
                          requiredDuringSchedulingIgnoredDuringExecution:
                            items:
                              properties:
                                labelSelector:
                                  properties:
                                    matchExpressions:
                                      items:
                                        properties:
                                          key:
                                            type: string
                                          operator:
                                            type: string
                                          values:
                                            items:
                                              type: string
                                            type: array
                                        type: object
                                      type: array
                                    matchLabels:
                                      additionalProperties:
                                        type: string
                                      type: object
                                  type: object
                                matchLabelKeys:
                                  items:
                                    type: string
                                  type: array
                                mismatchLabelKeys:
                                  items:
                                    type: string
                                  type: array
                                namespaceSelector:
                                  properties:
                                    matchExpressions:
                                      items:
                                        properties:
                                          key:
                                            type: string
                                          operator:
                                            type: string
                                          values:
                                            items:
                                              type: string
                                            type: array
                                        type: object
                                      type: array
                                    matchLabels:
                                      additionalProperties:
                                        type: string
                                      type: object
                                  type: object
                                namespaces:
                                  items:
                                    type: string
                                  type: array
                                topologyKey:
                                  type: string
                              type: object
                            type: array
                        type: object
                      podAntiAffinity:
                        properties:
                          preferredDuringSchedulingIgnoredDuringExecution:
                            items:
                              properties:
                                podAffinityTerm:
                                  properties:
                                    labelSelector:
                                      properties:
                                        matchExpressions:
                                          items:
                                            properties:
                                              key:
                                                type: string
                                              operator:
                                                type: string
                                              values:
                                                items:
                                                  type: string
                                                type: array
                                            type: object
                                          type: array
                                        matchLabels:
                                          additionalProperties:
                                            type: string
                                          type: object
                                      type: object
                                    matchLabelKeys:
                                      items:
                                        type: string
                                      type: array
                                    mismatchLabelKeys:
                                      items:
                                        type: string
                                      type: array
                                    namespaceSelector:
                                      properties:
                                        matchExpressions:
                                          items:
                                            properties:
                                              key:
                                                type: string
                                              operator:
                                                type: string
                                              values:
                                                items:
                                                  type: string
                                                type: array
                                            type: object
                                          type: array
                                        matchLabels:
                                          additionalProperties:
                                            type: string
                                          type: object
                                      type: object
                                    namespaces:
                                      items:
                                        type: string
                                      type: array
                                    topologyKey:
                                      type: string
                                  type: object
                                weight:
                                  type: integer
                              type: object
                            type: array
                          requiredDuringSchedulingIgnoredDuringExecution:
                            items:
                              properties:
                                labelSelector:
                                  properties:
                                    matchExpressions:
                                      items:
                                        properties:
                                          key:
                                            type: string
                                          operator:
                                            type: string
                                          values:
                                            items:
                                              type: string
                                            type: array
                                        type: object
                                      type: array
                                    matchLabels:
                                      additionalProperties:
                                        type: string
                                      type: object
                                  type: object
                                matchLabelKeys:
                                  items:
                                    type: string
                                  type: array
                                mismatchLabelKeys:
                                  items:
                                    type: string
                                  type: array
                                namespaceSelector:
                                  properties:
                                    matchExpressions:
                                      items:
                                        properties:
                                          key:
                                            type: string
                                          operator:
                                            type: string
                                          values:
                                            items:
                                              type: string
                                            type: array
                                        type: object
                                      type: array
                                    matchLabels:
                                      additionalProperties:
                                        type: string
                                      type: object
                                  type: object
                                namespaces:
                                  items:
                                    type: string
                                  type: array
                                topologyKey:
                                  type: string
                              type: object
                            type: array
                        type: object
                    type: object
                  annotations:
                    additionalProperties:
                      type: string
                    description: For fleet and analyzer pods.
                    type: object
                  labels:
                    additionalProperties:
                      type: string
                    description: For fleet and analyzer pods. Shoal's own labels win.
                    type: object
                  nodeSelector:
                    additionalProperties:
                      type: string
                    description: For fleet and analyzer pods.
                    type: object
                  priorityClassName:
                    description: For fleet and analyzer pods.
                    type: string
                  serviceAccountName:
                    description: 'For fleet pods. Its token is not mounted: an application that needs one can have a projected volume.'
                    type: string
                  terminationGracePeriodSeconds:
                    description: For fleet pods, and 60 without this. A node that is told to stop may hand over its objects for all but 15 seconds of it.
                    maximum: 86400.0
                    minimum: 20.0
                    type: integer
                  tolerations:
                    description: For fleet and analyzer pods.
                    items:
                      properties:
                        effect:
                          type: string
                        key:
                          type: string
                        operator:
                          type: string
                        tolerationSeconds:
                          type: integer
                        value:
                          type: string
                      type: object
                    type: array
                  topologySpreadConstraints:
                    description: For fleet pods, in place of the default, which prefers different zones and machines.
                    items:
                      properties:
                        labelSelector:
                          properties:
                            matchExpressions:
                              items:
                                properties:
                                  key:
                                    type: string
                                  operator:
                                    type: string
                                  values:
                                    items:
                                      type: string
                                    type: array
                                type: object
                              type: array
                            matchLabels:
                              additionalProperties:
                                type: string
                              type: object
                          type: object
                        matchLabelKeys:
                          items:
                            type: string
                          type: array
                        maxSkew:
                          type: integer
                        minDomains:
                          type: integer
                        nodeAffinityPolicy:
                          type: string
                        nodeTaintsPolicy:
                          type: string
                        topologyKey:
                          type: string
                        whenUnsatisfiable:
                          type: string
                      type: object
                    type: array
                  volumes:
                    description: For fleet pods, and the application's volumeMounts. Names that start with `shoal-` are taken.
                    items:
                      properties:
                        awsElasticBlockStore:
                          properties:
                            fsType:
                              type: string
                            partition:
                              type: integer
                            readOnly:
                              type: boolean
                            volumeID:
                              type: string
                          type: object
                        azureDisk:
                          properties:
                            cachingMode:
                              type: string
                            diskName:
                              type: string
                            diskURI:
                              type: string
                            fsType:
                              type: string
                            kind:
                              type: string
                            readOnly:
                              type: boolean
                          type: object
                        azureFile:
                          properties:
                            readOnly:
                              type: boolean
                            secretName:
                              type: string
                            shareName:
                              type: string
                          type: object
                        cephfs:
                          properties:
                            monitors:
                              items:
                                type: string
                              type: array
                            path:
                              type: string
                            readOnly:
                              type: boolean
                            secretFile:
                              type: string
                            secretRef:
                              properties:
                                name:
                                  type: string
                              type: object
                            user:
                              type: string
                          type: object
                        cinder:
                          properties:
                            fsType:
                              type: string
                            readOnly:
                              type: boolean
                            secretRef:
                              properties:
                                name:
                                  type: string
                              type: object
                            volumeID:
                              type: string
                          type: object
                        configMap:
                          properties:
                            defaultMode:
                              type: integer
                            items:
                              items:
                                properties:
                                  key:
                                    type: string
                                  mode:
                                    type: integer
                                  path:
                                    type: string
                                type: object
                              type: array
                            name:
                              type: string
                            optional:
                              type: boolean
                          type: object
                        csi:
                          properties:
                            driver:
                              type: string
                            fsType:
                              type: string
                            nodePublishSecretRef:
                              properties:
                                name:
                                  type: string
                              type: object
                            readOnly:
                              type: boolean
                            volumeAttributes:
                              additionalProperties:
                                type: string
                              type: object
                          type: object
                        downwardAPI:
                          properties:
                            defaultMode:
                              type: integer
                            items:
                              items:
                                properties:
                                  fieldRef:
                                    properties:
                                      apiVersion:
                                        type: string
                                      fieldPath:
                                        type: string
                                    type: object
                                  mode:
                                    type: integer
                                  path:
                                    type: string
                                  resourceFieldRef:
                                    properties:
                                      containerName:
                                        type: string
                                      divisor:
                                        anyOf:
                                        - type: integer
                                        - type: string
                                        x-kubernetes-int-or-string: true
                                      resource:
                                        type: string
                                    type: object
                                type: object
                              type: array
                          type: object
                        emptyDir:
                          properties:
                            medium:
                              type: string
                            sizeLimit:
                              anyOf:
                              - type: integer
                              - type: string
                              x-kubernetes-int-or-string: true
                          type: object
                        ephemeral:
                          properties:
                            volumeClaimTemplate:
                              properties:
                                metadata:
                                  properties:
                                    annotations:
                                      additionalProperties:
                                        type: string
                                      type: object
                                    creationTimestamp:
                                      type: string
                                    deletionGracePeriodSeconds:
                                      type: integer
                                    deletionTimestamp:
                                      type: string
                                    finalizers:
                                      items:
                                        type: string
                                      type: array
                                    generateName:
                                      type: string
                                    generation:
                                      type: integer
                                    labels:
                                      additionalProperties:
                                        type: string
                                      type: object
                                    managedFields:
                                      items:
                                        properties:
                                          apiVersion:
                                            type: string
                                          fieldsType:
                                            type: string
                                          fieldsV1:
                                            type: object
                                          manager:
                                            type: string
                                          operation:
                                            type: string
                                          subresource:
                                            type: string
                                          time:
                                            type: string
                                        type: object
                                      type: array
                                    name:
                                      type: string
                                    namespace:
                                      type: string
                                    ownerReferences:
                                      items:
                                        properties:
                                          apiVersion:
                                            type: string
                                          blockOwnerDeletion:
                                            type: boolean
                                          controller:
                                            type: boolean
                                          kind:
                                            type: string
                                          name:
                                            type: string
                                          uid:
                                            type: string
                                        type: object
                                      type: array
                                    resourceVersion:
                                      type: string
                                    selfLink:
                                      type: string
                                    uid:
                                      type: string
                                  type: object
                                spec:
                                  properties:
                                    accessModes:
                                      items:
                                        type: string
                                      type: array
                                    dataSource:
                                      properties:
                                        apiGroup:
                                          type: string
                                        kind:
                                          type: string
                                        name:
                                          type: string
                                      type: object
                                    dataSourceRef:
                                      properties:
                                        apiGroup:
                                          type: string
                                        kind:
                                          type: string
                                        name:
                                          type: string
                                        namespace:
                                          type: string
                                      type: object
                                    resources:
                                      properties:
                                        limits:
                                          additionalProperties:
                                            anyOf:
                                            - type: integer
                                            - type: string
                                            x-kubernetes-int-or-string: true
                                          type: object
                                        requests:
                                          additionalProperties:
                                            anyOf:
                                            - type: integer
                                            - type: string
                                            x-kubernetes-int-or-string: true
                                          type: object
                                      type: object
                                    selector:
                                      properties:
                                        matchExpressions:
                                          items:
                                            properties:
                                              key:
                                                type: string
                                              operator:
                                                type: string
                                              values:
                                                items:
                                                  type: string
                                                type: array
                                            type: object
                                          type: array
                                        matchLabels:
                                          additionalProperties:
                                            type: string
                                          type: object
                                      type: object
                                    storageClassName:
                                      type: string
                                    volumeAttributesClassName:
                                      type: string
                                    volumeMode:
                                      type: string
                                    volumeName:
                                      type: string
                                  type: object
                              type: object
                          type: object
                        fc:
                          properties:
                            fsType:
                              type: string
                            lun:
                              type: integer
                            readOnly:
                              type: boolean
                            targetWWNs:
                              items:
                                type: string
                              type: array
                            wwids:
                              items:
                                type: string
                              type: array
                          type: object
                        flexVolume:
                          properties:
                            driver:
                              type: string
                            fsType:
                              type: string
                            options:
                              additionalProperties:
                                type: string
                              type: object
                            readOnly:
                              type: boolean
                            secretRef:
                              properties:
                                name:
                                  type: string
                              type: object
                          type: object
                        flocker:
                          properties:
                            datasetName:
                              type: string
                            datasetUUID:
                              type: string
                          type: object
                        gcePersistentDisk:
                          properties:
                            fsType:
                              type: string
                            partition:
                              type: integer
                            pdName:
                              type: string
                            readOnly:
                              type: boolean
                          type: object
                        gitRepo:
                          properties:
                            directory:
                              type: string
                            repository:
                              type: string
                            revision:
                              type: string
                          type: object
                        glusterfs:
                          properties:
                            endpoints:
                              type: string
                            path:
                              type: string
                            readOnly:
                              type: boolean
                          type: object
                        hostPath:
                          properties:
                            path:
                              type: string
                            type:
                              type: string
                          type: object
                        image:
                          properties:
                            pullPolicy:
                              type: string
                            reference:
                              type: string
                          type: object
                        iscsi:
                          properties:
                            chapAuthDiscovery:
                              type: boolean
                            chapAuthSession:
                              type: boolean
                            fsType:
                              type: string
                            initiatorName:
                              type: string
                            iqn:
                              type: string
                            iscsiInterface:
                              type: string
                            lun:
                              type: integer
                            portals:
                              items:
                                type: string
                              type: array
                            readOnly:
                              type: boolean
                            secretRef:
                              properties:
                                name:
                                  type: string
                              type: object
                            targetPortal:
                              type: string
                          type: object
                        name:
                          type: string
                        nfs:
                          properties:
                            path:
                              type: string
                            readOnly:
                              type: boolean
                            server:
                              type: string
                          type: object
                        persistentVolumeClaim:
                          properties:
                            claimName:
                              type: string
                            readOnly:
                              type: boolean
                          type: object
                        photonPersistentDisk:
                          properties:
                            fsType:
                              type: string
                            pdID:
                              type: string
                          type: object
                        portworxVolume:
                          properties:
                            fsType:
                              type: string
                            readOnly:
                              type: boolean
                            volumeID:
                              type: string
                          type: object
                        projected:
                          properties:
                            defaultMode:
                              type: integer
                            sources:
                              items:
                                properties:
                                  clusterTrustBundle:
                                    properties:
                                      labelSelector:
                                        properties:
                                          matchExpressions:
                                            items:
                                              properties:
                                                key:
                                                  type: string
                                                operator:
                                                  type: string
                                                values:
                                                  items:
                                                    type: string
                                                  type: array
                                              type: object
                                            type: array
                                          matchLabels:
                                            additionalProperties:
                                              type: string
                                            type: object
                                        type: object
                                      name:
                                        type: string
                                      optional:
                                        type: boolean
                                      path:
                                        type: string
                                      signerName:
                                        type: string
                                    type: object
                                  configMap:
                                    properties:
                                      items:
                                        items:
                                          properties:
                                            key:
                                              type: string
                                            mode:
                                              type: integer
                                            path:
                                              type: string
                                          type: object
                                        type: array
                                      name:
                                        type: string
                                      optional:
                                        type: boolean
                                    type: object
                                  downwardAPI:
                                    properties:
                                      items:
                                        items:
                                          properties:
                                            fieldRef:
                                              properties:
                                                apiVersion:
                                                  type: string
                                                fieldPath:
                                                  type: string
                                              type: object
                                            mode:
                                              type: integer
                                            path:
                                              type: string
                                            resourceFieldRef:
                                              properties:
                                                containerName:
                                                  type: string
                                                divisor:
                                                  anyOf:
                                                  - type: integer
                                                  - type: string
                                                  x-kubernetes-int-or-string: true
                                                resource:
                                                  type: string
                                              type: object
                                          type: object
                                        type: array
                                    type: object
                                  podCertificate:
                                    properties:
                                      certificateChainPath:
                                        type: string
                                      credentialBundlePath:
                                        type: string
                                      keyPath:
                                        type: string
                                      keyType:
                                        type: string
                                      maxExpirationSeconds:
                                        type: integer
                                      signerName:
                                        type: string
                                    type: object
                                  secret:
                                    properties:
                                      items:
                                        items:
                                          properties:
                                            key:
                                              type: string
                                            mode:
                                              type: integer
                                            path:
                                              type: string
                                          type: object
                                        type: array
                                      name:
                                        type: string
                                      optional:
                                        type: boolean
                                    type: object
                                  serviceAccountToken:
                                    properties:
                                      audience:
                                        type: string
                                      expirationSeconds:
                                        type: integer
                                      path:
                                        type: string
                                    type: object
                                type: object
                              type: array
                          type: object
                        quobyte:
                          properties:
                            group:
                              type: string
                            readOnly:
                              type: boolean
                            registry:
                              type: string
                            tenant:
                              type: string
                            user:
                              type: string
                            volume:
                              type: string
                          type: object
                        rbd:
                          properties:
                            fsType:
                              type: string
                            image:
                              type: string
                            keyring:
                              type: string
                            monitors:
                              items:
                                type: string
                              type: array
                            pool:
                              type: string
                            readOnly:
                              type: boolean
                            secretRef:
                              properties:
                                name:
                                  type: string
                              type: object
                            user:
                              type: string
                          type: object
                        scaleIO:
                          properties:
                            fsType:
                              type: string
                            gateway:
                              type: string
                            protectionDomain:
                              type: string
                            readOnly:
                              type: boolean
                            secretRef:
                              properties:
                                name:
                                  type: string
                              type: object
                            sslEnabled:
                              type: boolean
                            storageMode:
                              type: string
                            storagePool:
                              type: string
                            system:
                              type: string
                            volumeName:
                              type: string
                          type: object
                        secret:
                          properties:
                            defaultMode:
                              type: integer
                            items:
                              items:
                                properties:
                                  key:
                                    type: string
                                  mode:
                                    type: integer
                                  path:
                                    type: string
                                type: object
                              type: array
                            optional:
                              type: boolean
                            secretName:
                              type: string
                          type: object
                        storageos:
                          properties:
                            fsType:
                              type: string
                            readOnly:
                              type: boolean
                            secretRef:
                              properties:
                                name:
                                  type: string
                              type: object
                            volumeName:
                              type: string
                            volumeNamespace:
                              type: string
                          type: object
                        vsphereVolume:
                          properties:
                            fsType:
                              type: string
                            storagePolicyID:
                              type: string
                            storagePolicyName:
                              type: string
                            volumePath:
                              type: string
                          type: object
                      type: object
                    type: array
                type: object
              redis:
                default: {}
                description: The Redis protocol, for applications that cache through a Redis client.
                properties:
                  enabled:
                    default: false
                    description: Serves Redis clients on localhost:6379, in fleet pods and in pods that get an injected sidecar from then on. A change restarts the fleet's pods.
                    type: boolean
                type: object
              replicas:
                default: 3
                description: How many fleet pods to run. Except in Snapshot mode, a pod hands over its objects before it is removed. With spec.autoscaling this is only the number to start from.
                maximum: 256.0
                minimum: 0.0
                type: integer
              rollout:
                default: {}
                description: How fleet pods are brought to a new spec.
                properties:
                  maxUnavailable:
                    default: 1
                    description: How many pods are restarted together, once one pod of the new spec serves. It is capped so that a majority stays.
                    maximum: 127.0
                    minimum: 1.0
                    type: integer
                  progressDeadlineSeconds:
                    default: 600
                    description: How long the fleet may lack a pod, with no other pod becoming ready, before it is Stalled.
                    maximum: 86400.0
                    minimum: 1.0
                    type: integer
                type: object
              routing:
                default: {}
                description: How sidecars treat HTTP requests. A change needs no restart.
                properties:
                  healthCheckPath:
                    description: A path that sidecars ask each application for, over HTTP/1.1. One that twice gives no status from 200 to 399 within 2 s is passed over until it does. Without it they go by readiness and by failed requests alone.
                    maxLength: 1024
                    type: string
                    x-kubernetes-validations:
                    - message: must be a path without spaces, such as /healthz
                      rule: self.matches('^/[!-~]*$')
                  ignoredParameters:
                    description: Query parameters that say nothing of what a request reads, such as a session id, and so are left out of request types. A name may end in *. The usual tracking parameters always are.
                    items:
                      type: string
                    maxItems: 64
                    type: array
                  preferOwnZone:
                    default: false
                    description: Keeps a request in the zone at which it arrived, if a pod there can serve it. That saves traffic between zones, and costs local hits, as each zone then has to hold all that is read.
                    type: boolean
                  requestTypeHeader:
                    description: A header whose value is the request type, where a request has it, such as a tenant or a GraphQL operation. The value of a credential, such as Authorization, is hashed.
                    maxLength: 128
                    type: string
                    x-kubernetes-validations:
                    - message: must be the name of a header, such as x-tenant
                      rule: self.matches('^[-_.A-Za-z0-9]+$')
                  requestTypes:
                    description: Up to 64 rules that take the request type from a cookie, a header, a query parameter or the start of the path. Those with the longest matching pathPrefix are tried in order. A request that has none of their values gets its type from requestTypeHeader or its URL.
                    items:
                      properties:
                        cookie:
                          description: The type is a hash of this cookie's value. The name's case matters.
                          maxLength: 128
                          type: string
                          x-kubernetes-validations:
                          - message: must be the name of one cookie, such as session
                            rule: self.matches('^[!-~]+$') && !self.matches('[=;,]')
                        header:
                          description: The type is a hash of this header's value. The name's case does not matter.
                          maxLength: 128
                          type: string
                          x-kubernetes-validations:
                          - message: must be the name of a header, such as x-tenant
                            rule: self.matches('^[-_.A-Za-z0-9]+$')
                        pathPrefix:
                          default: /
                          description: 'The paths that the rule is for, by whole segments: /me matches /me and /me/orders, but not /menu.'
                          maxLength: 256
                          type: string
                          x-kubernetes-validations:
                          - message: must be the start of a path, such as /users, without spaces, wildcards or a query
                            rule: self.matches('^/[^?#*{}[:space:][:cntrl:]]*$')
                        pathSegments:
                          description: 'The type is this many segments from the start of the path: with 2, /users/42/posts has the type /users/42.'
                          maximum: 32.0
                          minimum: 1.0
                          type: integer
                        queryParameter:
                          description: The type is a hash of this query parameter's value. On every path, request types and the access log show only that hash.
                          maxLength: 128
                          type: string
                          x-kubernetes-validations:
                          - message: must be the name of one query parameter, such as user, without wildcards
                            rule: self.matches('^[^?#&=*[:space:][:cntrl:]]+$')
                      type: object
                      x-kubernetes-validations:
                      - message: set exactly one of cookie, header, queryParameter and pathSegments. To try several in turn, write a rule for each with the same pathPrefix
                        rule: '[has(self.cookie), has(self.header), has(self.queryParameter), has(self.pathSegments)].exists_one(given, given)'
                    maxItems: 64
                    type: array
                type: object
              service:
                default: {}
                description: The Service that has the CacheCluster's name.
                properties:
                  annotations:
                    additionalProperties:
                      type: string
                    description: For this Service alone, such as the one that makes a cloud's load balancer internal.
                    type: object
                  loadBalancerClass:
                    description: As in a Service of type LoadBalancer. Kubernetes refuses a change while the Service has that type.
                    type: string
                  loadBalancerSourceRanges:
                    description: As in a Service of type LoadBalancer.
                    items:
                      type: string
                    type: array
                  memcached:
                    default: false
                    description: 'Also serves the memcached protocol on port 11211, without authentication: on NAME-nodes, and on this Service where there is no application. Otherwise it is only on localhost, in fleet pods and pods with an injected sidecar.'
                    type: boolean
                  type:
                    default: ClusterIP
                    description: The Service's type. It serves HTTP on port 80 with an application, and the cache API on port 7400 without one.
                    enum:
                    - ClusterIP
                    - LoadBalancer
                    - NodePort
                    type: string
                type: object
              sidecar:
                default: {}
                description: The sidecar in each fleet pod that has an application.
                properties:
                  cpu:
                    anyOf:
                    - type: integer
                    - type: string
                    description: The CPU request, which is 50m without this. With spec.node.cores it is also the limit, and is 500m without this.
                    x-kubernetes-int-or-string: true
                    x-kubernetes-validations:
                    - message: must be an amount of CPU, such as 250m or 1
                      rule: 'type(self) == int ? self >= 1 : isQuantity(self) && !quantity(self).isLessThan(quantity(''1m''))'
                type: object
              tls:
                default: {}
                description: Mutual TLS between pods, which is always on.
                properties:
                  authorityRevision:
                    default: 1
                    description: Change this number to have the operator replace the authority that it made.
                    maximum: 2.147483647E9
                    minimum: 1.0
                    type: integer
                  authoritySecret:
                    description: A Secret in this namespace with an authority's tls.crt and tls.key, under which the operator issues the certificates. Without it the operator makes an authority, and renews it.
                    maxLength: 253
                    type: string
                    x-kubernetes-validations:
                    - message: must be the name of a Secret in this namespace
                      rule: self.matches('^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$')
                  certificateDays:
                    default: 90
                    description: How long a certificate lasts. The operator's authority lasts ten times as long. Each is renewed after two thirds of its time.
                    maximum: 825.0
                    minimum: 1.0
                    type: integer
                  dnsNames:
                    description: More names for the nodes' certificate, such as that of a LoadBalancer.
                    items:
                      type: string
                    maxItems: 32
                    type: array
                  overlapSeconds:
                    default: 3600
                    description: How long a new authority is trusted before it signs, and the old one after. Every copy of the client Secret must be brought up to date within this time.
                    maximum: 2592000.0
                    minimum: 1.0
                    type: integer
                type: object
              warmUpSeconds:
                default: 15
                description: How long a pod that joins a fleet with objects in it takes to get its full share of requests from sidecars. A rolling restart waits for it.
                maximum: 3600.0
                minimum: 0.0
                type: integer
            type: object
            x-kubernetes-validations:
            - message: 'with spec.redis.enabled Shoal listens on 6379 in the pod: serve the application on another port'
              rule: '!has(self.redis) || !self.redis.enabled || !has(self.application) || self.application.port != 6379'
            - message: 'attached pods do not work in Snapshot mode: remove spec.attach and use the label cache.shoal.dev/inject, or choose the mode Strong or Eventual'
              rule: '!has(self.attach) || !has(self.consistency) || self.consistency.mode != ''Snapshot'''
            - message: 'HTTP is routed among attached pods or among fleet pods, not both: remove spec.attach.port or spec.application'
              rule: '!has(self.attach) || !has(self.attach.port) || !has(self.application)'
            - message: 'with spec.redis.enabled Shoal listens on 6379 in an attached pod: serve the application on another port'
              rule: '!has(self.redis) || !self.redis.enabled || !has(self.attach) || !has(self.attach.port) || self.attach.port != 6379'
          status:
            default:
              observedGeneration: -1
            description: What the operator last saw.
            properties:
              attached:
                description: The attached pods. Absent while there are none and no spec.attach.
                properties:
                  pods:
                    description: How many pods have an attached node and have not ended.
                    type: integer
                  serving:
                    description: How many of them are admitted and hold copies. The others pass cache calls on to the fleet.
                    type: integer
                type: object
              autoscaling:
                description: The autoscaler's last step.
                properties:
                  message:
                    description: Why, with the figures.
                    type: string
                  reason:
                    description: 'Why, in one word: Started, Bounds, Cpu, HitRatio or Surplus.'
                    type: string
                  replicas:
                    description: How many fleet pods the autoscaler wants.
                    type: integer
                  time:
                    description: When it took the step.
                    type: string
                type: object
              clientSecret:
                description: The Secret with the tls.crt, tls.key and ca.crt that such a caller needs.
                type: string
              conditions:
                description: Ready, Reconciling, Stalled, Degraded, WorkloadDrifted, PlanApplied, CoresPinned, ScalingLimited, NoSpareMajority, MajorityLost and CacheExposed.
                items:
                  properties:
                    lastTransitionTime:
                      type: string
                    message:
                      type: string
                    observedGeneration:
                      type: integer
                    reason:
                      type: string
                    status:
                      type: string
                    type:
                      type: string
                  type: object
                type: array
              endpoint:
                description: Where a caller in the Kubernetes cluster reaches the cache API, as host:port.
                type: string
              observedGeneration:
                description: The generation of the spec that this status describes, or -1 until the operator has seen the resource.
                type: integer
              plan:
                description: The name of the CachePlan in force.
                type: string
              reads:
                description: Where recent reads were answered. Rewritten when a share moves by 2 points or more, and absent while there are no reads.
                properties:
                  localPercent:
                    description: Reads answered by the node that was asked.
                    type: integer
                  missPercent:
                    description: Reads that no node could answer.
                    type: integer
                  remotePercent:
                    description: Reads answered by another node.
                    type: integer
                type: object
              readyReplicas:
                description: How many fleet pods are ready and serving.
                type: integer
              replicas:
                description: How many fleet pods exist.
                type: integer
              selector:
                description: Selects the fleet pods, for the scale subresource.
                type: string
            type: object
        type: object
        x-kubernetes-validations:
        - message: 'metadata.name can have at most 52 characters, because pods and Services are named after it: shorten it'
          rule: size(self.metadata.name) <= 52
        - message: 'metadata.name also names a Service: start it with a letter, and use only a-z, 0-9 and ''-'''
          rule: self.metadata.name.matches('^[a-z]([-a-z0-9]*[a-z0-9])?$')
        description: A cache fleet that learns which requests read which objects, and keeps them together.
    served: true
    storage: true
    subresources:
      scale:
        labelSelectorPath: .status.selector
        specReplicasPath: .spec.replicas
        statusReplicasPath: .status.replicas
      status: {}
