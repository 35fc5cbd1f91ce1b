package controllers_test

import (
	"fmt"
	"math/rand/v2"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/pods"
)

// boundsAround makes up LimitRange items and settings that some pod of so many containers meets.
func boundsAround(random *rand.Rand, containers int64) (items []string, settings v1alpha1.Resources) {
	settings = v1alpha1.Resources{Requests: corev1.ResourceList{}, Limits: corev1.ResourceList{}}
	// Every second bound is as tight as it can be.
	slack := func(most int64) int64 { return random.Int64N(2) * random.Int64N(most) }
	for _, unit := range [][2]string{{"cpu", "m"}, {"memory", "Mi"}, {"ephemeral-storage", "M"}} {
		name, suffix := corev1.ResourceName(unit[0]), unit[1]
		request := 1 + random.Int64N(1<<random.IntN(13))
		limit := request + slack(4000)
		for _, level := range []struct {
			kind  string
			count int64
		}{{"Container", 1}, {"Pod", containers}} {
			for _, bound := range []string{
				fmt.Sprintf("min: {%s: %d%s}", name, (request-slack(request))*level.count, suffix),
				fmt.Sprintf("max: {%s: %d%s}", name, limit*level.count+slack(2000), suffix),
				fmt.Sprintf("maxLimitRequestRatio: {%s: %dm}", name, limit*1000/request+1+slack(3000)),
			} {
				if random.IntN(4) == 0 {
					items = append(items, fmt.Sprintf("{type: %s, %s}", level.kind, bound))
				}
			}
		}
		if random.IntN(8) == 0 {
			items = append(items, fmt.Sprintf("{type: Container, default: {%s: %d%s}}", name, 1+random.IntN(3000), suffix))
		}
		if random.IntN(4) == 0 {
			settings.Requests[name] = resource.MustParse(fmt.Sprint(request, suffix))
		}
		if random.IntN(4) == 0 {
			settings.Limits[name] = resource.MustParse(fmt.Sprint(limit, suffix))
		}
	}
	return items, settings
}

var _ = It("A pod is fitted to any LimitRanges that some pod meets, as admission judges it", func() {
	random := rand.New(rand.NewPCG(1, 2))
	for range 150 {
		var err error
		namespace, err = env.Namespace(ctx)
		Expect(err).NotTo(HaveOccurred())
		sizes := []pods.Size{
			{Defaults: pods.Resources("100m", "256Mi", "1Gi"), Weight: 3}, {Defaults: pods.Resources("10m", "64Mi", "1Gi"), Weight: 1},
		}[random.IntN(2):]
		items, settings := boundsAround(random, int64(len(sizes)))
		var ranges []corev1.LimitRange
		for i, item := range items {
			ranges = append(ranges, *create(limitRange(fmt.Sprint("range-", i), item)))
		}

		fitted, err := pods.NewBounds(ranges, nil).Fit(pods.Sizing{Containers: sizes, Settings: settings})
		Expect(err).NotTo(HaveOccurred(), "%v", items)
		var pod corev1.PodSpec
		for i, resources := range fitted {
			pod.Containers = append(pod.Containers, corev1.Container{Name: fmt.Sprint("step-", i), Image: "a", Resources: resources})
			for name, set := range settings.Requests {
				Expect(resources.Requests).To(HaveKeyWithValue(name, set))
			}
			for name, set := range settings.Limits {
				Expect(resources.Limits).To(HaveKeyWithValue(name, set))
			}
		}
		Expect(tryPod(pod)).To(Succeed(), "%v", items)
	}
})
