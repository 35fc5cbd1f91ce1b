{{- /*
Helm never upgrades what is in a chart's crds folder, so these are templates. It must not delete
them either: every tenant's objects would go with them.
*/ -}}
{{- if .Values.crds.enabled }}
{{- $keep := dict "annotations" (dict "helm.sh/resource-policy" "keep") }}
{{- include "davit.generated" (dict "root" . "files" "*_customresourcedefinition_*" "metadata" $keep) }}
{{- end }}
