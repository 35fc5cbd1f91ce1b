package main

import (
	"fmt"

	appsv1 "k8s.io/api/apps/v1"
	authenticationv1 "k8s.io/api/authentication/v1"
	corev1 "k8s.io/api/core/v1"
	rbacv1 "k8s.io/api/rbac/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
)

// tenant is a namespace with a running runner and the Function "echo".
type tenant struct {
	space
	runner  process
	address string
	token   string
}

func (l *lab) newTenant() *tenant {
	t := &tenant{space: space{l.ctx, l.env.Client, must(l.env.Namespace(l.ctx))}, address: freeAddress()}
	t.create(&v1alpha1.Tenant{ObjectMeta: metav1.ObjectMeta{Name: t.name}, Spec: v1alpha1.TenantSpec{
		Egress:     v1alpha1.Egress{Hosts: []string{"127.0.0.1"}},
		Executions: v1alpha1.ExecutionPolicy{MaxPending: new(int32(10 * batchSize))},
	}})
	t.admitCaller()
	t.untilReady(1, func() {
		t.create(t.function("echo", v1alpha1.LanguageJavaScript, file("echo.js")))
		t.playKubelet(l)
	})
	return t
}

func (t *tenant) admitCaller() {
	meta := t.meta("caller")
	account := &corev1.ServiceAccount{ObjectMeta: meta}
	t.create(account)
	t.create(&rbacv1.Role{ObjectMeta: meta, Rules: []rbacv1.PolicyRule{
		{APIGroups: []string{v1alpha1.GroupVersion.Group}, Resources: []string{"functions/invoke"}, Verbs: []string{"create"}},
	}})
	t.create(&rbacv1.RoleBinding{
		ObjectMeta: meta,
		Subjects:   []rbacv1.Subject{{Kind: rbacv1.ServiceAccountKind, Name: meta.Name}},
		RoleRef:    rbacv1.RoleRef{Kind: "Role", Name: meta.Name},
	})
	request := &authenticationv1.TokenRequest{Spec: authenticationv1.TokenRequestSpec{Audiences: []string{names.TokenAudience}}}
	check(t.client.SubResource("token").Create(t.ctx, account, request))
	t.token = request.Status.Token
}

// playKubelet starts the runner that the manager asks for, and reports it available.
func (t *tenant) playKubelet(l *lab) {
	deployment, key := &appsv1.Deployment{}, client.ObjectKey{Namespace: t.name, Name: names.Runner}
	eventually(t.ctx, func() error { return t.client.Get(t.ctx, key, deployment) })
	pod := &corev1.Pod{ObjectMeta: t.meta("runner"), Spec: deployment.Spec.Template.Spec}
	pod.Labels = deployment.Spec.Template.Labels
	t.create(pod)

	container := pod.Spec.Containers[0]
	environment := []string{
		names.EnvPodNamespace + "=" + t.name, names.EnvPodName + "=" + pod.Name,
		fmt.Sprint(names.EnvMemoryLimit, "=", container.Resources.Limits.Memory().Value()),
	}
	for _, variable := range container.Env {
		if variable.ValueFrom == nil {
			environment = append(environment, variable.Name+"="+variable.Value)
		}
	}
	t.runner = l.start(environment, l.path("davit"), append(container.Args,
		"--kubeconfig", l.env.Kubeconfig, "--listen", t.address, "--shutdown-delay=0")...)
	l.awaitListener(t.address)

	eventually(t.ctx, func() error {
		check(t.client.Get(t.ctx, key, deployment))
		deployment.Status = appsv1.DeploymentStatus{
			ObservedGeneration: deployment.Generation, Replicas: 1, UpdatedReplicas: 1, ReadyReplicas: 1, AvailableReplicas: 1,
		}
		return t.client.Status().Update(t.ctx, deployment)
	})
}

func (t *tenant) target(function string) target {
	return target{server: t.runner, url: "http://" + t.address + "/invoke/" + function, token: t.token}
}

// script deploys JavaScript. With an upstream, the endpoint "up" posts there.
func (t *tenant) script(name, source, upstream string) target {
	function := t.function(name, v1alpha1.LanguageJavaScript, source)
	if upstream != "" {
		t.create(&v1alpha1.EndpointConfig{
			ObjectMeta: t.meta("up"), Spec: v1alpha1.EndpointConfigSpec{Method: "POST", URLTemplate: upstream},
		})
		function.Spec.Endpoints = []v1alpha1.EndpointBinding{{Name: "up"}}
	}
	t.deploy(function)
	return t.target(name)
}

func (t *tenant) module(name string, module []byte) target {
	t.create(&corev1.ConfigMap{ObjectMeta: t.meta(name), BinaryData: map[string][]byte{"main.wasm": module}})
	function := t.function(name, v1alpha1.LanguageWASM, "")
	function.Spec.SourceFrom = &v1alpha1.SourceFrom{ConfigMapKeyRef: &v1alpha1.KeyReference{Name: name, Key: "main.wasm"}}
	t.deploy(function)
	return t.target(name)
}
