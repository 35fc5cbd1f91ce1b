package controllers_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"
	rbacv1 "k8s.io/api/rbac/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/types"
	"k8s.io/client-go/rest"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/internal/sandbox/guest"
)

func shippedRole(name string) *rbacv1.ClusterRole {
	GinkgoHelper()
	Expect(env.Kubectl(ctx, "", "apply", "-f", "../config/rbac/"+name+"_role.yaml")).To(ContainSubstring(name))
	return await(&rbacv1.ClusterRole{ObjectMeta: metav1.ObjectMeta{Name: name}})
}

// bind gives the ServiceAccount "user" a Role or a ClusterRole in the namespace.
func bind(kind, name string) {
	GinkgoHelper()
	create(&rbacv1.RoleBinding{
		ObjectMeta: named(name), RoleRef: rbacv1.RoleRef{Kind: kind, Name: name},
		Subjects: []rbacv1.Subject{{Kind: rbacv1.ServiceAccountKind, Name: "user"}},
	})
}

// newAuthor returns the client of an author who also has every right on ConfigMaps.
func newAuthor() client.Client {
	GinkgoHelper()
	bind("ClusterRole", shippedRole("author").Name)
	bind("Role", create(&rbacv1.Role{ObjectMeta: named("configmaps"), Rules: []rbacv1.PolicyRule{
		{APIGroups: []string{""}, Resources: []string{"configmaps"}, Verbs: []string{"*"}},
	}}).Name)
	Eventually(may).WithArguments("user", "create", "configmaps", "").Should(BeTrue())
	Eventually(may).WithArguments("user", "create", "functions.davit.dev", "").Should(BeTrue())
	config := rest.CopyConfig(env.Config)
	config.Impersonate.UserName = "system:serviceaccount:" + namespace + ":user"
	author, err := client.New(config, client.Options{Scheme: env.Client.Scheme(), Mapper: env.Client.RESTMapper()})
	Expect(err).NotTo(HaveOccurred())
	return author
}

// davitRights lists those of a few telling rights that the ServiceAccount "user" has.
func davitRights() (held []string, err error) {
	for _, verb := range []string{"list", "create", "update"} {
		for _, kind := range []string{"functions", "functions/invoke", "endpointconfigs", "executions", "tenants"} {
			allowed, err := may("user", verb, kind+".davit.dev", "")
			if err != nil {
				return nil, err
			}
			if allowed {
				held = append(held, verb+" "+kind)
			}
		}
	}
	return held, nil
}

var _ = DescribeTable("A shipped role", func(name string, partOf, rights []string) {
	role := shippedRole(name)
	bind("ClusterRole", name)
	Eventually(davitRights).Should(ConsistOf(rights))

	var joined []string
	for _, builtIn := range []string{"view", "edit", "admin"} {
		rule := await(&rbacv1.ClusterRole{ObjectMeta: metav1.ObjectMeta{Name: builtIn}}).AggregationRule
		if labels.SelectorFromSet(rule.ClusterRoleSelectors[0].MatchLabels).Matches(labels.Set(role.Labels)) {
			joined = append(joined, builtIn)
		}
	}
	Expect(joined).To(Equal(partOf))
},
	Entry(nil, "viewer", []string{"view", "edit", "admin"}, []string{"list functions", "list endpointconfigs", "list executions"}),
	Entry(nil, "invoker", []string{"edit", "admin"}, []string{"create functions/invoke", "create executions", "list executions"}),
	Entry(nil, "author", []string{"edit", "admin"}, []string{
		"list functions", "list endpointconfigs", "list executions", "create functions", "create functions/invoke",
		"create endpointconfigs", "create executions", "update functions", "update endpointconfigs", "update executions",
	}),
)

