{{- if .Values.serviceMonitors.enabled }}
{{- include "davit.generated" (dict "root" . "files" "v1_service_*") }}
{{- include "davit.generated" (dict "root" . "files" "*_servicemonitor_*" "metadata" (pick .Values.serviceMonitors "labels")) }}
{{- end }}
{{- if .Values.dashboard.enabled }}
{{- include "davit.generated" (dict "root" . "files" "v1_configmap_*") }}
{{- end }}
