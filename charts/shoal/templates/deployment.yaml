{{- /* These have defaults here too, because `helm upgrade --reuse-values` lacks newer values. */ -}}
{{- $adminPort := .Values.adminPort | default 8080 -}}
{{- $webhookPort := .Values.injection.port | default 8443 -}}
{{- if eq (int $adminPort) (int $webhookPort) -}}
{{- fail "adminPort and injection.port are the same: give them different ports" -}}
{{- end -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ include "shoal.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "shoal.labels" . | nindent 4 }}
spec:
  # One leads, and all serve the webhook.
  replicas: {{ .Values.replicas }}
  {{- if .Values.hostNetwork }}
  # A new pod cannot start beside an old one that holds the machine's ports.
  strategy:
    rollingUpdate: {maxSurge: 0, maxUnavailable: 1}
  {{- end }}
  selector:
    matchLabels: {{- include "shoal.selector" . | nindent 6 }}
  template:
    metadata:
      labels: {{- include "shoal.labels" . | nindent 8 }}
      {{- $evictable := dict "cluster-autoscaler.kubernetes.io/safe-to-evict-local-volumes" "scratch" }}
      annotations: {{- toYaml (merge (dict) (.Values.podAnnotations | default dict) $evictable) | nindent 8 }}
    spec:
      serviceAccountName: {{ include "shoal.name" . }}
      enableServiceLinks: false
      {{- if .Values.hostNetwork }}
      hostNetwork: true
      dnsPolicy: ClusterFirstWithHostNet
      {{- end }}
      {{- range $field := list "imagePullSecrets" "nodeSelector" "tolerations" "affinity" "priorityClassName" }}
      {{- with index $.Values $field }}
      {{ $field }}: {{ toJson . }}
      {{- end }}
      {{- end }}
      {{- if not .Values.affinity }}
      # The scheduler ignores both spread constraints on a machine that has no zone.
      affinity:
        podAntiAffinity:
          preferredDuringSchedulingIgnoredDuringExecution:
            - weight: 100
              podAffinityTerm:
                topologyKey: kubernetes.io/hostname
                labelSelector:
                  matchLabels: {{- include "shoal.selector" . | nindent 20 }}
      {{- end }}
      topologySpreadConstraints:
        {{- range list "topology.kubernetes.io/zone" "kubernetes.io/hostname" }}
        - topologyKey: {{ . }}
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {{- include "shoal.selector" $ | nindent 14 }}
        {{- end }}
      securityContext:
        runAsNonRoot: true
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: operator
          image: {{ include "shoal.image" . | quote }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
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
              value: {{ include "shoal.name" . }}
            {{- if .Values.injection.enabled }}
            - name: SHOAL_WEBHOOK
              value: {{ include "shoal.webhook" . }}
            - name: SHOAL_WEBHOOK_PORT
              value: {{ $webhookPort | quote }}
            {{- end }}
            {{- with .Values.watchNamespaces }}
            - name: QUARKUS_OPERATOR_SDK_NAMESPACES
              value: {{ join "," . | quote }}
            {{- else }}
            - name: SHOAL_WATCH_NODES
              value: "true"
            {{- end }}
            {{- if .Values.hostNetwork }}
            - name: SHOAL_HOST_NETWORK
              value: "true"
            {{- end }}
            - name: QUARKUS_HTTP_PORT
              value: {{ $adminPort | quote }}
            - name: SHOAL_MAX_CONCURRENT_UPGRADES
              value: {{ .Values.maxConcurrentUpgrades | default 1 | quote }}
            {{- if .Values.jsonLogs }}
            - name: SHOAL_JSON_LOGS
              value: "true"
            {{- end }}
            - name: SHOAL_IMAGE_NAME
              value: {{ include "shoal.image" . | quote }}
            - name: SHOAL_IMAGE_PULL_POLICY
              value: {{ .Values.image.pullPolicy }}
            {{- with .Values.imagePullSecrets }}
            - name: SHOAL_IMAGE_PULL_SECRETS
              value: "{{ range $i, $secret := . }}{{ if $i }},{{ end }}{{ $secret.name }}{{ end }}"
            {{- end }}
          ports:
            - {name: admin, containerPort: {{ $adminPort }}}
            - {name: webhook, containerPort: {{ $webhookPort }}}
          {{- if .Values.injection.enabled }}
          # The API server goes on calling for a moment after a pod is told to stop.
          lifecycle:
            preStop:
              sleep: {seconds: 3}
          {{- end }}
          startupProbe:
            httpGet: {path: /q/health/ready, port: admin}
            periodSeconds: 1
            timeoutSeconds: 5
            failureThreshold: 300
          livenessProbe:
            httpGet: {path: /q/health/live, port: admin}
            timeoutSeconds: 5
            failureThreshold: 6
          resources: {{- toYaml .Values.resources | nindent 12 }}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: scratch, mountPath: /tmp}
      volumes:
        - {name: scratch, emptyDir: {}}
