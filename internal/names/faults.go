package names

// AnnotationUnreadable says what had to be repaired before an object could be
// decoded. It is added as the object is read, and never stored on purpose.
const AnnotationUnreadable = "davit.dev/unreadable"

// OnlyFaults returns the annotations that tell of a fault, or nil. A cache keeps no others.
func OnlyFaults(annotations map[string]string) (faults map[string]string) {
	for _, name := range []string{AnnotationUnreadable, AnnotationLoadFailure} {
		if fault, found := annotations[name]; found {
			if faults == nil {
				faults = map[string]string{}
			}
			faults[name] = fault
		}
	}
	return faults
}
