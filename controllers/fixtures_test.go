package controllers_test

import (
	"fmt"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"
	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/conditions"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/internal/testenv"
)

const (
	brokenSource = "export default () => {\n  return 1 +;\n}"
	token        = "open-sesame"
)

func named(name string) metav1.ObjectMeta { return metav1.ObjectMeta{Name: name, Namespace: namespace} }

func returning(value any) string { return fmt.Sprintf("export default () => %#v", value) }

func newFunction(name string, language v1alpha1.Language, source string) *v1alpha1.Function {
	return &v1alpha1.Function{ObjectMeta: named(name), Spec: v1alpha1.FunctionSpec{Language: language, Source: source}}
}

func script(name, source string) *v1alpha1.Function {
	return newFunction(name, v1alpha1.LanguageJavaScript, source)
}

func newExecution(function, input string) *v1alpha1.Execution {
	return &v1alpha1.Execution{
		ObjectMeta: metav1.ObjectMeta{GenerateName: "run-", Namespace: namespace},
		Spec: v1alpha1.ExecutionSpec{
			FunctionRef: v1alpha1.LocalReference{Name: function},
			Input:       &apiextensionsv1.JSON{Raw: []byte(input)},
		},
	}
}

func newTenant(hosts ...string) *v1alpha1.Tenant {
	return &v1alpha1.Tenant{
		ObjectMeta: metav1.ObjectMeta{Name: namespace},
		Spec:       v1alpha1.TenantSpec{Egress: v1alpha1.Egress{Hosts: hosts}},
	}
}

func newEndpointConfig(name, url string, secrets ...string) *v1alpha1.EndpointConfig {
	config := &v1alpha1.EndpointConfig{ObjectMeta: named(name), Spec: v1alpha1.EndpointConfigSpec{Method: "GET", URLTemplate: url}}
	for _, secret := range secrets {
		config.Spec.SecretHeaders = append(config.Spec.SecretHeaders, v1alpha1.SecretHeader{
			Name: "x-" + secret, SecretKeyRef: v1alpha1.KeyReference{Name: secret, Key: "token"},
		})
	}
	return config
}

func newCredential(name string) *corev1.Secret {
	secret := &corev1.Secret{ObjectMeta: named(name), StringData: map[string]string{"token": token}}
	secret.Labels = map[string]string{names.LabelCredential: "true"}
	return secret
}

func create[T client.Object](object T) T {
	GinkgoHelper()
	Expect(env.Client.Create(ctx, object)).To(Succeed())
	return object
}

func remove(object client.Object) {
	GinkgoHelper()
	Expect(env.Client.Delete(ctx, object, client.PropagationPolicy(metav1.DeletePropagationBackground))).To(Succeed())
}

// latest returns a function that reads an object again, in place.
func latest[T client.Object](object T) func() (T, error) {
	return func() (T, error) { return object, env.Client.Get(ctx, client.ObjectKeyFromObject(object), object) }
}

// await reads an object once it exists.
func await[T client.Object](object T) T {
	GinkgoHelper()
	Eventually(latest(object)).ShouldNot(BeNil())
	return object
}

func edit(object client.Object, change func()) {
	GinkgoHelper()
	before := await(object).DeepCopyObject().(client.Object)
	change()
	Expect(env.Client.Patch(ctx, object, client.MergeFrom(before))).To(Succeed())
}

// editStatus stands in for the kubelet and for Kubernetes' own controllers.
func editStatus(object client.Object, change func()) {
	GinkgoHelper()
	before := await(object).DeepCopyObject().(client.Object)
	change()
	Expect(env.Client.Status().Patch(ctx, object, client.MergeFrom(before))).To(Succeed())
}

func expectGone(objects ...client.Object) {
	GinkgoHelper()
	for _, object := range objects {
		Eventually(func() error {
			return env.Client.Get(ctx, client.ObjectKeyFromObject(object), object)
		}).Should(Satisfy(apierrors.IsNotFound), "%T %s", object, object.GetName())
	}
}

func configMaps() ([]corev1.ConfigMap, error) {
	var list corev1.ConfigMapList
	err := env.Client.List(ctx, &list, client.InNamespace(namespace))
	return list.Items, err
}

func commonStatus(object client.Object) v1alpha1.CommonStatus {
	switch object := object.(type) {
	case *v1alpha1.Function:
		return object.Status.CommonStatus
	case *v1alpha1.EndpointConfig:
		return object.Status.CommonStatus
	case *v1alpha1.Tenant:
		return object.Status.CommonStatus
	case *v1alpha1.CronExecution:
		return object.Status.CommonStatus
	default:
		return object.(*v1alpha1.Execution).Status.CommonStatus
	}
}

// reach waits until an object's current generation has the reason, and a message with the parts.
func reach[T client.Object](object T, reason string, parts ...string) T {
	GinkgoHelper()
	Eventually(func(g Gomega) {
		g.Expect(env.Client.Get(ctx, client.ObjectKeyFromObject(object), object)).To(Succeed())
		verdict := conditions.Get(commonStatus(object), object.GetGeneration())
		g.Expect(verdict.Reason).To(Equal(reason), "%+v", verdict)
		for _, part := range parts {
			g.Expect(verdict.Message).To(ContainSubstring(part))
		}
	}).Should(Succeed())
	Expect(testenv.CheckConditions(object.GetGeneration(), commonStatus(object))).To(Succeed())
	return object
}

func serving(function *v1alpha1.Function) *v1alpha1.Function {
	GinkgoHelper()
	return reach(function, v1alpha1.ReasonServing)
}

func outputOf(execution *v1alpha1.Execution) string {
	GinkgoHelper()
	return string(reach(execution, v1alpha1.ReasonCompleted).Status.Output.Raw)
}

func run(function *v1alpha1.Function) string {
	GinkgoHelper()
	return outputOf(create(newExecution(function.Name, "{}")))
}
