package names

// AnnotationSameCodeAt holds a generation of a Function that the REST API wrote
// without changing its code, so that the status from before still holds.
const AnnotationSameCodeAt = "davit.dev/same-code-at-generation"
