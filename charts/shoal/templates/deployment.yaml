apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ include "shoal.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{- include "shoal.labels" . | nindent 4 }}
spec:
  # One leads, and all serve the webhook.
  replicas: {{ .Values.replicas }}
  selector:
    matchLabels: {{- include "shoal.selector" . | nindent 6 }}
  template:
    metadata:
      labels: {{- include "shoal.labels" . | nindent 8 }}
      {{- with .Values.podAnnotations }}
      annotations: {{- toYaml . | nindent 8 }}
      {{- end }}
    spec:
      serviceAccountName: {{ include "shoal.name" . }}
      enableServiceLinks: false
      {{- range $field := list "imagePullSecrets" "nodeSelector" "tolerations" "affinity" "priorityClassName" }}
      {{- with index $.Values $field }}
      {{ $field }}: {{ toJson . }}
      {{- end }}
      {{- end }}
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {{- include "shoal.selector" . | nindent 14 }}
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
            {{- end }}
            {{- with .Values.watchNamespaces }}
            - name: QUARKUS_OPERATOR_SDK_NAMESPACES
              value: {{ join "," . | quote }}
            {{- end }}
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
            - {name: admin, containerPort: 8080}
            - {name: webhook, containerPort: 8443}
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
