---
# Source: shoal/templates/disruption-budget.yaml
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: shoal-operator
  namespace: "shoal-system"
  labels:
    app.kubernetes.io/name: shoal
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: "shoal"
    app.kubernetes.io/version: "0.2.0"
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: shoal
      app.kubernetes.io/component: operator
      app.kubernetes.io/instance: "shoal"

---
# Source: shoal/templates/rbac.yaml
apiVersion: v1
kind: ServiceAccount
metadata:
  name: shoal-operator
  namespace: "shoal-system"
  labels:
    app.kubernetes.io/name: shoal
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: "shoal"
    app.kubernetes.io/version: "0.2.0"

---
# Source: shoal/templates/webhook.yaml
# The operator fills this in.
apiVersion: v1
kind: Secret
metadata:
  name: shoal-webhook
  namespace: "shoal-system"
  labels:
    app.kubernetes.io/name: shoal
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: "shoal"
    app.kubernetes.io/version: "0.2.0"

---
# Source: shoal/templates/webhook.yaml
# The operator fills this in.
apiVersion: v1
kind: Secret
metadata:
  name: shoal-webhook-authority
  namespace: "shoal-system"
  labels:
    app.kubernetes.io/name: shoal
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: "shoal"
    app.kubernetes.io/version: "0.2.0"

---
# Source: shoal/templates/rbac.yaml
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: shoal-operator
  labels:
    app.kubernetes.io/name: shoal
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: "shoal"
    app.kubernetes.io/version: "0.2.0"
rules:
  - apiGroups: [cache.shoal.dev]
    resources: [cacheclusters]
    verbs: [get, list, watch]
  - apiGroups: [cache.shoal.dev]
    resources: [cacheclusters/status, cacheplans/status]
    verbs: [patch, update]
  # Some clusters ask for this before they accept an owner reference that blocks deletion.
  - apiGroups: [cache.shoal.dev]
    resources: [cacheclusters/finalizers]
    verbs: [update]
  - apiGroups: [cache.shoal.dev]
    resources: [cacheplans]
    verbs: [get, list, watch, create, update, delete]
  - apiGroups: [apps]
    resources: [statefulsets, deployments]
    verbs: [get, list, watch, create, patch]
  - apiGroups: [""]
    resources: [services]
    verbs: [get, list, watch, create, patch]
  - apiGroups: [policy]
    resources: [poddisruptionbudgets]
    verbs: [get, list, watch, create, patch]
  - apiGroups: [networking.k8s.io]
    resources: [networkpolicies]
    verbs: [get, list, watch, create, patch, delete]
  - apiGroups: [""]
    resources: [pods]
    verbs: [list, watch, patch, delete]
  - apiGroups: [""]
    resources: [configmaps, secrets]
    verbs: [get, create, update]
  - apiGroups: [""]
    resources: [events]
    verbs: [create]
  # Pods are drained as soon as their Node shows that the machine is about to go.
  - apiGroups: [""]
    resources: [nodes]
    verbs: [list, watch]

---
# Source: shoal/templates/rbac.yaml
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: shoal-webhook.shoal-system
  labels:
    app.kubernetes.io/name: shoal
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: "shoal"
    app.kubernetes.io/version: "0.2.0"
rules:
  - apiGroups: [admissionregistration.k8s.io]
    resources: [mutatingwebhookconfigurations]
    resourceNames: [shoal-webhook.shoal-system]
    verbs: [get, update]

---
# Source: shoal/templates/user-roles.yaml
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: shoal-view
  labels:
    app.kubernetes.io/name: shoal
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: "shoal"
    app.kubernetes.io/version: "0.2.0"
    rbac.authorization.k8s.io/aggregate-to-view: "true"
rules:
  - apiGroups: [cache.shoal.dev]
    resources: [cacheclusters, cacheclusters/scale, cacheplans]
    verbs: [get, list, watch]

---
# Source: shoal/templates/user-roles.yaml
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: shoal-edit
  labels:
    app.kubernetes.io/name: shoal
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: "shoal"
    app.kubernetes.io/version: "0.2.0"
    rbac.authorization.k8s.io/aggregate-to-edit: "true"
rules:
  - apiGroups: [cache.shoal.dev]
    resources: [cacheclusters, cacheclusters/scale]
    verbs: [create, update, patch, delete]
  - apiGroups: [cache.shoal.dev]
    resources: [cacheplans]
    verbs: [update, patch]

---
# Source: shoal/templates/rbac.yaml
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: shoal-operator
  labels:
    app.kubernetes.io/name: shoal
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: "shoal"
    app.kubernetes.io/version: "0.2.0"
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: ClusterRole
  name: shoal-operator
subjects:
  - kind: ServiceAccount
    name: shoal-operator
    namespace: "shoal-system"

---
# Source: shoal/templates/rbac.yaml
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: shoal-webhook.shoal-system
  labels:
    app.kubernetes.io/name: shoal
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: "shoal"
    app.kubernetes.io/version: "0.2.0"
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: ClusterRole
  name: shoal-webhook.shoal-system
subjects:
  - kind: ServiceAccount
    name: shoal-operator
    namespace: "shoal-system"

---
# Source: shoal/templates/rbac.yaml
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: shoal-operator-own
  namespace: "shoal-system"
  labels:
    app.kubernetes.io/name: shoal
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: "shoal"
    app.kubernetes.io/version: "0.2.0"
rules:
  - apiGroups: [coordination.k8s.io]
    resources: [leases]
    verbs: [create]
  - apiGroups: [coordination.k8s.io]
    resources: [leases]
    resourceNames: [shoal-operator]
    verbs: [get, update, patch]
  - apiGroups: [""]
    resources: [secrets]
    resourceNames: [shoal-webhook, shoal-webhook-authority]
    verbs: [get, update]

