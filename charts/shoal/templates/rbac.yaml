apiVersion: v1
kind: ServiceAccount
metadata:
  name: {{ include "shoal.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "shoal.labels" . | nindent 4 }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ include "shoal.name" . }}
  labels: {{- include "shoal.labels" . | nindent 4 }}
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
    verbs: [get, list, watch, create, delete]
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
    verbs: [get, list, watch, create, patch]
  - apiGroups: [""]
    resources: [pods]
    verbs: [list, watch, delete]
  - apiGroups: [""]
    resources: [configmaps]
    verbs: [get, create, update]
  - apiGroups: [""]
    resources: [events]
    verbs: [create]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: {{ include "shoal.name" . }}
  labels: {{- include "shoal.labels" . | nindent 4 }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: ClusterRole
  name: {{ include "shoal.name" . }}
subjects:
  - kind: ServiceAccount
    name: {{ include "shoal.name" . }}
    namespace: {{ .Release.Namespace | quote }}
