package pods

import (
	"testing"

	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/yaml"
)

func parse[T any](t *testing.T, text string) (value T) {
	t.Helper()
	if err := yaml.UnmarshalStrict([]byte(text), &value); err != nil {
		t.Fatal(err)
	}
	return value
}

func TestProblemNamesTheContainerAtFault(t *testing.T) {
	const (
		blocked = `containerStatuses: [{name: runner, state: {waiting: {reason: PodInitializing}}}]`
		crashed = `lastState: {terminated: {exitCode: 2, reason: Error, message: no token}}`
		serving = `{name: runner, ready: true, state: {running: {}}}`
	)
	for _, test := range []struct{ pod, want string }{
		{`status: {` + blocked + `, initContainerStatuses: [{name: agent, state: {waiting: {reason: ErrImagePull, message: denied}}}]}`,
			"init container agent cannot start: ErrImagePull: denied"},
		{`status: {` + blocked + `, initContainerStatuses: [{name: agent, state: {waiting: {reason: CrashLoopBackOff}}, ` + crashed + `}]}`,
			"init container agent ended with status 2 (Error) no token"},
		{`status: {` + blocked + `, initContainerStatuses: [{name: agent, state: {running: {}}, ` + crashed + `}]}`,
			"init container agent ended with status 2 (Error) no token"},
		{`status: {phase: Failed, ` + blocked + `, initContainerStatuses: [{name: agent, state: {terminated: {exitCode: 1, reason: Error}}}]}`,
			"init container agent ended with status 1 (Error)"},
		{`status: {` + blocked + `, initContainerStatuses: [{name: agent, state: {running: {}}}]}`,
			"container agent runs, but is neither ready nor done; read its log"},
		{`status: {containerStatuses: [` + serving + `, {name: proxy, state: {waiting: {reason: ErrImagePull, message: denied}}}]}`,
			"container proxy cannot start: ErrImagePull: denied"},
		{`status: {containerStatuses: [` + serving + `, {name: proxy, state: {running: {}}}]}`,
			"container proxy runs, but is neither ready nor done; read its log"},
		{`status: {conditions: [{type: Ready, status: "False", reason: ReadinessGatesNotReady, message: no target}]}`,
			"ReadinessGatesNotReady: no target"},
		{`status: {containerStatuses: [{name: publish, state: {terminated: {exitCode: 1, reason: Error}}}],
  initContainerStatuses: [{name: proxy, state: {terminated: {exitCode: 137}}}]}`, "container publish ended with status 1 (Error)"},

		{`status: {containerStatuses: [{name: publish, state: {terminated: {exitCode: 0}}}],
  initContainerStatuses: [{name: proxy, state: {terminated: {exitCode: 137}}}]}`, ""},
		{`status: {containerStatuses: [{name: runner, state: {running: {}}}],
  initContainerStatuses: [{name: agent, ready: true, state: {terminated: {exitCode: 0}}, ` + crashed + `}]}`, ""},
		{`{spec: {restartPolicy: Never}, status: {containerStatuses: [{name: compile, state: {running: {}}}]}}`, ""},
		{`status: {` + blocked + `, initContainerStatuses: [{name: agent, state: {waiting: {reason: PodInitializing}}}]}`, ""},
	} {
		if got := problemOf(new(parse[corev1.Pod](t, test.pod))); got != test.want {
			t.Errorf("%s\ngives %q, want %q", test.pod, got, test.want)
		}
	}
}