---
# Source: shoal/templates/rbac.yaml
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: shoal-operator-own
  namespace: "shoal-system"
  labels:
    app.kubernetes.io/name: shoal
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: "shoal"
    app.kubernetes.io/version: "0.2.0"
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: shoal-operator-own
subjects:
  - kind: ServiceAccount
    name: shoal-operator
    namespace: "shoal-system"

---
# Source: shoal/templates/webhook.yaml
apiVersion: v1
kind: Service
metadata:
  name: shoal-webhook
  namespace: "shoal-system"
  labels:
    app.kubernetes.io/name: shoal
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: "shoal"
    app.kubernetes.io/version: "0.2.0"
spec:
  selector:
    app.kubernetes.io/name: shoal
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: "shoal"
  ports:
    - {name: https, port: 443, targetPort: webhook}

---
# Source: shoal/templates/deployment.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: shoal-operator
  namespace: "shoal-system"
  labels:
    app.kubernetes.io/name: shoal
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: "shoal"
    app.kubernetes.io/version: "0.2.0"
spec:
  # One leads, and all serve the webhook.
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/name: shoal
      app.kubernetes.io/component: operator
      app.kubernetes.io/instance: "shoal"
  template:
    metadata:
      labels:
        app.kubernetes.io/name: shoal
        app.kubernetes.io/component: operator
        app.kubernetes.io/instance: "shoal"
        app.kubernetes.io/version: "0.2.0"
      annotations:
        cluster-autoscaler.kubernetes.io/safe-to-evict-local-volumes: scratch
    spec:
      serviceAccountName: shoal-operator
      enableServiceLinks: false
      # The scheduler ignores both spread constraints on a machine that has no zone.
      affinity:
        podAntiAffinity:
          preferredDuringSchedulingIgnoredDuringExecution:
            - weight: 100
              podAffinityTerm:
                topologyKey: kubernetes.io/hostname
                labelSelector:
                  matchLabels:
                    app.kubernetes.io/name: shoal
                    app.kubernetes.io/component: operator
                    app.kubernetes.io/instance: "shoal"
      topologySpreadConstraints:
        - topologyKey: topology.kubernetes.io/zone
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: shoal
              app.kubernetes.io/component: operator
              app.kubernetes.io/instance: "shoal"
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: shoal
              app.kubernetes.io/component: operator
              app.kubernetes.io/instance: "shoal"
      securityContext:
        runAsNonRoot: true
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: operator
          image: "localhost/shoal:0.2.0"
          imagePullPolicy: IfNotPresent
          command:
            - java
            - -XX:MaxRAMPercentage=45
            - -XX:+UseSerialGC
            - -XX:TieredStopAtLevel=1
            - -XX:+ExitOnOutOfMemoryError
            - --enable-native-access=ALL-UNNAMED
            - --sun-misc-unsafe-memory-access=allow
            - -jar
            - /opt/shoal/lib/operator/quarkus-run.jar
          env:
            - name: SHOAL_NAMESPACE
              valueFrom:
                fieldRef: {fieldPath: metadata.namespace}
            - name: SHOAL_LEASE
              value: shoal-operator
            - name: SHOAL_WEBHOOK
              value: shoal-webhook
            - name: SHOAL_WEBHOOK_PORT
              value: "8443"
            - name: SHOAL_WATCH_NODES
              value: "true"
            - name: QUARKUS_HTTP_PORT
              value: "8080"
            - name: SHOAL_MAX_CONCURRENT_UPGRADES
              value: "1"
            - name: SHOAL_IMAGE_NAME
              value: "localhost/shoal:0.2.0"
            - name: SHOAL_IMAGE_PULL_POLICY
              value: IfNotPresent
          ports:
            - {name: admin, containerPort: 8080}
            - {name: webhook, containerPort: 8443}
          # The API server goes on calling for a moment after a pod is told to stop.
          lifecycle:
            preStop:
              sleep: {seconds: 3}
          startupProbe:
            httpGet: {path: /q/health/ready, port: admin}
            periodSeconds: 1
            timeoutSeconds: 5
            failureThreshold: 300
          livenessProbe:
            httpGet: {path: /q/health/live, port: admin}
            timeoutSeconds: 5
            failureThreshold: 6
          resources:
            limits:
              memory: 512Mi
            requests:
              cpu: 100m
              memory: 512Mi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: scratch, mountPath: /tmp}
      volumes:
        - {name: scratch, emptyDir: {}}

---
# Source: shoal/templates/webhook.yaml
# The operator fills in caBundle.
apiVersion: admissionregistration.k8s.io/v1
kind: MutatingWebhookConfiguration
metadata:
  name: shoal-webhook.shoal-system
  labels:
    app.kubernetes.io/name: shoal
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: "shoal"
    app.kubernetes.io/version: "0.2.0"
webhooks:
  - name: inject.cache.shoal.dev
    admissionReviewVersions: [v1]
    sideEffects: None
    failurePolicy: Fail
    clientConfig:
      service:
        name: shoal-webhook
        namespace: "shoal-system"
        path: /inject
    objectSelector:
      matchExpressions:
        - {key: cache.shoal.dev/inject, operator: Exists}
    rules:
      - apiGroups: [""]
        apiVersions: [v1]
        resources: [pods]
        operations: [CREATE]
  - name: attach.cache.shoal.dev
    admissionReviewVersions: [v1]
    sideEffects: None
    failurePolicy: Fail
    clientConfig:
      service:
        name: shoal-webhook
        namespace: "shoal-system"
        path: /attach
    objectSelector:
      matchExpressions:
        - {key: cache.shoal.dev/attach, operator: Exists}
    rules:
      - apiGroups: [""]
        apiVersions: [v1]
        resources: [pods]
        operations: [CREATE]
