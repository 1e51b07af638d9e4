{{- define "shoal.fleetRules" -}}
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
{{- if not .Values.watchNamespaces }}
# Pods are drained as soon as their Node shows that the machine is about to go.
- apiGroups: [""]
  resources: [nodes]
  verbs: [list, watch]
{{- end }}
{{- end }}

{{- define "shoal.ownRules" -}}
- apiGroups: [coordination.k8s.io]
  resources: [leases]
  verbs: [create]
- apiGroups: [coordination.k8s.io]
  resources: [leases]
  resourceNames: [{{ include "shoal.name" . }}]
  verbs: [get, update, patch]
{{- if .Values.injection.enabled }}
- apiGroups: [""]
  resources: [secrets]
  resourceNames: [{{ include "shoal.webhook" . }}, {{ include "shoal.webhook" . }}-authority]
  verbs: [get, update]
{{- end }}
{{- end }}

{{- define "shoal.webhookRules" -}}
- apiGroups: [admissionregistration.k8s.io]
  resources: [mutatingwebhookconfigurations]
  resourceNames: [{{ include "shoal.webhook" . }}.{{ .Release.Namespace }}]
  verbs: [get, update]
{{- end }}

{{- /* A role and its binding to the operator: in one namespace, or in all if none is given. */}}
{{- define "shoal.grant" }}
{{- $kind := ternary "ClusterRole" "Role" (empty .namespace) }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}
metadata:
  {{- include "shoal.grantMetadata" . | nindent 2 }}
rules:
  {{- include .rules .root | nindent 2 }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}Binding
metadata:
  {{- include "shoal.grantMetadata" . | nindent 2 }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: {{ $kind }}
  name: {{ .name }}
subjects:
  - kind: ServiceAccount
    name: {{ include "shoal.name" .root }}
    namespace: {{ .root.Release.Namespace | quote }}
{{- end }}

{{- define "shoal.grantMetadata" -}}
name: {{ .name }}
{{- with .namespace }}
namespace: {{ . | quote }}
{{- end }}
labels: {{- include "shoal.labels" .root | nindent 2 }}
{{- end }}

{{- $name := include "shoal.name" . -}}
apiVersion: v1
kind: ServiceAccount
metadata:
  name: {{ $name }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "shoal.labels" . | nindent 4 }}
{{- range .Values.watchNamespaces | default (list "") }}
{{- include "shoal.grant" (dict "root" $ "name" $name "namespace" . "rules" "shoal.fleetRules") }}
{{- end }}
{{- include "shoal.grant" (dict "root" . "name" (print $name "-own") "namespace" .Release.Namespace "rules" "shoal.ownRules") }}
{{- if .Values.injection.enabled }}
{{- include "shoal.grant" (dict "root" . "name" (print (include "shoal.webhook" .) "." .Release.Namespace) "namespace" "" "rules" "shoal.webhookRules") }}
{{- end }}
