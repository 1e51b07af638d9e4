{{- /* Kubernetes adds these to its view, edit and admin roles. */}}
{{- if not .Values.watchNamespaces }}
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ .Release.Name }}-view
  labels:
    {{- include "shoal.labels" . | nindent 4 }}
    rbac.authorization.k8s.io/aggregate-to-view: "true"
rules:
  - apiGroups: [cache.shoal.dev]
    resources: [cacheclusters, cacheclusters/scale, cacheplans]
    verbs: [get, list, watch]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ .Release.Name }}-edit
  labels:
    {{- include "shoal.labels" . | nindent 4 }}
    rbac.authorization.k8s.io/aggregate-to-edit: "true"
rules:
  - apiGroups: [cache.shoal.dev]
    resources: [cacheclusters, cacheclusters/scale]
    verbs: [create, update, patch, delete]
  - apiGroups: [cache.shoal.dev]
    resources: [cacheplans]
    verbs: [update, patch]
{{- end }}
