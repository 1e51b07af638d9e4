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
app.kubernetes.io/managed-by: {{ .Release.Service }}
{{- end }}
