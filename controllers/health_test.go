package controllers_test

import (
	"sync"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	lua "github.com/yuin/gopher-lua"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	kstatus "sigs.k8s.io/cli-utils/pkg/kstatus/status"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/yaml"

	"davit.dev/davit/config"
)

// What kstatus and Argo CD's check say of an object.
const (
	inProgress = "InProgress, Progressing"
	current    = "Current, Healthy"
	failed     = "Failed, Degraded"
	suspended  = "Current, Suspended"
)

// health returns how GitOps tools judge an object as it is stored now.
func health(object client.Object) string {
	GinkgoHelper()
	kind, err := env.Client.GroupVersionKindFor(object)
	Expect(err).NotTo(HaveOccurred())
	stored := &unstructured.Unstructured{}
	stored.SetGroupVersionKind(kind)
	Expect(env.Client.Get(ctx, client.ObjectKeyFromObject(object), stored)).To(Succeed())
	result, err := kstatus.Compute(stored)
	Expect(err).NotTo(HaveOccurred())
	status, _ := argoHealth(kind.Kind, stored.Object)
	return string(result.Status) + ", " + status
}

var argoSettings = sync.OnceValue(func() map[string]string {
	output, err := env.Kubectl(ctx, "", "kustomize", "testdata/argocd")
	Expect(err).NotTo(HaveOccurred())
	var settings corev1.ConfigMap
	Expect(yaml.Unmarshal([]byte(output), &settings)).To(Succeed())
	Expect(settings.Name).To(Equal("argocd-cm"))
	return settings.Data
})

// argoHealth runs a kind's check with no library that Argo CD does not open by default.
func argoHealth(kind string, object map[string]any) (status, message string) {
	GinkgoHelper()
	state := lua.NewState(lua.Options{SkipOpenLibs: true})
	defer state.Close()
	for _, open := range []lua.LGFunction{lua.OpenPackage, lua.OpenBase, lua.OpenTable} {
		Expect(state.CallByParam(lua.P{Fn: state.NewFunction(open), Protect: true})).To(Succeed())
	}
	state.SetGlobal("obj", toLua(state, object))
	Expect(state.DoString(argoSettings()["resource.customizations.health.davit.dev_"+kind])).To(Succeed())
	result := state.Get(-1)
	Expect(result.Type()).To(Equal(lua.LTTable), "the check of %s", kind)
	return state.GetField(result, "status").String(), state.GetField(result, "message").String()
}

func toLua(state *lua.LState, value any) lua.LValue {
	table := state.NewTable()
	switch value := value.(type) {
	case map[string]any:
		for key, member := range value {
			table.RawSetString(key, toLua(state, member))
		}
	case []any:
		for _, item := range value {
			table.Append(toLua(state, item))
		}
	case string:
		return lua.LString(value)
	case bool:
		return lua.LBool(value)
	case int64:
		return lua.LNumber(value)
	case float64:
		return lua.LNumber(value)
	default:
		return lua.LNil
	}
	return table
}

var _ = DescribeTable("Argo CD's check of every kind", func(status, wantStatus, wantMessage string) {
	var object map[string]any
	Expect(yaml.Unmarshal([]byte("{metadata: {generation: 2}, status: "+status+"}"), &object)).To(Succeed())
	crds, err := config.CRDs()
	Expect(err).NotTo(HaveOccurred())
	Expect(argoSettings()).To(HaveLen(len(crds)))
	for _, crd := range crds {
		got, message := argoHealth(crd.Spec.Names.Kind, object)
		Expect(got).To(Equal(wantStatus))
		Expect(message).To(HavePrefix(wantMessage))
	}
},
	Entry("waits for a status", "null", "Progressing", "Waiting"),
	Entry("waits for conditions", "{observedGeneration: 2}", "Progressing", "Waiting"),
	Entry("distrusts an older generation", `{observedGeneration: 1, conditions: [{type: Ready, status: "True"}]}`, "Progressing", "Waiting"),
	Entry("passes on what is wrong", `{observedGeneration: 2, conditions: [
		{type: Ready, status: "False"}, {type: Stalled, status: "True", message: oops}]}`, "Degraded", "oops"),
	Entry("ignores other conditions", `{observedGeneration: 2, conditions: [
		{type: Audited, status: "True"}, {type: Ready, status: "True", message: fine}]}`, "Healthy", "fine"),
)
