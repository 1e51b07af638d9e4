{{- if .Values.monitoring.podMonitors }}
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata: {{- include "shoal.monitoringMetadata" (list . "operator") | nindent 2 }}
spec:
  selector:
    matchLabels: {{- include "shoal.selector" . | nindent 6 }}
  podMetricsEndpoints:
    # Its figures name the namespace of the fleet that they are about.
    - {port: admin, honorLabels: true}
{{- $kinds := dict
  "fleets" (dict "label" "cluster" "ports" (list "node-admin" "sidecar-admin" "analyzer-admin"))
  "attached" (dict "label" "attach" "ports" (list "shoal-admin" "shoal-lb-admin"))
  "injected" (dict "label" "inject" "ports" (list "shoal-admin")) }}
{{- range $name, $kind := $kinds }}
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata: {{- include "shoal.monitoringMetadata" (list $ $name) | nindent 2 }}
spec:
  namespaceSelector: {{ ternary (dict "any" true) (dict "matchNames" $.Values.watchNamespaces) (empty $.Values.watchNamespaces) | toJson }}
  selector:
    matchExpressions:
      - {key: cache.shoal.dev/{{ $kind.label }}, operator: Exists}
  podMetricsEndpoints:
    {{- range $kind.ports }}
    - port: {{ . }}
      relabelings:
        - sourceLabels: [__meta_kubernetes_pod_label_cache_shoal_dev_{{ $kind.label }}]
          targetLabel: cachecluster
    {{- end }}
{{- end }}
{{- end }}
