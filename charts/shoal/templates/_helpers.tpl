{{- define "shoal.name" -}}
{{ .Release.Name }}-operator
{{- end }}

{{- define "shoal.image" -}}
{{ .Values.image.name | default (printf "localhost/shoal:%s" .Chart.AppVersion) }}
{{- end }}

{{- define "shoal.selector" -}}
app.kubernetes.io/name: shoal
app.kubernetes.io/component: operator
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{- define "shoal.labels" -}}
{{ include "shoal.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
{{- end }}

{{- define "shoal.webhook" -}}
{{ .Release.Name }}-webhook
{{- end }}

{{- /* Takes the root and the end of a name. The labels come last, so that more can follow. */}}
{{- define "shoal.monitoringMetadata" -}}
{{- $root := first . -}}
name: {{ $root.Release.Name }}-{{ last . }}
namespace: {{ $root.Release.Namespace | quote }}
labels:
  {{- include "shoal.labels" $root | nindent 2 }}
  {{- with $root.Values.monitoring.labels }}
  {{- toYaml . | nindent 2 }}
  {{- end }}
{{- end }}
