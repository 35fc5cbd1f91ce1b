{{/* The reference of an image. It takes a list: the image's values, and the default tag. */}}
{{- define "davit.image" -}}
{{- $image := first . -}}
{{- if $image.digest -}}
{{ $image.repository }}@{{ $image.digest }}
{{- else -}}
{{ $image.repository }}:{{ $image.tag | default (last .) }}
{{- end -}}
{{- end -}}

{{/*
Objects that `make manifests` took from kustomize, moved to the release's namespace.
It takes a dict: root, files (a pattern under generated/) and, optionally, metadata to add.
*/}}
{{- define "davit.generated" -}}
{{- range $path, $_ := .root.Files.Glob (print "generated/" .files) }}
{{- $text := $.root.Files.Get $path | replace " davit-system\n" (printf " %q\n" $.root.Release.Namespace) }}
---
{{ merge (fromYaml $text) (dict "metadata" ($.metadata | default dict)) | toYaml }}
{{- end }}
{{- end -}}
