{{- $tag := .Values.image.tag | default .Chart.AppVersion }}
{{- $image := include "davit.image" (list .Values.image $tag) }}
{{- $selector := dict "app.kubernetes.io/name" "davit" "app.kubernetes.io/component" "manager" }}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: davit-manager
  namespace: {{ quote .Release.Namespace }}
  labels:
    app.kubernetes.io/part-of: davit
    {{- toYaml $selector | nindent 4 }}
spec:
  replicas: {{ .Values.replicas }}
  selector:
    matchLabels:
      {{- toYaml $selector | nindent 6 }}
  template:
    metadata:
      labels:
        {{- merge dict $selector (.Values.podLabels | default dict) | toYaml | nindent 8 }}
      {{- with .Values.podAnnotations }}
      annotations:
        {{- toYaml . | nindent 8 }}
      {{- end }}
    spec:
      serviceAccountName: davit-manager
      nodeSelector:
        {{- merge (dict "kubernetes.io/os" "linux") (.Values.nodeSelector | default dict) | toYaml | nindent 8 }}
      {{- range $field, $value := pick .Values "imagePullSecrets" "tolerations" "affinity" "topologySpreadConstraints" "priorityClassName" }}
      {{- if $value }}
      {{- dict $field $value | toYaml | nindent 6 }}
      {{- end }}
      {{- end }}
      securityContext:
        runAsNonRoot: true
        seccompProfile:
          type: RuntimeDefault
      containers:
      - name: manager
        image: {{ quote $image }}
        {{- with .Values.imagePullPolicy }}
        imagePullPolicy: {{ . }}
        {{- end }}
        args:
        - manager
        - --leader-elect
        - --health-probe-bind-address=:8081
        - --metrics-bind-address=:8080
        {{- with .Values.imagePullPolicy }}
        - --image-pull-policy={{ . }}
        {{- end }}
        {{- range .Values.imagePullSecrets }}
        - --image-pull-secret={{ .name }}
        {{- end }}
        {{- if not .Values.networkPolicies.enabled }}
        - --disable-network-policies
        {{- end }}
        {{- if .Values.networkPolicies.apiServerByPort }}
        - --api-server-by-port
        {{- end }}
        {{- with .Values.extraArgs }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
        env:
        - name: DAVIT_RUNNER_IMAGE
          value: {{ quote $image }}
        - name: DAVIT_BUILDER_IMAGE
          value: {{ include "davit.image" (list .Values.builderImage $tag) | quote }}
        {{- with .Values.extraEnv }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
        ports:
        - name: metrics
          containerPort: 8080
        - name: probes
          containerPort: 8081
        livenessProbe:
          httpGet:
            path: /healthz
            port: probes
          initialDelaySeconds: 15
          periodSeconds: 20
          timeoutSeconds: 5
        readinessProbe:
          httpGet:
            path: /readyz
            port: probes
          periodSeconds: 5
          timeoutSeconds: 5
        {{- with .Values.resources }}
        resources:
          {{- toYaml . | nindent 10 }}
        {{- end }}
        securityContext:
          allowPrivilegeEscalation: false
          readOnlyRootFilesystem: true
          capabilities:
            drop: [ALL]
        terminationMessagePolicy: FallbackToLogsOnError
