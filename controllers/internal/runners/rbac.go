package runners

import (
	authenticationv1 "k8s.io/api/authentication/v1"
	authorizationv1 "k8s.io/api/authorization/v1"
	corev1 "k8s.io/api/core/v1"
	rbacv1 "k8s.io/api/rbac/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/internal/names"
)

// The manager may grant only the rights that it holds itself.
// +kubebuilder:rbac:groups=davit.dev,resources=functions,verbs=get;list;watch;create;update;delete
// +kubebuilder:rbac:groups=davit.dev,resources=endpointconfigs,verbs=get;list;watch
// +kubebuilder:rbac:groups=davit.dev,resources=executions,verbs=get;list;watch;create
// +kubebuilder:rbac:groups=davit.dev,resources=executions/status,verbs=update
// +kubebuilder:rbac:groups="",resources=configmaps;secrets,verbs=get
// +kubebuilder:rbac:groups=authentication.k8s.io,resources=tokenreviews,verbs=create
// +kubebuilder:rbac:groups=authorization.k8s.io,resources=subjectaccessreviews,verbs=create

// +kubebuilder:rbac:groups=rbac.authorization.k8s.io,resources=clusterroles;clusterrolebindings,verbs=get;list;watch;create;patch;delete

const clusterRolePrefix = names.Runner + ":"

// access returns a runner's identity and all its rights.
func access(spec Spec, namespace types.UID) []client.Object {
	davit := v1alpha1.GroupVersion.Group
	rules := []rbacv1.PolicyRule{
		// The writes serve the REST API, which checks its caller's own rights first.
		// A runner also annotates a Function whose artifact it cannot pull.
		rule(davit, "functions", "get", "list", "watch", "create", "update", "delete"),
		rule(davit, "executions", "get", "list", "watch", "create"),
		rule(davit, "executions/status", "update"),
		rule(davit, "endpointconfigs", "get", "list", "watch"),
		rule(corev1.GroupName, "configmaps", "get"),
	}
	// A rule without names would cover every Secret.
	if len(spec.Secrets) > 0 {
		secrets := rule(corev1.GroupName, "secrets", "get")
		secrets.ResourceNames = spec.Secrets
		rules = append(rules, secrets)
	}
	meta := objectMeta(spec.Namespace)
	return append(owned.Identity(meta, rules), clusterAccess(meta, namespace)...)
}

// clusterAccess lets a runner check its callers, and read its own Tenant but no other.
// The namespace owns these objects, so they go with it while no manager runs.
func clusterAccess(account metav1.ObjectMeta, namespace types.UID) []client.Object {
	tenant := rule(v1alpha1.GroupVersion.Group, "tenants", "get")
	tenant.ResourceNames = []string{account.Namespace}
	meta := metav1.ObjectMeta{Name: clusterRolePrefix + account.Namespace, Labels: account.Labels}
	meta.OwnerReferences = []metav1.OwnerReference{{APIVersion: "v1", Kind: "Namespace", Name: account.Namespace, UID: namespace}}
	return []client.Object{
		&rbacv1.ClusterRole{ObjectMeta: meta, Rules: []rbacv1.PolicyRule{
			rule(authenticationv1.GroupName, "tokenreviews", "create"),
			rule(authorizationv1.GroupName, "subjectaccessreviews", "create"),
			tenant,
		}},
		&rbacv1.ClusterRoleBinding{
			ObjectMeta: meta,
			Subjects:   owned.Subjects(account),
			RoleRef:    rbacv1.RoleRef{APIGroup: rbacv1.GroupName, Kind: "ClusterRole", Name: meta.Name},
		},
	}
}

func rule(group, resource string, verbs ...string) rbacv1.PolicyRule {
	return rbacv1.PolicyRule{APIGroups: []string{group}, Resources: []string{resource}, Verbs: verbs}
}
