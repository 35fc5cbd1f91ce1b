{{- include "davit.generated" (dict "root" . "files" "{rbac.*,v1_serviceaccount_*}") }}