func describeAuthors() {
	Context("an author with rights on ConfigMaps", func() {
		var (
			author   client.Client
			function *v1alpha1.Function
		)
		forbidden, noChange := Satisfy(apierrors.IsForbidden), client.RawPatch(types.MergePatchType, []byte("{}"))
		BeforeEach(func() {
			author, function = newAuthor(), script("greet", returning(1))
			Expect(author.Create(ctx, function)).To(Succeed())
		})

		It("cannot create, change or delete the Tenant or any part of the runner", func() {
			meta, global := named(names.Runner), metav1.ObjectMeta{Name: names.Runner + ":" + namespace}
			for _, object := range []client.Object{
				newTenant("evil.example"), runnerDeployment(), &corev1.Pod{ObjectMeta: meta}, &corev1.Service{ObjectMeta: meta},
				&corev1.ServiceAccount{ObjectMeta: meta}, &rbacv1.Role{ObjectMeta: meta}, &rbacv1.RoleBinding{ObjectMeta: meta},
				&rbacv1.ClusterRole{ObjectMeta: global}, networkPolicy(names.Runner), newCredential("key"),
			} {
				Expect(author.Create(ctx, object)).To(forbidden, "%T", object)
				Expect(author.Patch(ctx, object, noChange)).To(forbidden, "%T", object)
				Expect(author.Delete(ctx, object)).To(forbidden, "%T", object)
			}
			Expect(may("user", "create", "jobs.batch", "")).To(BeFalse())
			Expect(may("user", "create", "serviceaccounts/token", names.Runner)).To(BeFalse())
		})

		It("cannot write a status, even by creating an object that has one", func() {
			execution, config := newExecution("absent", "{}"), newEndpointConfig("api", "https://api.example.com/")
			execution.Status.Phase = v1alpha1.ExecutionCompleted
			Expect(author.Create(ctx, execution)).To(Succeed())
			Expect(execution.Status.Phase).NotTo(Equal(v1alpha1.ExecutionCompleted))
			for _, object := range []client.Object{function, execution, create(config), create(newTenant())} {
				Expect(author.Status().Patch(ctx, object, noChange)).To(forbidden, "%T", object)
				Expect(author.Status().Update(ctx, object)).To(forbidden, "%T", object)
			}
		})

		It("cannot shape the runner through a ConfigMap, a label or a limit", func() {
			create(newTenant("a.example"))
			Eventually(latest(runnerDeployment())).Should(allowlisting("a.example"))
			before := rollOut().Spec.Template
			decoy := &corev1.ConfigMap{ObjectMeta: named(names.Runner), Data: map[string]string{names.EnvEgressAllowlist: "evil.example"}}
			decoy.Labels = before.Labels
			Expect(author.Create(ctx, decoy)).To(Succeed())
			greedy := script("greedy", returning(1))
			greedy.Labels, greedy.Annotations = map[string]string{"a": "b"}, map[string]string{"a": "b"}
			greedy.Spec.Limits.Memory = new(resource.MustParse("1Gi"))
			Expect(author.Create(ctx, greedy)).To(Succeed())

			reach(greedy, v1alpha1.ReasonLimitsExceeded)
			Expect(runnerDeployment().Spec.Template).To(Equal(before))
			Expect(before.Spec.Volumes).To(BeEmpty())
			Expect(before.Spec.Containers).To(ConsistOf(And(HaveField("EnvFrom", BeEmpty()), HaveField("Args", ContainElement("--follow-tenant")))))
			for _, variable := range before.Spec.Containers[0].Env {
				Expect(variable.ValueFrom).To(Or(BeNil(), HaveField("ConfigMapKeyRef", BeNil())))
			}
		})

		It("reaches no unlabelled Secret and no other namespace, and nor does the runner", func() {
			elsewhere, err := env.Namespace(ctx)
			Expect(err).NotTo(HaveOccurred())
			theirs, intruder := newCredential("theirs"), script("intruder", returning(1))
			theirs.Namespace, intruder.Namespace = elsewhere, elsewhere
			create(theirs)
			Expect(author.Create(ctx, intruder)).To(forbidden)
			Expect(author.Create(ctx, newEndpointConfig("path", "https://a.example/", elsewhere+"/theirs"))).To(Satisfy(apierrors.IsInvalid))

			create(&corev1.Secret{ObjectMeta: named("plain"), StringData: map[string]string{"token": token}})
			for _, secret := range []string{"plain", "theirs"} {
				config := newEndpointConfig(secret, "https://a.example/", secret)
				Expect(author.Create(ctx, config)).To(Succeed())
				reach(config, v1alpha1.ReasonSecretUnavailable)
				Expect(may("user", "get", "secrets", secret)).To(BeFalse())
				Expect(may(names.Runner, "get", "secrets", secret)).To(BeFalse())
			}
			Eventually(may).WithArguments(names.Runner, "get", "tenants.davit.dev", namespace).Should(BeTrue())
			Expect(may(names.Runner, "get", "tenants.davit.dev", elsewhere)).To(BeFalse())
			Expect(may(names.Runner, "update", "tenants.davit.dev", namespace)).To(BeFalse())
		})

		It("cannot edit an artifact, and one that is deleted is built again", func() {
			rollOut()
			honest := *serving(function).Status.Artifact
			record := await(&corev1.ConfigMap{ObjectMeta: named(honest.ConfigMap)})
			forged, err := artifact.NewConfigMap(*record.ObjectMeta.DeepCopy(), guest.ABIMechanics, []byte("forged"))
			Expect(err).NotTo(HaveOccurred())
			Expect(author.Update(ctx, forged)).To(MatchError(ContainSubstring("immutable")))

			Expect(author.Delete(ctx, record)).To(Succeed())
			Eventually(latest(record.DeepCopy())).ShouldNot(HaveField("UID", record.UID))
			Eventually(latest(function)).Should(HaveField("Status.Artifact", HaveValue(Equal(honest))))
		})
	})
}
