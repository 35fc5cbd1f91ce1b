package names

// AnnotationLoadFailure is on a Function while runners cannot pull its artifact. It holds an artifact.LoadFailure.
const AnnotationLoadFailure = "davit.dev/load-failure"
