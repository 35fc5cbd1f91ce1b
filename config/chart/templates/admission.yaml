{{- include "davit.generated" (dict "root" . "files" "admissionregistration.*") }}
