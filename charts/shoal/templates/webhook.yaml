{{- if .Values.injection.enabled }}
{{- $name := include "shoal.webhook" . }}
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "shoal.labels" . | nindent 4 }}
spec:
  selector: {{- include "shoal.selector" . | nindent 4 }}
  ports:
    - {name: https, port: 443, targetPort: webhook}
{{- range list $name (print $name "-authority") }}
---
# The operator fills this in.
apiVersion: v1
kind: Secret
metadata:
  name: {{ . }}
  namespace: {{ $.Release.Namespace | quote }}
  labels: {{- include "shoal.labels" $ | nindent 4 }}
{{- end }}
---
# The operator fills in caBundle.
apiVersion: admissionregistration.k8s.io/v1
kind: MutatingWebhookConfiguration
metadata:
  name: {{ $name }}.{{ .Release.Namespace }}
  labels: {{- include "shoal.labels" . | nindent 4 }}
webhooks:
  {{- range $label := list "inject" "attach" }}
  - name: {{ $label }}.cache.shoal.dev
    admissionReviewVersions: [v1]
    sideEffects: None
    failurePolicy: {{ $.Values.injection.failurePolicy }}
    clientConfig:
      service:
        name: {{ $name }}
        namespace: {{ $.Release.Namespace | quote }}
        path: /{{ $label }}
    objectSelector:
      matchExpressions:
        - {key: cache.shoal.dev/{{ $label }}, operator: Exists}
    {{- with $.Values.watchNamespaces }}
    namespaceSelector:
      matchExpressions:
        - {key: kubernetes.io/metadata.name, operator: In, values: {{ toJson . }}}
    {{- end }}
    rules:
      - apiGroups: [""]
        apiVersions: [v1]
        resources: [pods]
        operations: [CREATE]
  {{- end }}
{{- end }}
