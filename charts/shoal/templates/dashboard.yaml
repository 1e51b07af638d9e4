{{- if .Values.monitoring.dashboard }}
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "shoal.monitoringMetadata" (list . "dashboard") | nindent 2 }}
    grafana_dashboard: "1"
data:
  shoal.json: {{ .Files.Get "monitoring/dashboard.json" | quote }}
{{- end }}
